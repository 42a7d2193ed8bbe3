#pragma once

#include <map>
#include <vector>

#include "sonde/core/matrix.h"

namespace sonde::search {

// A growing set of points, which says in logarithmic time whether one of them is very close to a given point.
class Nearby {
 public:
  explicit Nearby(Index dimension);

  void Add(const Matrix& points);
  bool HasWithin(double distance, const Vector& point) const;

 private:
  // A unit vector to which no pattern of labels or steps is orthogonal. Close points are close along it.
  Vector direction_;
  // One point after another.
  std::vector<double> coordinates_;
  // By a point's position along the direction, where its coordinates start.
  std::multimap<double, std::size_t> starts_;
};

}  // namespace sonde::search
