#include "sonde/lookahead/internal/split_rule.h"

#include <algorithm>
#include <cmath>

#include <Eigen/Eigenvalues>
#include <boost/math/quadrature/gauss.hpp>

#include "sonde/core/internal/normal.h"

namespace sonde::lookahead {
namespace {

constexpr double kFurthestKink = 6;
constexpr double kKinkSpacing = 0.25;

// The nodes, then the weights, of the Gauss rule for a standard normal given that it exceeds `lower`.
// Stieltjes' procedure on a fine Gauss-Legendre rule gives the Jacobi matrix (Golub and Welsch 1969).
Vector TruncatedGaussRule(double lower, Index count) {
  constexpr int kFine = 80;
  using Legendre = boost::math::quadrature::gauss<double, kFine>;
  using Half = Eigen::Array<double, kFine / 2, 1>;
  using Fine = Eigen::Array<double, kFine, 1>;
  const double radius = (std::hypot(std::max(lower, 0.0), 12) - lower) / 2;
  Fine z;
  z << -Half::Map(Legendre::abscissa().data()), Half::Map(Legendre::abscissa().data());
  z = lower + radius * (1 + z);
  const Fine mass = Half::Map(Legendre::weights().data()).replicate<2, 1>() * (-0.5 * z.square()).exp();

  Vector diagonal(count);
  Vector beside = Vector::Zero(count + 1);
  Fine previous = Fine::Zero();
  Fine current = (mass / mass.sum()).sqrt();
  for (Index k = 0; k < count; ++k) {
    diagonal[k] = (z * current.square()).sum();
    const Fine next = (z - diagonal[k]) * current - beside[k] * previous;
    beside[k + 1] = next.matrix().norm();
    previous = current;
    current = next / beside[k + 1];
  }
  Eigen::SelfAdjointEigenSolver<Matrix> solver;
  solver.computeFromTridiagonal(diagonal, beside.segment(1, count - 1));
  Vector rule(2 * count);
  rule << solver.eigenvalues(), solver.eigenvectors().row(0).transpose().cwiseAbs2();
  return rule;
}

}  // namespace

// Interpolation needs a column before the first kink, and two after the last.
SplitRule::SplitRule(Index nodes_per_side)
    : nodes_per_side_(nodes_per_side), table_(size(), std::lround(2 * kFurthestKink / kKinkSpacing) + 4) {
  for (Index j = 0; j < table_.cols(); ++j)
    table_.col(j) =
        TruncatedGaussRule(static_cast<double>(j - 1) * kKinkSpacing - kFurthestKink, nodes_per_side);
}

void SplitRule::Place(double kink, std::vector<Node>& nodes) const {
  const bool is_inside = std::abs(kink) < kFurthestKink;
  if (!is_inside) kink = std::copysign(kFurthestKink, kink);
  nodes.resize(size());
  for (const int side : {-1, 1}) {  // The lower side mirrors the upper one of the opposite kink.
    const double position = (side * kink + kFurthestKink) / kKinkSpacing;
    const auto cell = static_cast<Index>(position);
    const double t = position - static_cast<double>(cell);
    // Catmull and Rom's cubic, whose slope is continuous.
    const Eigen::Vector4d blend = Eigen::Vector4d(t * (t * (2 - t) - 1), t * t * (3 * t - 5) + 2,
                                                  t * (t * (4 - 3 * t) + 1), t * t * (t - 1)) /
                                  2;
    const double speed = is_inside ? side : 0;
    const Eigen::Vector4d blend_slope =
        Eigen::Vector4d(t * (4 - 3 * t) - 1, t * (9 * t - 10), t * (8 - 9 * t) + 1, t * (3 * t - 2)) *
        (speed / (2 * kKinkSpacing));
    const double mass = NormalCdf(-side * kink);
    const double mass_slope = -speed * NormalPdf(kink);
    for (Index k = 0; k < nodes_per_side_; ++k) {
      const Eigen::Vector4d normals = table_.row(k).segment<4>(cell);
      const Eigen::Vector4d shares = table_.row(nodes_per_side_ + k).segment<4>(cell);
      nodes[side > 0 ? nodes_per_side_ + k : nodes_per_side_ - 1 - k] = {
          .normal = side * normals.dot(blend),
          .weight = mass * shares.dot(blend),
          .normal_slope = side * normals.dot(blend_slope),
          .weight_slope = mass_slope * shares.dot(blend) + mass * shares.dot(blend_slope)};
    }
  }
}

}  // namespace sonde::lookahead
