#include "sonde/core/internal/normal.h"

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
