#include "kronecker.h"

#include <algorithm>

#include "kernel.h"
#include "sonde/core/sampling.h"

namespace sonde::gp {
namespace {

// A pivoted Cholesky factor of the kernel matrix. It stops at the limit of precision, long before the last
// column if the kernel is smooth.
Matrix LowRankFactor(const Matrix& inputs) {
  constexpr double kNegligible = 1e-12;
  Matrix factor(inputs.rows(), inputs.rows());
  Vector left = Vector::Ones(inputs.rows());
  Matrix column;
  Index rank = 0;
  for (Index pivot = 0; rank < factor.cols() && left.maxCoeff(&pivot) > kNegligible; ++rank) {
    KernelMatrix(Kernel::kRbf, 1, inputs, inputs.row(pivot), column);
    if (rank > 0) Multiply(factor.leftCols(rank), Vector(factor.row(pivot).head(rank)), column, -1, 1);
    factor.col(rank) = column / std::sqrt(left[pivot]);
    left -= factor.col(rank).cwiseAbs2();
    left[pivot] = 0;
  }
  return factor.leftCols(rank);
}

}  // namespace

KroneckerPrior::KroneckerPrior(const Matrix& product, Index period, const Matrix& further) {
  Matrix fast = product.topRows(period);
  Matrix slow = product(Eigen::seqN(0, product.rows() / period, period), Eigen::all);
  AppendRows(fast, further);
  AppendRows(slow, further);
  for (Index j = 0; j < product.cols(); ++j) {
    const bool is_slow = (product.col(j).head(period).array() == product(0, j)).all();
    (is_slow ? fast : slow).col(j).setZero();
  }
  fast_ = LowRankFactor(fast);
  slow_ = LowRankFactor(slow);
}

bool KroneckerPrior::Suits(Index size, Index period, Index further) {
  return period > 0 && std::max(period, size / period) + further <= 600;
}

void KroneckerPrior::Draw(Rng& rng, Eigen::Ref<Vector> on_product, Eigen::Ref<Vector> at_further) const {
  const Index further = at_further.size();
  Matrix half(fast_.rows(), slow_.cols());
  Multiply(fast_, NormalMatrix(fast_.cols(), slow_.cols(), rng), half);
  auto values = Matrix::Map(on_product.data(), fast_.rows() - further, slow_.rows() - further);
  MultiplyByTranspose(half.topRows(values.rows()), slow_.topRows(values.cols()), values);
  at_further = half.bottomRows(further).cwiseProduct(slow_.bottomRows(further)).rowwise().sum();
}

}  // namespace sonde::gp
