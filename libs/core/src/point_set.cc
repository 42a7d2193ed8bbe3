#include "sonde/core/point_set.h"

#include <algorithm>
#include <numeric>

#include "sonde/core/errors.h"

namespace sonde {
namespace {

Matrix ListGrid(const std::vector<PointSet::Axis>& axes) {
  Index size = 1;
  for (const PointSet::Axis& axis : axes) size *= axis.values.size();
  Matrix points(size, std::ssize(axes));
  Index stride = size;
  for (const auto& [column, values] : axes) {
    stride /= values.size();
    for (Index row = 0; row < size; row += stride) {
      points.col(column).segment(row, stride).setConstant(values[(row / stride) % values.size()]);
    }
  }
  return points;
}

}  // namespace

PointSet PointSet::Grid(std::vector<Vector> axes) {
  PointSet grid;
  for (Vector& values : axes) {
    if (values.size() == 0) throw InputError("every axis of a grid needs at least one value");
    grid.axes_.push_back({.column = std::ssize(grid.axes_), .values = std::move(values)});
  }
  grid.points_ = ListGrid(grid.axes_);
  return grid;
}

PointSet PointSet::Product(Matrix points, Index period) {
  if (period < 1 || points.rows() % period != 0)
    throw InputError("the period of a product must divide its number of points");
  PointSet product(std::move(points));
  product.period_ = period;
  return product;
}

PointSet PointSet::DetectGrid(Matrix points) {
  PointSet set(std::move(points));
  const Matrix& x = set.points_;
  if (x.size() == 0) return set;

  // In a grid, a column first changes after as many rows as the faster axes have combinations.
  std::vector<Index> strides(x.cols(), 1);
  for (Index column = 0; column < x.cols(); ++column) {
    Index& stride = strides[column];
    while (stride < x.rows() && x(stride, column) == x(0, column)) ++stride;
  }
  std::vector<Index> slowest_first(x.cols());
  std::iota(slowest_first.begin(), slowest_first.end(), 0);
  std::ranges::stable_sort(slowest_first, std::greater(), [&](Index column) { return strides[column]; });

  std::vector<Axis> axes;
  Index period = x.rows();
  for (const Index column : slowest_first) {
    const Index stride = strides[column];
    if (period % stride != 0) return set;
    axes.push_back({.column = column, .values = x(Eigen::seqN(0, period / stride, stride), column)});
    period = stride;
  }
  if (period == 1 && ListGrid(axes) == x) set.axes_ = std::move(axes);
  return set;
}

}  // namespace sonde
