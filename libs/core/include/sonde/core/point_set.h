#pragma once

#include <utility>
#include <vector>

#include "sonde/core/matrix.h"

namespace sonde {

// Points, one a row, that remember whether they form a product grid. Sample paths are far cheaper on one.
class PointSet {
 public:
  PointSet() = default;
  explicit PointSet(Matrix points) : points_(std::move(points)) {}

  // Every combination of one value from each axis. The last axis varies fastest.
  static PointSet Grid(std::vector<Vector> axes);

  // Keeps the rows as they are, and notes a grid if they list one, whichever axis varies fastest.
  static PointSet DetectGrid(Matrix points);

  const Matrix& points() const { return points_; }
  Index size() const { return points_.rows(); }
  Index dimension() const { return points_.cols(); }

  struct Axis {
    Index column = 0;
    Vector values;
  };
  // From the slowest axis to the fastest. Empty unless the points are known to form a grid.
  const std::vector<Axis>& axes() const { return axes_; }

 private:
  Matrix points_;
  std::vector<Axis> axes_;
};

}  // namespace sonde
