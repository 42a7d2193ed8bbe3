#pragma once

#include "sonde/core/matrix.h"
#include "sonde/core/random.h"

namespace sonde::gp {

// Exact draws from the RBF prior of variance 1, on a product of two sets of inputs and at further inputs.
// That kernel is a product too, so a draw is A Z Bᵀ, with Z normal and A and B factors of small matrices.
class KroneckerPrior {
 public:
  // `product` has runs of `period` rows, as PointSet::Product describes.
  KroneckerPrior(const Matrix& product, Index period, const Matrix& further);

  // Whether the factors are small enough to be worth it.
  static bool Suits(Index size, Index period, Index further);

  void Draw(Rng& rng, Eigen::Ref<Vector> on_product, Eigen::Ref<Vector> at_further) const;

 private:
  // A row for each member of a set, and then for each further input.
  Matrix fast_;
  Matrix slow_;
};

}  // namespace sonde::gp
