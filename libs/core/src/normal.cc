#include "sonde/core/internal/normal.h"

#include <array>
#include <cmath>
#include <numbers>

#include <boost/math/special_functions/erf.hpp>

namespace sonde {
namespace {

// Below this, φ + zΦ starts to cancel and the continued fraction has converged.
constexpr double kTailStart = -4;

double LogNormalPdf(double z) { return -0.5 * z * z - 0.5 * std::log(2 * std::numbers::pi); }

// T in Laplace's continued fraction for Mills' ratio, Φ(-t)/φ(t) = 1/(t + T), T = 1/(t + 2/(t + 3/...)).
double MillsRemainder(double t) {
  double tail = 0;
  for (int term = t > 12 ? 14 : 60; term >= 1; --term) tail = term / (t + tail);
  return tail;
}

// With t = kKnee / (kKnee + a), Φ(-a) exp(a²/2) / t is a smooth function of t in (0, 1].
constexpr double kKnee = 4;
using Series = std::array<double, 20>;

// Its Chebyshev coefficients, the first halved.
Series FitScaledTail() {
  Series series{};
  const auto nodes = static_cast<double>(series.size());
  for (std::size_t node = 0; node < series.size(); ++node) {
    const double angle = std::numbers::pi * (static_cast<double>(node) + 0.5) / nodes;
    const double t = (1 + std::cos(angle)) / 2;
    const double a = kKnee / t - kKnee;
    const double value = NormalPdf(0) / LogNormalCdf(-a).slope / t;
    for (std::size_t k = 0; k < series.size(); ++k)
      series[k] += (k == 0 ? 1 : 2) * value * std::cos(static_cast<double>(k) * angle) / nodes;
  }
  return series;
}

}  // namespace

double NormalPdf(double z) { return std::exp(LogNormalPdf(z)); }

double NormalCdf(double z) { return 0.5 * std::erfc(-z / std::numbers::sqrt2); }

double NormalQuantile(double probability) {
  using boost::math::policies::policy;
  using boost::math::policies::promote_double;
  return -std::numbers::sqrt2 * boost::math::erfc_inv(2 * probability, policy<promote_double<false>>());
}

ValueAndSlope LogNormalCdf(double z) {
  if (z < kTailStart) {
    const double hazard = -z + MillsRemainder(-z);
    return {.value = LogNormalPdf(z) - std::log(hazard), .slope = hazard};
  }
  const double cdf = NormalCdf(z);
  return {.value = z > 0 ? std::log1p(-NormalCdf(-z)) : std::log(cdf), .slope = NormalPdf(z) / cdf};
}

Eigen::ArrayXd LogNormalCdfs(const Eigen::ArrayXd& z) {
  static const Series series = FitScaledTail();
  using Chunk = Eigen::Array<double, 32, 1>;
  Eigen::ArrayXd logs(z.size());
  for (Index first = 0; first < z.size(); first += Chunk::SizeAtCompileTime) {
    const Index count = std::min<Index>(Chunk::SizeAtCompileTime, z.size() - first);
    Chunk x = Chunk::Constant(z[first]);
    x.head(count) = z.segment(first, count);
    if (x.minCoeff() > 8) {  // As most are, once a model is sure of itself.
      logs.segment(first, count).setZero();
      continue;
    }
    const Chunk t = kKnee / (kKnee + x.abs());
    const Chunk twice = 4 * t - 2;
    Chunk even = Chunk::Zero();
    Chunk odd = Chunk::Constant(series.back());
    for (std::size_t k = series.size() - 2; k > 0; k -= 2) {  // Clenshaw's recurrence, two steps at a time.
      even = series[k] + twice * odd - even;
      odd = series[k - 1] + twice * even - odd;
    }
    const Chunk scaled_tail = t * (series[0] + 0.5 * twice * odd - even);
    const Chunk tail = scaled_tail * (-0.5 * x.square()).max(-80).exp();
    const Chunk argument = (x < 0).select(scaled_tail, 1 - tail);
    const Chunk result = argument.log() - 0.5 * x.min(0).square();
    logs.segment(first, count) = result.head(count);
  }
  return logs;
}

ValueAndSlope LogNormalImprovement(double z) {
  if (z < kTailStart) {
    const double remainder = MillsRemainder(-z);
    return {.value = LogNormalPdf(z) + std::log(remainder / (remainder - z)), .slope = 1 / remainder};
  }
  const double cdf = NormalCdf(z);
  const double improvement = NormalPdf(z) + z * cdf;
  return {.value = std::log(improvement), .slope = cdf / improvement};
}

}  // namespace sonde
