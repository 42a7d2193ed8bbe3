#pragma once

#include <cmath>
#include <compare>
#include <limits>

#include "sonde/core/matrix.h"

namespace sonde::solvers {

// Ordered by the feasibility rule: the smaller violation is better, and then the smaller objective. The
// default is a failed evaluation, which ranks last.
struct Fitness {
  // A constraint holds if it is at most 0. Any value that is not finite makes the evaluation a failure.
  static Fitness Of(double objective, const Vector& constraints) {
    const double excess = (constraints + constraints.cwiseAbs()).sum();
    return std::isfinite(objective) && std::isfinite(excess) ? Fitness{excess / 2, objective} : Fitness{};
  }

  bool is_feasible() const { return violation == 0; }
  bool has_failed() const { return std::isinf(violation); }
  auto operator<=>(const Fitness&) const = default;

  double violation = std::numeric_limits<double>::infinity();
  double objective = std::numeric_limits<double>::infinity();
};

}  // namespace sonde::solvers
