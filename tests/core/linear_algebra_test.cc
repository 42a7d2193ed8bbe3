#include "sonde/core/internal/linear_algebra.h"

#include "sonde/core/errors.h"
#include "sonde/core/internal/parallel.h"
#include "sonde/core/sampling.h"
#include "support/numerics.h"

namespace sonde {
namespace {

using testing::Near;

// Plain loops, to share nothing with the code under test.
Matrix Times(const Matrix& a, const Matrix& b) { return a.lazyProduct(b); }

TEST(LinearAlgebra, FactorSolveAndInverseUndoTheMatrixAtEverySize) {
  Rng rng(1);
  for (const Index n : {1, 2, 15, 16, 17, 31, 49, 100, 231, 263, 411, 730}) {
    SCOPED_TRACE(n);
    const Matrix root = NormalMatrix(n, n, rng);
    const Matrix a = Times(root, root.transpose()) + Matrix::Identity(n, n);
    Matrix factor = Matrix::Constant(n, n, std::nan(""));
    EXPECT_EQ(CholeskyWithJitter(a, factor), 0);
    const Matrix lower = factor.triangularView<Eigen::Lower>();
    EXPECT_TRUE(Near(Times(lower, lower.transpose()), a, 1e-11));

    const Matrix rows = NormalMatrix(45, n, rng);
    Matrix solved = rows;
    SolveRowsInPlace(factor, solved);
    EXPECT_TRUE(Near(Times(solved, lower.transpose()), rows, 1e-11));
    EXPECT_TRUE(Near(Times(a, SolveCholesky(factor, rows.row(0))), rows.row(0).transpose(), 1e-10));

    Matrix inverse = Matrix::Constant(n, n, std::nan(""));
    Matrix scratch = inverse;
    InvertCholesky(factor, inverse, scratch);
    EXPECT_TRUE(Near(Times(a, inverse.selfadjointView<Eigen::Lower>()), Matrix::Identity(n, n), 1e-10));
  }
}

TEST(LinearAlgebra, ProductsScaleAndAccumulate) {
  Rng rng(2);
  const Matrix a = NormalMatrix(30, 20, rng);
  const Matrix b = NormalMatrix(20, 25, rng);
  Matrix c = Matrix::Constant(30, 25, std::nan(""));
  Multiply(a, b, c);
  MultiplyByTranspose(a, b.transpose(), c, 2, 1);
  MultiplyTransposeBy(a.transpose(), b, c, -1, 3);
  EXPECT_TRUE(Near(c, 8 * Times(a, b), 1e-12));
}

TEST(LinearAlgebra, DistancesAgreeWithNormsInFewAndManyDimensions) {
  Rng rng(3);
  for (const Index dimension : {0, 3, 40}) {
    const Matrix a = NormalMatrix(47, dimension, rng);
    const Matrix b = NormalMatrix(9, dimension, rng);
    Matrix distances(47, 9);
    SquaredDistances(a, b, distances);
    for (Index j = 0; j < b.rows(); ++j) {
      EXPECT_TRUE(Near(distances.col(j), (a.rowwise() - b.row(j)).rowwise().squaredNorm(), 1e-13));
    }
  }
}

TEST(LinearAlgebra, JitterGrowsOnlyAsFarAsNeededAndIsBounded) {
  Matrix factor(3, 3);
  const Matrix ones = Matrix::Ones(3, 3);
  EXPECT_EQ(CholeskyWithJitter(ones, factor), 1e-8);
  EXPECT_EQ(CholeskyWithJitter(ones - 5e-6 * Matrix::Identity(3, 3), factor), 1e-5);
  EXPECT_THROW(CholeskyWithJitter(ones - 0.01 * Matrix::Identity(3, 3), factor), NumericalError);
  EXPECT_THROW(CholeskyWithJitter(ones * std::nan(""), factor), NumericalError);
}

TEST(LinearAlgebra, ThreadsChangeNoDigit) {
  Rng rng(2);
  const Matrix root = NormalMatrix(610, 40, rng);
  const Matrix a = Times(root, root.transpose()) + Matrix::Identity(610, 610);
  const auto invert = [&](int threads) {
    const ThreadAllowance allowance(threads);
    Matrix factor(a.rows(), a.cols());
    CholeskyWithJitter(a, factor);
    Matrix inverse = a;
    Matrix scratch = a;
    InvertCholesky(factor, inverse, scratch);
    return Matrix(inverse.triangularView<Eigen::Lower>());
  };
  EXPECT_EQ(invert(2), invert(1));
  EXPECT_EQ(invert(5), invert(1));
}

}  // namespace
}  // namespace sonde
