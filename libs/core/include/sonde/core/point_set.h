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

  // Keeps the rows as they are, on the promise that they are the product of two sets: some columns are
  // constant within each run of `period` rows, and the others are the same in every run.
  static PointSet Product(Matrix points, Index period);

  const Matrix& points() const { return points_; }
  Index size() const { return points_.rows(); }
  Index dimension() const { return points_.cols(); }

  struct Axis {
    Index column = 0;
    Vector values;
  };
  // From the slowest axis to the fastest. Empty unless the points are known to form a grid.
  const std::vector<Axis>& axes() const { return axes_; }
  // 0 unless they were made by Product.
  Index period() const { return period_; }

 private:
  Matrix points_;
  std::vector<Axis> axes_;
  Index period_ = 0;
};

}  // namespace sonde
