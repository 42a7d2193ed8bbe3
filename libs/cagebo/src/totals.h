#pragma once

#include <optional>
#include <vector>

#include "sonde/search/space.h"

namespace sonde::cagebo {

// In a space of categorical variables that share their labels, a point assigns items to groups. A group's
// *total* is the weight of its items, less its mean over the examples.
class Totals {
 public:
  // Nothing unless all variables are categorical, and a label belongs on average to three of them. The
  // candidates of `pool` are the examples.
  static std::optional<Totals> Of(const search::Space& pool);

  Index items() const { return items_; }
  Index groups() const { return groups_; }
  // The totals' root mean square length over the examples, with weights of 1.
  double spread() const { return spread_; }

  // A row for each row of features, and a column for each group.
  Matrix At(const Matrix& features, const Vector& weights) const;
  // The derivatives by the weights of a function of the totals whose gradients are `slopes`.
  Matrix ByWeights(const Matrix& features, const Matrix& slopes) const;

 private:
  Index items_ = 0;
  Index groups_ = 0;
  // For each feature.
  std::vector<Index> item_of_, group_of_;
  Vector means_;
  double spread_ = 1;
};

}  // namespace sonde::cagebo
