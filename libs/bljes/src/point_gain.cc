#include "point_gain.h"

#include <unsupported/Eigen/AutoDiff>

#include "sonde/core/internal/normal.h"
#include "term.h"

namespace sonde::bljes {
namespace {

struct TermWithSlopes {
  double value = 0;
  Moments<double> by;
};

TermWithSlopes Differentiate(const Moments<double>& at, const Known& known, bool is_truncated) {
  using Slopes = Eigen::Matrix<double, 8, 1>;
  using Dual = Eigen::AutoDiffScalar<Slopes>;
  int next = 0;
  const auto dual = [&](double value) { return Dual(value, Slopes::Unit(next++)); };
  const TermParts<Dual> parts =
      PartsOf<Dual>({dual(at.mean_q), dual(at.variance_q), dual(at.mean_t), dual(at.variance_t),
                     dual(at.covariance_qt), dual(at.covariance_qo), dual(at.covariance_to), dual(at.y)},
                    known);
  const auto log_cdf = [](const Dual& z) {
    const auto [value, slope] = LogNormalCdf(z.value());
    return Dual(value, slope * z.derivatives());
  };
  Dual term = 0.5 * log(parts.variance_ratio) + parts.surprise;
  if (is_truncated) term += log_cdf(parts.z_after) - log_cdf(parts.z_before);
  const Slopes& by = term.derivatives();
  return {term.value(), {by[0], by[1], by[2], by[3], by[4], by[5], by[6], by[7]}};
}

}  // namespace

double PointGain(const Vector& point, Level level, const Quantity& objective, const Draws& draws,
                 const Layout& layout, const std::vector<SampledGame>& samples, Vector* gradient) {
  const gp::Posterior& posterior = *draws.posterior;
  const Index count = std::ssize(samples);
  // The query, then each sample's truncation point, then each sample's optimum.
  Matrix points = point.transpose().replicate(1 + 2 * count, 1);
  for (Index k = 0; k < count; ++k) {
    const Vector& optimum = samples[k].optimum();
    points.row(1 + count + k) = optimum;
    if (level == Level::kLeader) {
      points.row(1 + k) = samples[k].Reply(point);
    } else {
      for (const Index j : layout.leader) points(1 + k, j) = optimum[j];
    }
  }
  const Vector mean = objective.Of(posterior.Mean(points));
  const Matrix covariance = posterior.Covariance(points, points);

  double sum = 0;
  double by_mean = 0;
  Vector by_covariances = Vector::Zero(points.rows());
  Vector slope = Vector::Zero(point.size());
  Vector path_slope;
  for (Index k = 0; k < count; ++k) {
    const Index t = 1 + k;
    const Index o = 1 + count + k;
    const gp::Path& path = samples[k].path(objective.output);
    const Known known = {.value = objective.Of(path.ValueAndGradient(samples[k].optimum(), path_slope)),
                         .mean_o = mean[o],
                         .variance_o = covariance(o, o),
                         .noise_variance = posterior.noise_variance()};
    const double y = objective.Of(path.ValueAndGradient(point, path_slope) + draws.noises[k]);
    const bool is_truncated = (points.row(t) - points.row(o)).lpNorm<Eigen::Infinity>() > 1e-6;
    const auto [term, by] = Differentiate({mean[0], covariance(0, 0), mean[t], covariance(t, t),
                                           covariance(0, t), covariance(0, o), covariance(t, o), y},
                                          known, is_truncated);
    sum += term;
    if (gradient == nullptr) continue;

    by_mean += by.mean_q;
    by_covariances[0] += 2 * by.variance_q;
    by_covariances[t] = by.covariance_qt;
    by_covariances[o] = by.covariance_qo;
    slope += by.y * objective.sign * path_slope;
    if (!is_truncated) continue;
    const Vector truncation = points.row(t);
    Vector at_t = by.mean_t * objective.sign * posterior.PredictWithGradient(truncation).mean_gradient +
                  posterior.CovarianceGradient(truncation, points(std::vector<Index>{0, t, o}, Eigen::all))
                      .lazyProduct(Vector{{by.covariance_qt, 2 * by.variance_t, by.covariance_to}});
    if (level == Level::kLeader) {
      at_t = samples[k].ThroughReply(truncation, at_t);
    } else {
      at_t(layout.leader).setZero();
    }
    slope += at_t;
  }
  if (gradient != nullptr) {
    slope += by_mean * objective.sign * posterior.PredictWithGradient(point).mean_gradient +
             posterior.CovarianceGradient(point, points).lazyProduct(by_covariances);
    *gradient = slope / static_cast<double>(count);
  }
  return sum / static_cast<double>(count);
}

}  // namespace sonde::bljes
