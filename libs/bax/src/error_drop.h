#pragma once

#include <algorithm>

#include "sonde/core/matrix.h"

// A point's *margin* h is the distance of its mean from the threshold, in deviations, and its value has
// Student's distribution with 8 degrees of freedom and that deviation. Observations whose multiple
// correlation with the value is ρ are expected to lower the chance that the mean is on the wrong side by
//
//   (1/π) ∫ (1 + h² / (6 sin²θ))⁻⁴ dθ,  θ from 0 to arcsin ρ.
namespace sonde::bax {

// The chances of being on the wrong side now, which is the integral for ρ = 1, to within a few percent.
Eigen::ArrayXd ErrorChances(const Eigen::ArrayXd& margins);

// The integral for some points, tabulated in ρ.
class ErrorDrops {
 public:
  explicit ErrorDrops(const Eigen::ArrayXd& margins);

  double Of(Index point, double correlation) const {
    const double position = std::min(correlation, 1.0) * kSteps;
    const Index step = std::min(static_cast<Index>(position), kSteps - 1);
    const double below = table_(step, point);
    return below + (position - static_cast<double>(step)) * (table_(step + 1, point) - below);
  }

 private:
  static constexpr Index kSteps = 24;

  Eigen::ArrayXXd table_;
};

}  // namespace sonde::bax
