#include "sonde/gp/internal/classifier.h"

#include <algorithm>
#include <cmath>

#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/internal/normal.h"
#include "sonde/gp/internal/observations.h"

namespace sonde::gp {
namespace {

// Expectation propagation (Minka 2001) replaces each outcome by a Gaussian observation of the latent
// function, its site. A site's cavity distribution is then the leave-one-out prediction of an ordinary
// process.
class Propagation {
 public:
  Propagation(const Matrix& succeeded, const Matrix& failed, const FitOptions& options)
      : successes_(succeeded.rows()), options_(options) {
    sites_.points = succeeded;
    AppendRows(sites_.points, failed);
    const Index size = sites_.points.rows();
    sites_.values = Vector::Ones(size);
    sites_.values.tail(failed.rows()).setConstant(-1);
    sites_.noise_factors = Vector::Ones(size);
    options_.model.standardize = false;
    options_.output_scale = options_.noise_variance = Parameter::Fixed(1);
    options_.mean = 0.5;
    options_.max_iterations = 10;
    options_.tolerance = 1e-4;
    hyperparameters_ = {Vector::Constant(succeeded.cols(), 2 * options_.length_scale.start), 1, 1,
                        *options_.mean};
  }

  GaussianProcess Process() const { return MakeProcess(sites_, hyperparameters_, options_.model); }

  // Updates all the sites at once, half way, and the rate of chance failures with them.
  void Sweep() {
    // The edge of a failing region is blurred by this variance, which keeps the sites' precisions finite.
    constexpr double kBlur = 1e-4;
    constexpr double kLeastPrecision = 1e-3;
    const auto [means, variances] = Process().LeaveOneOut();
    double chance_failures = 0;
    for (Index i = 0; i < sites_.size(); ++i) {
      const bool is_failure = i >= successes_;
      const double sign = is_failure ? -1 : 1;
      const double deviation = std::sqrt(variances[i] + kBlur);
      const double z = sign * means[i] / deviation;
      // The derivative by z of the log likelihood: log Φ(z), or log(rate + (1 - rate) Φ(z)) for a failure.
      double slope = LogNormalCdf(z).slope;
      if (is_failure) {
        const double likelihood = rate_ + (1 - rate_) * NormalCdf(z);
        slope = (1 - rate_) * NormalPdf(z) / likelihood;
        chance_failures += rate_ * NormalCdf(-z) / likelihood;
      }
      // A site cannot add variance, so where the likelihood would, only its mean is matched.
      const double curvature = std::clamp(slope * (slope + z), 0.0, 0.999) / (deviation * deviation);
      const double precision = std::max(curvature / (1 - variances[i] * curvature), kLeastPrecision);
      const double shift = precision * means[i] + sign * slope / deviation * (1 + variances[i] * precision);
      const double old_precision = 1 / sites_.noise_factors[i];
      sites_.values[i] = (shift + old_precision * sites_.values[i]) / (precision + old_precision);
      sites_.noise_factors[i] = 2 / (precision + old_precision);
    }
    // As if there had been one more chance failure in ten more trials.
    rate_ = (chance_failures + 1) / (chance_failures + static_cast<double>(successes_) + 10);
  }

  // At a fixed point of the sweeps, the Gaussian likelihood of the sites has the same gradient as the
  // approximate likelihood of the successes and failures, so an ordinary fit to the sites improves that.
  void FitLengthScales() {
    hyperparameters_ = FitHyperparameters(sites_, options_, hyperparameters_).hyperparameters;
  }

 private:
  Index successes_;
  FitOptions options_;
  Observations sites_;
  Hyperparameters hyperparameters_;
  double rate_ = 0.1;
};

// At most `count` of the points: the latest count / 2, and a random choice of the earlier ones.
Matrix AtMost(const Matrix& points, Index count) {
  if (points.rows() <= count) return points;
  Matrix chosen = points(RowsToFit(points.rows() - count / 2, count - count / 2), Eigen::all);
  AppendRows(chosen, points.bottomRows(count / 2));
  return chosen;
}

}  // namespace

std::shared_ptr<const Posterior> FitViability(const Matrix& succeeded, const Matrix& failed,
                                              const FitOptions& options) {
  constexpr Index kMostOutcomes = 400;
  constexpr int kRounds = 3;
  constexpr int kSweeps = 8;
  // Both kinds are thinned alike, which keeps the rate of failures.
  const Index outcomes = succeeded.rows() + failed.rows();
  const auto thinned = [&](const Matrix& points) {
    return AtMost(points, points.rows() * kMostOutcomes / outcomes + 1);
  };
  Propagation propagation(thinned(succeeded), thinned(failed), options);
  for (int round = 0; round < kRounds; ++round) {
    if (round > 0) propagation.FitLengthScales();
    for (int sweep = 0; sweep < kSweeps; ++sweep) propagation.Sweep();
  }
  return std::make_shared<GaussianProcess>(propagation.Process());
}

}  // namespace sonde::gp
