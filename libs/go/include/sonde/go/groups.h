#pragma once

#include <cstdint>
#include <optional>
#include <vector>

#include "sonde/core/bilevel_problem.h"
#include "sonde/core/random.h"

namespace sonde::go {

// Calls of each level's `evaluate`.
struct Evaluations {
  std::int64_t total() const { return leader + follower; }

  std::int64_t leader = 0;
  std::int64_t follower = 0;
};

// Variables that have to be optimised together. The paper's type I has only the leader's, type II only the
// follower's, and type III both.
struct Group {
  struct Level {
    // Positions in a point, and in the level's constraints. Both are sorted.
    std::vector<Index> variables;
    std::vector<Index> constraints;
  };

  // Of both levels, sorted.
  std::vector<Index> variables() const;

  Level leader;
  Level follower;
};

// How to tell whether two variables interact: by moving one, the other and both, and seeing whether the
// objective's changes add up and whether any constraint feels both.
enum class Detection {
  // As kCentral, and also asks the leader's functions about pairs that include a follower's variable. The
  // paper assumes that they tie no such pair that the follower's functions leave apart.
  kComplete,
  // The paper's pairs, moved about the middle of the box, with a tolerance relative to the objective.
  kCentral,
  // As printed: from the lower bounds, with an absolute tolerance. It errs on large problems.
  kLiteral,
  // One group, at no cost: the algorithm without GO.
  kNone,
  // The groups of kComplete from tests of whole sets, which are halved only if they interact. It measures the
  // noise, and raises the tolerance to suit.
  kBisection,
};

struct GroupingOptions {
  Detection detection = Detection::kComplete;
  // Unset, 1e-12, or 1e-4 for kLiteral. Raise it for functions that are computed to fewer digits.
  std::optional<double> tolerance;
};

// Groups are in order of their first variables. A pair whose test fails to evaluate counts as interacting,
// and a constraint that no variable was seen to move belongs to every group.
// Throws InputError for a problem without variables at both levels, finite ranges and both functions.
std::vector<Group> FindGroups(const BilevelProblem& problem, const GroupingOptions& options, Rng& rng);

// What FindGroups spends if no evaluation fails. It grows with the square of the number n of variables.
// For kBisection it is an upper bound, which grows with n log n.
Evaluations GroupingCost(const BilevelProblem& problem, Detection detection);

}  // namespace sonde::go
