#pragma once

#include "sonde/core/bilevel_problem.h"
#include "sonde/core/random.h"

namespace sonde::go {

// The standard deviations of the errors in one level's outputs, be they random or from rounding.
struct Noise {
  double objective = 0;
  Vector constraints;
};

struct Noises {
  Noise leader, follower;
};

inline constexpr int kMostEvaluationsForNoise = 48;

// From fourth differences along a short line that leaves `point` (Moré and Wild 2011). It takes a third of
// the evaluations unless an output hardly changes. What cannot be evaluated has no noise.
Noise MeasureNoise(const BilevelProblem& problem, const BilevelProblem::Level& level, const Vector& point,
                   Rng& rng);

}  // namespace sonde::go
