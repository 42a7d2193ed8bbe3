#include "error_drop.h"

#include <cmath>
#include <numbers>

namespace sonde::bax {
namespace {

using std::numbers::pi;

// The integral between two angles, by the midpoint rule.
auto Slice(const Eigen::ArrayXd& margins, double from, double to) {
  const double sine = std::sin((from + to) / 2);
  return (to - from) / pi * (1 + margins.square() * (1 / (6 * sine * sine))).inverse().square().square();
}

}  // namespace

Eigen::ArrayXd ErrorChances(const Eigen::ArrayXd& margins) {
  constexpr int kSlices = 6;
  constexpr double kWidth = pi / 2 / kSlices;
  Eigen::ArrayXd chances = Eigen::ArrayXd::Zero(margins.size());
  for (int i = 0; i < kSlices; ++i) chances += Slice(margins, i * kWidth, (i + 1) * kWidth);
  return chances;
}

ErrorDrops::ErrorDrops(const Eigen::ArrayXd& margins)
    : table_(Eigen::ArrayXXd::Zero(kSteps + 1, margins.size())) {
  const auto angle = [](Index step) { return std::asin(static_cast<double>(step) / kSteps); };
  for (Index step = 0; step < kSteps; ++step)
    table_.row(step + 1) = table_.row(step) + Slice(margins, angle(step), angle(step + 1)).transpose();
}

}  // namespace sonde::bax
