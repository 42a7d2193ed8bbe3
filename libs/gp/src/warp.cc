#include "sonde/gp/internal/warp.h"

#include <algorithm>
#include <cmath>

#include "sonde/core/internal/statistics.h"
#include "sonde/core/internal/vector_math.h"

namespace sonde::gp {
namespace {

// The widest stretch without data that a shifted logarithm leaves, as a difference of logarithms.
constexpr double kWidestGap = 2;

// Of increasing distances. If most of them are 0, it is the median of the others.
double MedianDistance(const Vector& distances) {
  const Index size = distances.size();
  const double median = (distances[size / 2] + distances[(size - 1) / 2]) / 2;
  return median > 0 ? median : distances[size - 1 - (distances.array() > 0).count() / 2];
}

}  // namespace

std::optional<Warp::Applied> Warp::Apply(const WarpForm& form, const Vector& values, const Vector& sorted) {
  using enum WarpForm::Shape;
  const auto size = static_cast<double>(values.size());
  Warp warp;
  warp.form_ = form;
  if (form.shape == kIdentity) {
    warp.standardization_ = Standardization::Of(values);
    return Applied{warp, warp.standardization_.Apply(values), -size * std::log(warp.standardization_.scale)};
  }
  const double low = sorted[0];
  const double high = sorted[sorted.size() - 1];
  if (!HasSpread(Entries(sorted)) || (form.shape == kLogarithm && low <= 0 && high >= 0)) return std::nullopt;

  const bool starts_low = form.shape == kLogarithm ? low > 0 : form.pulls_in_high;
  warp.anchor_ = starts_low ? low : high;
  warp.direction_ = starts_low ? 1 : -1;
  const Vector distances =
      starts_low ? Vector(sorted.array() - low) : Vector(high - sorted.reverse().array());
  warp.width_ = form.shape == kLogarithm     ? std::abs(warp.anchor_)
                : form.shape == kExponential ? (high - low) / form.rung
                                             : std::ldexp(MedianDistance(distances), form.rung);
  // A logarithm holds some way beyond the data, and the plain one nearly to 0, so that values keep their
  // sign.
  warp.nearest_ = form.shape == kLogarithm ? 1e-12 - 1 : 0;
  warp.farthest_ = (form.shape == kExponential ? 1 : 10) * (high - low) / warp.width_;
  if (!std::isfinite(warp.farthest_)) return std::nullopt;
  for (Index i = distances.size() / 2 + 1; i < distances.size() && form.shape == kShiftedLogarithm; ++i) {
    if (warp.width_ + distances[i] > std::exp(kWidestGap) * (warp.width_ + distances[i - 1]))
      warp.gaps_.push_back(
          {warp.Bend(distances[i - 1] / warp.width_), warp.Bend(distances[i] / warp.width_)});
  }

  Vector latent(values.size());
  double log_slopes = 0;
  for (Index i = 0; i < values.size(); ++i) {
    const double distance = warp.Distance(values[i]);
    const double bent = warp.Bend(distance);
    log_slopes -= form.shape == kExponential ? distance : bent;
    latent[i] = warp.direction_ * warp.NarrowGaps(bent);
  }
  warp.standardization_ = Standardization::Of(latent);
  return Applied{warp, warp.standardization_.Apply(latent),
                 log_slopes - size * (std::log(warp.width_) + std::log(warp.standardization_.scale))};
}

double Warp::Latent(double value) const {
  return (direction_ * NarrowGaps(Bend(Distance(value))) - standardization_.offset) / standardization_.scale;
}

double Warp::Value(double latent) const {
  const double narrowed = direction_ * (standardization_.offset + standardization_.scale * latent);
  return anchor_ + direction_ * width_ * Unbend(WidenGaps(narrowed));
}

double Warp::Slope(double value) const {
  return BendSlope(Distance(value)) / width_ / standardization_.scale;
}

double Warp::DistanceToPole() const {
  using enum WarpForm::Shape;
  return form_.shape == kLogarithm || form_.shape == kShiftedLogarithm ? width_ : HUGE_VAL;
}

// Straight outside [nearest_, farthest_]. For the identity both are 0, so it needs no case of its own.
double Warp::Bend(double distance) const {
  const double inside = std::clamp(distance, nearest_, farthest_);
  const double bent =
      form_.shape == WarpForm::Shape::kExponential ? -std::expm1(-inside) : std::log1p(inside);
  return distance == inside ? bent : bent + BendSlope(inside) * (distance - inside);
}

double Warp::Unbend(double bent) const {
  const bool is_exponential = form_.shape == WarpForm::Shape::kExponential;
  const double distance = is_exponential ? -std::log1p(-std::min(bent, 1.0)) : std::expm1(bent);
  const double inside = std::clamp(distance, nearest_, farthest_);
  return distance == inside ? distance : inside + (bent - Bend(inside)) / BendSlope(inside);
}

double Warp::BendSlope(double distance) const {
  const double inside = std::clamp(distance, nearest_, farthest_);
  return form_.shape == WarpForm::Shape::kExponential ? std::exp(-inside) : 1 / (1 + inside);
}

double Warp::NarrowGaps(double bent) const {
  double removed = 0;
  for (const auto [start, end] : gaps_)
    removed += std::clamp((bent - start) / (end - start), 0.0, 1.0) * (end - start - kWidestGap);
  return bent - removed;
}

double Warp::WidenGaps(double narrowed) const {
  for (const auto [start, end] : gaps_)
    narrowed += std::clamp((narrowed - start) / kWidestGap, 0.0, 1.0) * (end - start - kWidestGap);
  return narrowed;
}

}  // namespace sonde::gp
