#pragma once

#include <vector>

#include "sonde/core/matrix.h"

namespace sonde::lookahead {

// Quadrature for E g(z), where z is standard normal and g has a kink at a known place. Each side of the kink
// gets the Gauss rule of the normal truncated to it, so n nodes a side are exact if both pieces are
// polynomials of degree 2n - 1.
class SplitRule {
 public:
  struct Node {
    double normal = 0;
    double weight = 0;
    // Their derivatives by the kink's place.
    double normal_slope = 0;
    double weight_slope = 0;
  };

  explicit SplitRule(Index nodes_per_side);

  Index size() const { return 2 * nodes_per_side_; }

  // In increasing order. A kink further than 6 from the mean is taken to lie at 6.
  void Place(double kink, std::vector<Node>& nodes) const;

 private:
  Index nodes_per_side_;
  // A column for each of some evenly spaced kinks: the nodes above it, then their shares of that side.
  Matrix table_;
};

}  // namespace sonde::lookahead
