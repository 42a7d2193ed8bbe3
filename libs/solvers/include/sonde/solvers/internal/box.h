#pragma once

#include "sonde/core/matrix.h"

namespace sonde::solvers {

struct Box {
  Index dimension() const { return lower.size(); }

  template <typename Point>
  void Clip(Point&& point) const {
    point = point.cwiseMax(lower).cwiseMin(upper);
  }

  Vector lower;
  Vector upper;
};

}  // namespace sonde::solvers
