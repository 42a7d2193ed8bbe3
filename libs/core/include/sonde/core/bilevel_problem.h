#pragma once

#include <functional>

#include "sonde/core/matrix.h"

namespace sonde {

// A leader chooses its variables, a follower then chooses the best of its own, and both minimise. Where the
// follower has several best responses, the one that suits the leader counts.
struct BilevelProblem {
  struct Level {
    Index num_constraints = 0;
    // Returns the objective at a point and overwrites `constraints`, which has `num_constraints` entries.
    // A constraint holds if its value is at most 0. NaN means that the evaluation failed.
    std::function<double(const Vector& point, Vector& constraints)> evaluate;
  };

  Index num_variables() const { return lower.size(); }
  Index num_follower_variables() const { return lower.size() - num_leader_variables; }

  // A point, like these bounds, lists the leader's variables and then the follower's.
  Vector lower;
  Vector upper;
  Index num_leader_variables = 0;
  Level leader;
  Level follower;
};

}  // namespace sonde
