#include "partition.h"

#include <algorithm>

#include "sonde/gp/internal/observations.h"

namespace sonde::gp {

Partition::Partition(const Matrix& points, Index most_in_cell)
    : root_(Divide(points, RowsOtherThan({}, points.rows()),
                   (points.rows() + most_in_cell - 1) / most_in_cell)) {}

Index Partition::Divide(const Matrix& points, std::vector<Index> rows, Index cells) {
  Cut cut;
  {
    const Matrix own = points(rows, Eigen::all);
    if (cells <= 1) {
      std::ranges::sort(rows);
      cells_.push_back({std::move(rows), own.colwise().minCoeff(), own.colwise().maxCoeff()});
      return ~(size() - 1);
    }
    (own.rowwise() - Eigen::RowVectorXd(own.colwise().mean())).colwise().squaredNorm().maxCoeff(&cut.input);
  }
  const auto coordinate = [&](Index row) { return points(row, cut.input); };
  std::ranges::stable_sort(rows, {}, coordinate);
  const Index count = std::ssize(rows);
  auto middle = rows.begin() + count * (cells / 2) / cells;
  // Equal values, as of a label, stay together, so that a point is found in its own cell. Only points that
  // nothing tells apart are parted.
  const auto [first, end] = std::ranges::equal_range(rows, coordinate(*middle), {}, coordinate);
  if (first != rows.begin() || end != rows.end())
    middle = end == rows.end() || (first != rows.begin() && middle - first <= end - middle) ? first : end;
  cut.position = coordinate(middle[-1]) / 2 + coordinate(*middle) / 2;
  const auto share = [&](Index part) { return (2 * part * cells + count) / (2 * count); };
  cut.below = Divide(points, {rows.begin(), middle}, std::min(share(middle - rows.begin()), cells - 1));
  cut.above = Divide(points, {middle, rows.end()}, std::min(share(rows.end() - middle), cells - 1));
  cuts_.push_back(cut);
  return std::ssize(cuts_) - 1;
}

Index Partition::CellOf(const Vector& point) const {
  Index node = root_;
  while (node >= 0)
    node = point[cuts_[node].input] < cuts_[node].position ? cuts_[node].below : cuts_[node].above;
  return ~node;
}

Vector Partition::Remoteness(Index cell, const Matrix& points) const {
  constexpr double kWeightOfMiddle = 0.02;
  const auto& [rows, lower, upper] = cells_[cell];
  Vector remoteness = Vector::Zero(points.rows());
  for (Index j = 0; j < points.cols(); ++j) {
    const auto offsets = (points.col(j).array() - (lower[j] + upper[j]) / 2).abs();
    remoteness.array() +=
        (offsets - (upper[j] - lower[j]) / 2).max(0).square() + kWeightOfMiddle * offsets.square();
  }
  return remoteness;
}

}  // namespace sonde::gp
