#include "sonde/search/internal/acquisition.h"

#include <cmath>

#include "sonde/core/internal/normal.h"

namespace sonde::search {
namespace {

constexpr double kLeastVarianceOfLead = 1e-12;

// The noise variance of the mean of four readings. A single one can seldom overturn a lead, and so would
// undervalue the points that a few could show to be better (Frazier and Powell 2010).
double NoiseOfReadings(const gp::Posterior& posterior) { return posterior.noise_variance() / 4; }

// Puts the variance that Term::rival describes in the place of the marginal one.
void ToVarianceOfLead(const gp::Posterior& posterior, const Vector& point, const Vector& rival,
                      gp::MarginalWithGradient& marginal) {
  const double unshared =
      marginal.variance - posterior.Covariance(point.transpose(), rival.transpose())(0, 0);
  const double gain = unshared / (marginal.variance + NoiseOfReadings(posterior));
  marginal.variance = std::max(gain * unshared, kLeastVarianceOfLead);
  if (marginal.variance == kLeastVarianceOfLead) {
    marginal.variance_gradient.setZero();
  } else {
    marginal.variance_gradient = gain * ((2 - gain) * marginal.variance_gradient -
                                         2 * posterior.CovarianceGradient(point, rival.transpose()));
  }
}

}  // namespace

Criterion LogExpectedImprovement(double best) {
  return [best](double mean, double deviation) -> Score {
    const double z = (mean - best) / deviation;
    const auto [value, slope] = LogNormalImprovement(z);
    return {std::log(deviation) + value, slope / deviation, (1 - slope * z) / deviation};
  };
}

Criterion LogProbabilityWithin(double lower, double upper) {
  return [lower, upper](double mean, double deviation) -> Score {
    // Φ(near) - Φ(far), mirrored if need be so that `far` is in the lower tail, where logarithms are exact.
    const double sign = mean - lower < upper - mean ? 1 : -1;
    const double near = (sign > 0 ? mean - lower : upper - mean) / deviation;
    const double far = near - (upper - lower) / deviation;
    auto [value, by_near] = LogNormalCdf(near);
    if (!std::isfinite(far)) return {value, sign * by_near / deviation, -near * by_near / deviation};

    const auto [log_far, far_slope] = LogNormalCdf(far);
    const double kept = -std::expm1(log_far - value);
    const double by_far = -far_slope * (1 - kept) / kept;
    by_near /= kept;
    return {value + std::log(kept), sign * (by_near + by_far) / deviation,
            -(near * by_near + far * by_far) / deviation};
  };
}

Criterion UpperConfidenceBound(double beta) {
  return [weight = std::sqrt(beta)](double mean, double deviation) -> Score {
    return {mean + weight * deviation, 1, weight};
  };
}

Vector Apply(const Criterion& criterion, const Vector& mean, const Vector& variance) {
  return mean.binaryExpr(variance, [&](double m, double v) { return criterion(m, std::sqrt(v)).value; });
}

Vector Acquisition::Values(const PointSet& points) const {
  Vector sum = Vector::Zero(points.size());
  for (const auto& [posterior, criterion, rival] : terms_) {
    auto [mean, variance] = posterior->Predict(points.points());
    if (rival) {
      const Eigen::ArrayXd unshared = variance - posterior->Covariance(points.points(), rival->transpose());
      variance =
          (unshared.square() / (variance.array() + NoiseOfReadings(*posterior))).max(kLeastVarianceOfLead);
    }
    sum += Apply(criterion, mean, variance);
  }
  if (exponentiate_) sum = sum.array().exp();
  return sum;
}

double Acquisition::ValueAndGradient(const Vector& point, Vector& gradient) const {
  double sum = 0;
  gradient.setZero(point.size());
  for (const auto& [posterior, criterion, rival] : terms_) {
    gp::MarginalWithGradient marginal = posterior->PredictWithGradient(point);
    if (rival) ToVarianceOfLead(*posterior, point, *rival, marginal);
    const double deviation = std::sqrt(marginal.variance);
    const Score score = criterion(marginal.mean, deviation);
    sum += score.value;
    gradient += score.by_mean * marginal.mean_gradient +
                score.by_deviation / (2 * deviation) * marginal.variance_gradient;
  }
  if (!exponentiate_) return sum;
  gradient *= std::exp(sum);
  return std::exp(sum);
}

}  // namespace sonde::search
