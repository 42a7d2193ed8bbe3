#pragma once

#include <vector>

#include "sonde/core/matrix.h"

namespace sonde::gp {

// Space cut into boxes, the cells, that each hold about equally many of some points. It is a k-d tree, whose
// every cut halves the points across the direction in which they spread most.
class Partition {
 public:
  Partition(const Matrix& points, Index most_in_cell);

  Index size() const { return std::ssize(cells_); }
  // The rows of the points in a cell, in order.
  const std::vector<Index>& RowsOf(Index cell) const { return cells_[cell].rows; }
  Index CellOf(const Vector& point) const;
  // From a cell's points to each of these: mostly the squared distance from the box around them. A little of
  // that from its middle decides where the box is so wide in most directions that many points touch it.
  Vector Remoteness(Index cell, const Matrix& points) const;

 private:
  // A negative child c is the cell ~c.
  struct Cut {
    Index input = 0;
    double position = 0;
    Index below = 0;
    Index above = 0;
  };
  struct Cell {
    std::vector<Index> rows;
    Vector lower;
    Vector upper;
  };

  Index Divide(const Matrix& points, std::vector<Index> rows, Index cells);

  std::vector<Cut> cuts_;
  std::vector<Cell> cells_;
  Index root_;
};

}  // namespace sonde::gp
