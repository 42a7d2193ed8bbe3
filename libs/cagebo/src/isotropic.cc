#include "isotropic.h"

#include <algorithm>
#include <cmath>

#include "sonde/core/internal/linear_algebra.h"

namespace sonde::cagebo {
namespace {

// The distances are computed once, so a value costs the same in any dimension.
class Profile {
 public:
  Profile(const Matrix& points, Vector values)
      : values_(std::move(values)),
        distances_(points.rows(), points.rows()),
        factor_(points.rows(), points.rows()) {
    const Matrix centered = points.rowwise() - points.colwise().mean();
    SquaredDistances(centered, centered, distances_);
    distances_ = (5 * distances_).cwiseMax(0).cwiseSqrt();
  }

  // Up to a constant.
  double LogLikelihood(double log10_length, double noise) {
    const auto s =
        (distances_.array() * std::pow(10, -log10_length)).min(100);  // Beyond, denormals would arise.
    covariance_ = (1 + s + s.square() / 3) * (-s).exp();
    covariance_.diagonal().setConstant(1 + noise);
    CholeskyWithJitter(covariance_, factor_);
    return -SolveLower(factor_, values_).squaredNorm() / 2 - factor_.diagonal().array().log().sum();
  }

 private:
  Vector values_;
  Matrix distances_;  // Times sqrt(5).
  Matrix covariance_;
  Matrix factor_;
};

}  // namespace

gp::Hyperparameters FitIsotropic(const Matrix& points, const Vector& values,
                                 std::optional<double> noise_variance) {
  constexpr double kLeastNoise = 1e-8;
  constexpr Index kMostFitted = 400;
  const auto rows = Eigen::seq(0, points.rows() - 1, (points.rows() + kMostFitted - 1) / kMostFitted);
  Profile profile(points(rows, Eigen::all), values(rows));

  struct {
    double likelihood = -HUGE_VAL;
    double log10_length = 0;
    double noise = 0;
  } best;
  const auto consider = [&](double log10_length, double noise) {
    const double likelihood = profile.LogLikelihood(std::clamp(log10_length, -5.0, 5.0), noise);
    if (likelihood > best.likelihood) best = {likelihood, std::clamp(log10_length, -5.0, 5.0), noise};
  };
  // A grid of half decades, and then ever smaller steps from its best point.
  for (const double noise : noise_variance ? std::vector{std::max(kLeastNoise, *noise_variance)}
                                           : std::vector{kLeastNoise, 1e-4, 1e-2, 0.1, 0.4}) {
    for (int half_decades = 10; half_decades >= -10; --half_decades) consider(half_decades / 2.0, noise);
  }
  for (int halvings = 2; halvings <= 7; ++halvings) {
    const double center = best.log10_length;
    for (const double sign : {-1, 1}) consider(center + std::ldexp(sign, -halvings), best.noise);
  }
  return {.length_scales = Vector::Constant(points.cols(), std::pow(10, best.log10_length)),
          .noise_variance = best.noise};
}

}  // namespace sonde::cagebo
