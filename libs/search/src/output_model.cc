#include "sonde/search/internal/output_model.h"

#include <algorithm>
#include <cmath>

namespace sonde::search {
namespace {

// The half width of a normal 95% interval, in deviations.
constexpr double kHalfWidth = 1.959963984540054;

// Increasing, positive, and smooth at the floor.
double KeepPositive(double y, double floor) { return y >= floor ? y : floor * (floor / (2 * floor - y)); }

}  // namespace

double OutputModel::ToModel(double y) const {
  const double scaled = (y - offset) / scale;
  return warp && std::isfinite(scaled) ? warp->Latent(scaled) : scaled;
}

double OutputModel::LimitToModel(double limit) const {
  const auto moved = moved_limits.find(limit);
  return ToModel(moved == moved_limits.end() ? limit : moved->second);
}

double OutputModel::ToUser(double z) const { return offset + scale * (warp ? warp->Value(z) : z); }

Vector OutputModel::ToUser(const Vector& z) const {
  if (!warp) return offset + scale * z.array();
  return z.unaryExpr([this](double one) { return ToUser(one); });
}

std::pair<double, double> OutputModel::RangeOf(std::optional<double> lower,
                                               std::optional<double> upper) const {
  constexpr double kNarrowest = 1e-6;  // An equality would have no probability.
  const auto [low, high] =
      std::minmax({LimitToModel(lower.value_or(-HUGE_VAL)), LimitToModel(upper.value_or(HUGE_VAL))});
  return {low, std::max(high, low + kNarrowest)};
}

Estimates OutputModel::Describe(const gp::Marginals& beliefs) const {
  const Vector reach = std::copysign(kHalfWidth, scale) * beliefs.variance.cwiseSqrt();
  Estimates told = {ToUser(beliefs.mean), ToUser(Vector(beliefs.mean - reach)),
                    ToUser(Vector(beliefs.mean + reach)), std::abs(scale) * beliefs.variance.cwiseSqrt()};
  if (warp) told.deviation = told.upper / (2 * kHalfWidth) - told.lower / (2 * kHalfWidth);
  for (Index i = 0; floor && i < reach.size(); ++i) {
    // A model that is sure of a negative value is believed: the readings so far only happened to be positive.
    if (told.upper[i] < 0) continue;
    for (Vector* part : {&told.median, &told.lower, &told.upper})
      (*part)[i] = KeepPositive((*part)[i], *floor);
  }
  return told;
}

Vector OutputModel::Medians(const Matrix& features) const {
  const Vector medians = ToUser(posterior->Mean(features));
  const bool needs_variances = floor && (medians.array() < *floor).any();
  return needs_variances ? Describe(posterior->Predict(features)).median : medians;
}

}  // namespace sonde::search
