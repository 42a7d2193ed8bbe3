#include "sonde/solvers/internal/small_algebra.h"

#include "sonde/core/internal/vector_math.h"
#include "sonde/core/sampling.h"
#include "support/numerics.h"

namespace sonde::solvers {
namespace {

Matrix Times(const Matrix& a, const Matrix& b) { return a.lazyProduct(b); }
Matrix LowerOf(const Matrix& a) { return a.triangularView<Eigen::Lower>(); }

// Runs `write` on a block of a larger matrix, of which nothing else may change.
template <typename Write>
Matrix InFrame(const Matrix& start, Write write) {
  Matrix frame = Matrix::Constant(start.rows() + 9, start.cols() + 2, 7);
  MatrixView block = frame.block(3, 1, start.rows(), start.cols());
  block = start;
  write(block);
  Matrix result = block;
  block.setConstant(7);
  EXPECT_TRUE((frame.array() == 7).all());
  return result;
}

// These sizes give every shape of strip, tile and panel.
TEST(SmallAlgebra, MultipliesAsTheDefinitionsSay) {
  using testing::Near;
  Rng rng(1);
  for (Index n = 1; n <= 21; ++n) {
    for (Index m = 1; m <= 14; ++m) {
      SCOPED_TRACE(::testing::Message() << n << " x " << m);
      const Index depth = (n + m) % 11;
      const Matrix a = NormalMatrix(n, depth, rng), b = NormalMatrix(depth, m, rng), bt = b.transpose();
      const Matrix c = NormalMatrix(n, m, rng), s = NormalMatrix(n, n, rng), lower = LowerOf(s);
      const Matrix ab = Times(a, b), square = Times(a, a.transpose());
      ASSERT_TRUE(Near(InFrame(c, [&](MatrixView x) { small::Multiply(a, b, x); }), ab, 1e-13));
      ASSERT_TRUE(
          Near(InFrame(c, [&](MatrixView x) { small::MultiplyLower(lower, c, x); }), Times(lower, c), 1e-13));
      ASSERT_TRUE(Near(InFrame(c, [&](MatrixView x) { small::SubtractProduct(a, b, x); }), c - ab, 1e-13));
      ASSERT_TRUE(Near(InFrame(c, [&](MatrixView x) { small::AddByTranspose(a, bt, x); }), c + ab, 1e-13));
      ASSERT_TRUE(
          Near(InFrame(c, [&](MatrixView x) { small::SubtractByTranspose(a, bt, x); }), c - ab, 1e-13));
      ASSERT_TRUE(Near(LowerOf(InFrame(s, [&](MatrixView x) { small::AddSquare(a, 0.3, x); })),
                       LowerOf(0.3 * s + square), 1e-13));
      ASSERT_TRUE(Near(LowerOf(InFrame(s, [&](MatrixView x) { small::SubtractSquare(a, x); })),
                       LowerOf(s - square), 1e-13));
    }
  }
}

TEST(SmallAlgebra, RecoversAKnownFactorAndKnownSolutions) {
  using testing::Near;
  Rng rng(1);
  for (Index n = 1; n <= 30; ++n) {
    SCOPED_TRACE(n);
    const Matrix lower = LowerOf(0.3 * UniformMatrix(n, n, rng)) + Matrix::Identity(n, n);
    const Matrix product = Times(lower, lower.transpose());
    Matrix half = product, factor = lower;
    half.triangularView<Eigen::StrictlyUpper>().setConstant(std::nan(""));
    factor.triangularView<Eigen::StrictlyUpper>().setConstant(std::nan(""));
    EXPECT_TRUE(
        Near(InFrame(Matrix::Zero(n, n), [&](MatrixView x) { small::Cholesky(half, x); }), lower, 1e-13));
    EXPECT_TRUE(Near(LowerOf(InFrame(half, [](MatrixView x) { small::Cholesky(x, x); })), lower, 1e-13));

    const Matrix rows = NormalMatrix(1 + 5 * n % 14, n, rng), column = NormalMatrix(n, 1, rng);
    EXPECT_TRUE(
        Near(InFrame(Times(rows, lower.transpose()), [&](MatrixView x) { small::SolveRows(factor, x); }),
             rows, 1e-12));
    EXPECT_TRUE(Near(InFrame(Times(rows, lower), [&](MatrixView x) { small::SolveRowsBackwards(factor, x); }),
                     rows, 1e-12));
    EXPECT_TRUE(
        Near(InFrame(Times(product, column), [&](MatrixView x) { small::SolveCholesky(factor, Entries(x)); }),
             column, 1e-12));
  }
}

TEST(SmallAlgebra, ShowsOrRaisesAPivotThatIsNotPositive) {
  const Matrix indefinite{{1, 2}, {2, 1}};
  Matrix factor = Matrix::Zero(2, 2);
  small::Cholesky(indefinite, factor);
  EXPECT_TRUE(std::isnan(factor(1, 1)));
  small::Cholesky(indefinite, factor, std::array{0.25, 0.25});
  EXPECT_TRUE(testing::Near(factor, Matrix{{1, 0}, {2, 0.5}}, 1e-15));
}

}  // namespace
}  // namespace sonde::solvers
