#include "sonde/search/internal/nearby.h"

#include <cmath>

#include "sonde/core/sampling.h"

namespace sonde::search {

Nearby::Nearby(Index dimension) {
  Rng rng(0);
  direction_ = (UniformMatrix(dimension, 1, rng).array() + 0.5).matrix().normalized();
}

void Nearby::Add(const Matrix& points) {
  for (const auto point : points.rowwise()) {
    const double position = point.dot(direction_);
    if (!std::isfinite(position)) continue;
    starts_.emplace(position, coordinates_.size());
    coordinates_.insert(coordinates_.end(), point.begin(), point.end());
  }
}

bool Nearby::HasWithin(double distance, const Vector& point) const {
  const double position = point.dot(direction_);
  const auto end = starts_.upper_bound(position + 2 * distance);
  for (auto entry = starts_.lower_bound(position - 2 * distance); entry != end; ++entry) {
    if ((Vector::Map(coordinates_.data() + entry->second, point.size()) - point).norm() <= distance)
      return true;
  }
  // A point with a NaN counts as close to any.
  return std::isnan(position);
}

}  // namespace sonde::search
