#include "sonde/lookahead/internal/payoffs.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <numbers>

#include <boost/math/quadrature/gauss.hpp>

#include "sonde/core/internal/normal.h"

namespace sonde::lookahead {
namespace {

constexpr double kDeepest = -30;  // Further out, the density is subnormal and slow.

// Owen's T(h, t / h) for 0 <= t <= h. The integrand is even, so half of a Gauss-Legendre rule serves.
double OwensT(double h, double t) {
  using Legendre = boost::math::quadrature::gauss<double, 16>;
  using Nodes = Eigen::Array<double, 8, 1>;
  if (h > -kDeepest) return 0;
  const double reach = std::min(t, 5.5) / h;  // Beyond it the integrand has died away.
  const Nodes stretches = 1 + (reach * Nodes::Map(Legendre::abscissa().data())).square();
  return reach / (2 * std::numbers::pi) *
         (Nodes::Map(Legendre::weights().data()) * (-0.5 * h * h * stretches).exp() / stretches).sum();
}

// The normal mass that the ray {(h, s): s > t} hides from the origin, for h > 0. `beyond` is Φ(-t).
double Shadow(double h, double t, double beyond) {
  const double tail = NormalCdf(-h);
  if (std::abs(t) <= h) return tail / 2 - std::copysign(OwensT(h, std::abs(t)), t);
  // Here the roles of h and t are exchanged, by Owen's identity for T(h, a) + T(a h, 1 / a).
  if (t > 0) return OwensT(t, h) - beyond * (0.5 - tail);
  return tail - OwensT(-t, h) + (1 - beyond) * (0.5 - tail);
}

}  // namespace

Payoff ExactPayoff(double gap, double deviation) {
  Payoff payoff;
  payoff.by_mean[0] = NormalCdf(gap / deviation);
  payoff.by_factor(0, 0) = NormalPdf(gap / deviation);
  payoff.value = gap * payoff.by_mean[0] + deviation * payoff.by_factor(0, 0);
  return payoff;
}

// The reward is the highest of three planes over ε: one for each point, and 0. Each wins on a wedge, and the
// wedges meet along three rays. A wedge's mass is the derivative by its plane's height, and follows from the
// shadows of its two rays. By the divergence theorem, that by its tilt follows from the density along them.
Payoff PairPayoff(const Eigen::Vector2d& gaps, const Eigen::Matrix2d& factor) {
  const Eigen::Vector3d heights = {0, gaps[0], gaps[1]};
  const std::array<Eigen::Vector2d, 3> tilts = {Eigen::Vector2d::Zero(), factor.row(0), factor.row(1)};
  Eigen::Vector3d masses = Eigen::Vector3d::Zero();
  masses[std::ranges::max_element(heights) - heights.begin()] = 1;
  Eigen::Matrix<double, 3, 2> by_tilts = Eigen::Matrix<double, 3, 2>::Zero();
  for (const auto [i, j, third] : {std::array{0, 1, 2}, {0, 2, 1}, {1, 2, 0}}) {
    // The ray between i and j lies at -h along `across`, and starts at t along itself.
    const double steepness = (tilts[i] - tilts[j]).norm();
    const Eigen::Vector2d across = (tilts[i] - tilts[j]) / steepness;
    const double h = (heights[i] - heights[j]) / steepness;
    const double t = (heights[third] - heights[i] + h * (tilts[i] - tilts[third]).dot(across)) * steepness /
                     (factor(0, 0) * factor(1, 1));
    const double beyond = NormalCdf(-t);
    const double shadow = (h >= 0 ? 1 : -1) * Shadow(std::max(std::abs(h), 1e-100), t, beyond);
    masses[i] -= shadow;
    masses[j] += shadow;
    const Eigen::Vector2d flux = NormalPdf(h) * beyond * across;
    by_tilts.row(i) += flux;
    by_tilts.row(j) -= flux;
  }
  Payoff payoff = {.by_mean = masses.tail<2>(), .by_factor = by_tilts.bottomRows<2>()};
  payoff.value = gaps.dot(payoff.by_mean) + factor.cwiseProduct(payoff.by_factor).sum();  // Euler's theorem.
  return payoff;
}

Eigen::ArrayXd ExpectedImprovements(const Eigen::ArrayXd& gaps, const Eigen::ArrayXd& deviations) {
  const Eigen::ArrayXd z = (gaps / deviations).max(kDeepest);
  return deviations * (z * LogNormalCdfs(z).exp() + NormalPdf(0) * (-0.5 * z.min(-kDeepest).square()).exp());
}

// With a = |gap| / deviation, the improvement is max(gap, 0) + deviation φ(a) (1 - a Φ(-a) / φ(a)). The last
// factor is at most 1 / (1 + 1.25 a + 0.57 a²), and exp(a² / 2) is at least (1 + u + u² / 2)³²
// for u = a² / 64.
Eigen::ArrayXd ImprovementBounds(const Eigen::ArrayXd& gaps, const Eigen::ArrayXd& deviations) {
  Eigen::ArrayXd bounds = (gaps / deviations).abs().min(-kDeepest);
  const auto& a = bounds;
  const auto growth =
      (0.5 + 0.5 * (1 + a.square() * (1.0 / 64)).square()).square().square().square().square().square();
  bounds = gaps.max(0) + NormalPdf(0) * deviations / (growth * (1 + a * (1.25 + 0.57 * a)));
  return bounds;
}

}  // namespace sonde::lookahead
