#include "noise.h"

#include <cmath>

namespace sonde::go {
namespace {

constexpr Index kPointsOnLine = kMostEvaluationsForNoise / 3;

// A fourth difference of independent errors has 70 times their variance.
double DeviationOfErrors(Vector values) {
  for (int order = 0; order < 4; ++order) {
    values = (values.tail(values.size() - 1) - values.head(values.size() - 1)).eval();
  }
  const auto is_known = values.array().isFinite();
  if (!is_known.any()) return 0;
  return is_known.select(values, 0).matrix().stableNorm() /
         std::sqrt(70 * static_cast<double>(is_known.count()));
}

bool MostlyRepeats(const Vector& values) {
  const Index steps = values.size() - 1;
  return 2 * (values.head(steps).array() == values.tail(steps).array()).count() > steps;
}

}  // namespace

Noise MeasureNoise(const BilevelProblem& problem, const BilevelProblem::Level& level, const Vector& point,
                   Rng& rng) {
  // Towards the far side of the box, so that the line stays within it.
  Vector direction = problem.upper - problem.lower;
  for (Index i = 0; i < point.size(); ++i) {
    const bool is_high = point[i] - problem.lower[i] > direction[i] / 2;
    direction[i] *= (is_high ? -1 : 1) * (0.2 + 0.8 * rng.Uniform());
  }

  const Index m = level.num_constraints;
  Vector deviations = Vector::Zero(m + 1), constraints(m);
  Eigen::ArrayX<bool> is_open = Eigen::ArrayX<bool>::Ones(m + 1);
  Matrix values(kPointsOnLine, m + 1);
  // An output that is rounded to a few digits shows its errors only on a longer line.
  for (const double spacing : {1e-6, 1e-4, 3e-3}) {
    for (Index k = 0; k < kPointsOnLine; ++k) {
      const double length = spacing * static_cast<double>(k);
      values(k, m) = level.evaluate(point + length * direction, constraints);
      values.row(k).head(m) = constraints;
      if (!values.row(k).allFinite()) values.row(k).setConstant(std::nan(""));
    }
    for (Index j = 0; j <= m; ++j) {
      if (!is_open[j]) continue;
      deviations[j] = DeviationOfErrors(values.col(j));
      is_open[j] = MostlyRepeats(values.col(j));
    }
    if (!is_open.any()) break;
  }
  return {deviations[m], deviations.head(m)};
}

}  // namespace sonde::go
