#include "product.h"

#include "sonde/core/sampling.h"
#include "support/numerics.h"

namespace sonde {
namespace {

// The sizes lie on both sides of each edge of a vector, a tile and a block. Every matrix is a block of a
// larger one, whose border has to stay as it was.
TEST(Product, EqualsPlainLoopsAtEveryEdge) {
  Rng rng(1);
  const auto draw = [&](std::vector<Index> sizes) { return sizes[rng.Below(std::ssize(sizes))]; };
  for (int round = 0; round < 200; ++round) {
    const Index rows = draw({1, 2, 7, 8, 9, 16, 23, 24, 25, 47, 191, 192, 193, 200});
    const Index columns = 1 + rng.Below(18);
    const Index depth = draw({1, 2, 5, 192, 193, 400});
    SCOPED_TRACE(::testing::Message() << rows << " x " << depth << " x " << columns);
    const Matrix a = NormalMatrix(rows + 1, depth + 1, rng);
    const Matrix b = NormalMatrix(depth + 1, columns + 1, rng);
    const Matrix a_transposed = a.transpose();
    const Matrix b_transposed = b.transpose();
    const Strided left = round % 2 == 0 ? Strided::Of(a) : Strided::Of(a_transposed).Transposed();
    const Strided right = round % 4 < 2 ? Strided::Of(b) : Strided::Of(b_transposed).Transposed();

    const double beta = round % 3 - 1;
    Matrix c = NormalMatrix(rows + 2, columns + 2, rng);
    Matrix expected = c;
    expected.block(1, 1, rows, columns) =
        beta * c.block(1, 1, rows, columns) +
        0.5 * a.bottomRightCorner(rows, depth).lazyProduct(b.bottomRightCorner(depth, columns));
    if (beta == 0) c.block(1, 1, rows, columns).setConstant(std::nan(""));
    MultiplyInTiles(left.From(1, 1), right.From(1, 1), depth, c.block(1, 1, rows, columns), 0.5, beta);
    EXPECT_TRUE(testing::Near(c, expected, 1e-12));
  }
}

}  // namespace
}  // namespace sonde
