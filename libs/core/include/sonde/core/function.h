#pragma once

#include "sonde/core/matrix.h"
#include "sonde/core/point_set.h"

namespace sonde {

// A cheap, differentiable, real function: a sample path, a posterior mean, an acquisition function.
class Function {
 public:
  virtual ~Function() = default;

  // One value for each point.
  virtual Vector Values(const PointSet& points) const = 0;

  // Overwrites `gradient`, which it resizes if need be.
  virtual double ValueAndGradient(const Vector& point, Vector& gradient) const = 0;
};

}  // namespace sonde
