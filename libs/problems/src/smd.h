#pragma once

#include "sonde/core/matrix.h"

namespace sonde::problems {

// One SMD problem at one size. A point is (a, b, y, w, z), of which (a, b) is the leader's. b and z have r
// entries each and couple the levels. Only SMD6 has a w.
struct Smd {
  double Leader(const Vector& point, Vector& constraints) const;
  double Follower(const Vector& point, Vector& constraints) const;

  Index num_leader_variables() const { return p + r; }
  Index num_variables() const { return p + q + s + 2 * r; }
  Index num_leader_constraints() const;
  Index num_follower_constraints() const;

  int number = 0;
  // The lengths of a, y, b and w.
  Index p = 0, q = 0, r = 0, s = 0;
};

}  // namespace sonde::problems
