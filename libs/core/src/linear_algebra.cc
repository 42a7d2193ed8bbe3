#include "sonde/core/internal/linear_algebra.h"

#include <array>
#include <cmath>

#include <fmt/format.h>

#include "product.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/parallel.h"
#include "sonde/core/internal/stop_check.h"

// The triangular routines halve their problem until it is small, so that nearly all their work is general
// matrix products, which run about twice as fast as Eigen's own triangular kernels.
namespace sonde {
namespace {

constexpr Index kLeafSize = 16;

// About half of n, and a whole number of vectors.
Index Split(Index n) { return (n / 2 + 7) / 8 * 8; }

// Work of fewer multiplications than this is not cut into tasks.
constexpr Index kLeastSharedWork = 3'000'000;

// Calls body(first, size) on strips of the numbers below `count`, as tasks. A strip is about `width` wide,
// and a whole number of the blocks of Eigen's product.
template <typename Body>
void ForEachStrip(Index count, Index width, const Body& body) {
  const Index strips = (count + 2 * width - 1) / (2 * width) * 2;
  const Index size = ((count + strips - 1) / strips + 11) / 12 * 12;
  ForEachTask((count + size - 1) / size, [&](Index i) { body(i * size, std::min(size, count - i * size)); });
}

// c = beta c + alpha a b, with the factors also given as Eigen's expression for alpha a b.
template <typename Product>
void Accumulate(const Product& product, Strided a, Strided b, MatrixView c, double alpha, double beta) {
  if (c.size() > kLeafSize * kLeafSize) StopCheck::Poll();
  // Copying a transposed factor pays only if many columns use the copy.
  const Index fewest_columns = a.row_step == 1 ? 2 : 64;
  const Index depth = product.lhs().cols();
  if (kPrefersTiles && c.rows() > 1 && c.cols() >= fewest_columns && depth > 0)
    return MultiplyInTiles(a, b, depth, c, alpha, beta);
  if (beta == 0) {
    c.setZero();
  } else if (beta != 1) {
    c *= beta;
  }
  c.noalias() += product;
}

// The lower triangle of c = beta c + alpha a aᵀ. Entries just above the diagonal change too.
void UpdateSymmetric(ConstMatrixView a, MatrixView c, double alpha, double beta) {
  const Index n = c.rows();
  if (n <= 3 * kLeafSize) return MultiplyByTranspose(a, a, c, alpha, beta);
  const Index top = Split(n);
  const Index rest = n - top;
  UpdateSymmetric(a.topRows(top), c.topLeftCorner(top, top), alpha, beta);
  MultiplyByTranspose(a.bottomRows(rest), a.topRows(top), c.bottomLeftCorner(rest, top), alpha, beta);
  UpdateSymmetric(a.bottomRows(rest), c.bottomRightCorner(rest, rest), alpha, beta);
}

// Forward substitution for `kRows` rows of b at once, whose running sums stay in registers.
template <int kRows>
Index SolveStrips(ConstMatrixView factor, const std::array<double, kLeafSize>& reciprocals, MatrixView b,
                  Index row) {
  for (; row + kRows <= b.rows(); row += kRows) {
    for (Index j = 0; j < factor.rows(); ++j) {
      Eigen::Matrix<double, kRows, 1> sum = b.col(j).segment<kRows>(row);
      for (Index k = 0; k < j; ++k) sum -= factor(j, k) * b.col(k).segment<kRows>(row);
      b.col(j).segment<kRows>(row) = sum * reciprocals[j];
    }
  }
  return row;
}

// The same idea for distances.
template <int kRows>
Index MeasureStrips(ConstMatrixView a, ConstMatrixView b, MatrixView distances, Index row) {
  for (; row + kRows <= a.rows(); row += kRows) {
    for (Index j = 0; j < b.rows(); ++j) {
      Eigen::Array<double, kRows, 1> sum = Eigen::Array<double, kRows, 1>::Zero();
      for (Index k = 0; k < a.cols(); ++k) sum += (a.col(k).segment<kRows>(row).array() - b(j, k)).square();
      distances.col(j).segment<kRows>(row) = sum;
    }
  }
  return row;
}

void SolveRowsOnOneThread(ConstMatrixView factor, MatrixView b) {
  const Index n = factor.rows();
  if (n <= kLeafSize) {
    std::array<double, kLeafSize> reciprocals{};
    for (Index j = 0; j < n; ++j) reciprocals[j] = 1 / factor(j, j);
    Index row = SolveStrips<32>(factor, reciprocals, b, 0);
    row = SolveStrips<8>(factor, reciprocals, b, row);
    row = SolveStrips<4>(factor, reciprocals, b, row);
    SolveStrips<1>(factor, reciprocals, b, row);
    return;
  }
  const Index left = Split(n);
  const Index rest = n - left;
  SolveRowsOnOneThread(factor.topLeftCorner(left, left), b.leftCols(left));
  MultiplyByTranspose(b.leftCols(left), factor.bottomLeftCorner(rest, left), b.rightCols(rest), -1, 1);
  SolveRowsOnOneThread(factor.bottomRightCorner(rest, rest), b.rightCols(rest));
}

// c = beta c + alpha u bᵀ for an upper triangular u, in strips that skip most of its zeros.
void MultiplyUpperByTranspose(ConstMatrixView u, ConstMatrixView b, MatrixView c, double alpha, double beta) {
  const Index n = u.rows();
  for (Index row = 0; row < n; row += 3 * kLeafSize) {
    const Index rows = std::min(3 * kLeafSize, n - row);
    MultiplyByTranspose(u.block(row, row, rows, n - row), b.rightCols(n - row), c.middleRows(row, rows),
                        alpha, beta);
  }
}

// Writes U = L⁻ᵀ, which is upper triangular, over the identity.
void InvertTranspose(ConstMatrixView factor, MatrixView u) {
  const Index n = factor.rows();
  if (n <= kLeafSize) return SolveRowsOnOneThread(factor, u);
  const Index top = Split(n);
  const Index rest = n - top;
  InvertTranspose(factor.topLeftCorner(top, top), u.topLeftCorner(top, top));
  InvertTranspose(factor.bottomRightCorner(rest, rest), u.bottomRightCorner(rest, rest));
  // U₁₂ = -U₁₁ L₂₁ᵀ L₂₂⁻ᵀ.
  MultiplyUpperByTranspose(u.topLeftCorner(top, top), factor.bottomLeftCorner(rest, top),
                           u.topRightCorner(top, rest), -1, 0);
  SolveRowsOnOneThread(factor.bottomRightCorner(rest, rest), u.topRightCorner(top, rest));
}

// The first rows of that U, which need none of the others. Overwrites all of `u`.
void InvertFirstRows(ConstMatrixView factor, MatrixView u) {
  const Index top = u.rows();
  const Index rest = factor.rows() - top;
  u.leftCols(top).setIdentity();
  InvertTranspose(factor.topLeftCorner(top, top), u.leftCols(top));
  MultiplyUpperByTranspose(u.leftCols(top), factor.bottomLeftCorner(rest, top), u.rightCols(rest), -1, 0);
  SolveRowsOnOneThread(factor.bottomRightCorner(rest, rest), u.rightCols(rest));
}

}  // namespace

void Multiply(ConstMatrixView a, ConstMatrixView b, MatrixView c, double alpha, double beta) {
  Accumulate(alpha * a * b, Strided::Of(a), Strided::Of(b), c, alpha, beta);
}

void MultiplyByTranspose(ConstMatrixView a, ConstMatrixView b, MatrixView c, double alpha, double beta) {
  Accumulate(alpha * a * b.transpose(), Strided::Of(a), Strided::Of(b).Transposed(), c, alpha, beta);
}

void MultiplyTransposeBy(ConstMatrixView a, ConstMatrixView b, MatrixView c, double alpha, double beta) {
  Accumulate(alpha * a.transpose() * b, Strided::Of(a).Transposed(), Strided::Of(b), c, alpha, beta);
}

void SquaredDistances(ConstMatrixView a, ConstMatrixView b, MatrixView distances) {
  StopCheck::Poll();
  if (a.cols() > 24 && b.rows() > 4) {
    const Vector lengths = a.rowwise().squaredNorm();
    MultiplyByTranspose(a, b, distances, -2);
    for (Index j = 0; j < b.rows(); ++j) {
      distances.col(j) = (distances.col(j).array() + lengths.array() + b.row(j).squaredNorm()).max(0);
    }
    return;
  }
  Index row = MeasureStrips<32>(a, b, distances, 0);
  row = MeasureStrips<8>(a, b, distances, row);
  row = MeasureStrips<4>(a, b, distances, row);
  MeasureStrips<1>(a, b, distances, row);
}

void AppendRows(Matrix& matrix, ConstMatrixView rows) {
  if (rows.rows() == 0) return;
  matrix.conservativeResize(matrix.rows() + rows.rows(), rows.cols());
  matrix.bottomRows(rows.rows()) = rows;
}

bool CholeskyInPlace(MatrixView a) {
  const Index n = a.rows();
  if (n <= kLeafSize) {
    for (Index j = 0; j < n; ++j) {
      if (!(a(j, j) > 0)) return false;  // Written this way round to catch NaN too.
      const double reciprocal = 1 / std::sqrt(a(j, j));
      for (Index i = j; i < n; ++i) a(i, j) *= reciprocal;
      for (Index k = j + 1; k < n; ++k) {
        const double weight = a(k, j);
        for (Index i = k; i < n; ++i) a(i, k) -= weight * a(i, j);
      }
    }
    return true;
  }
  const Index top = Split(n);
  const Index rest = n - top;
  if (!CholeskyInPlace(a.topLeftCorner(top, top))) return false;
  SolveRowsInPlace(a.topLeftCorner(top, top), a.bottomLeftCorner(rest, top));
  SubtractGram(a.bottomLeftCorner(rest, top), a.bottomRightCorner(rest, rest));
  return CholeskyInPlace(a.bottomRightCorner(rest, rest));
}

double CholeskyWithJitter(ConstMatrixView a, MatrixView factor, double scale) {
  for (const double jitter : {0.0, 1e-8, 1e-7, 1e-6, 1e-5, 1e-4, 1e-3}) {
    factor.triangularView<Eigen::Lower>() = a;
    factor.diagonal().array() += jitter * scale;
    if (CholeskyInPlace(factor)) return jitter * scale;
    for (Index j = 0; j < a.cols(); ++j) {
      if (!a.col(j).tail(a.rows() - j).allFinite()) {
        throw NumericalError("a covariance matrix has an entry that is not finite");
      }
    }
  }
  throw NumericalError(
      fmt::format("a {0} x {0} covariance matrix is not positive definite, even with {1:g} "
                  "added to its diagonal",
                  a.rows(), 1e-3 * scale));
}

void SolveRowsInPlace(ConstMatrixView factor, MatrixView b) {
  if (b.size() * b.cols() / 2 < kLeastSharedWork || b.rows() < 96) return SolveRowsOnOneThread(factor, b);
  ForEachStrip(b.rows(), 192,
               [&](Index first, Index rows) { SolveRowsOnOneThread(factor, b.middleRows(first, rows)); });
}

void SubtractGram(ConstMatrixView a, MatrixView c) {
  const Index n = c.rows();
  if (a.size() * n / 2 < kLeastSharedWork) return UpdateSymmetric(a, c, -1, 1);
  ForEachStrip(n, n < 400 ? 64 : 128, [&](Index first, Index size) {
    const Index below = n - first - size;
    UpdateSymmetric(a.middleRows(first, size), c.block(first, first, size, size), -1, 1);
    MultiplyByTranspose(a.bottomRows(below), a.middleRows(first, size),
                        c.block(first + size, first, below, size), -1, 1);
  });
}

Vector SolveLower(ConstMatrixView factor, Vector b) {
  factor.triangularView<Eigen::Lower>().solveInPlace(b);
  return b;
}

Vector SolveLowerTranspose(ConstMatrixView factor, Vector b) {
  factor.triangularView<Eigen::Lower>().transpose().solveInPlace(b);
  return b;
}

Vector SolveCholesky(ConstMatrixView factor, Vector b) {
  return SolveLowerTranspose(factor, SolveLower(factor, std::move(b)));
}

void InvertCholesky(ConstMatrixView factor, MatrixView inverse, MatrixView scratch) {
  const Index n = factor.rows();
  if (n * n * n / 6 >= kLeastSharedWork) {
    // The inverse is U Uᵀ for U = L⁻ᵀ, whose strips of rows are zero to the left of the diagonal.
    const Index width = n < 700 ? 72 : 128;
    ForEachStrip(n, width, [&](Index first, Index rows) {
      InvertFirstRows(factor.bottomRightCorner(n - first, n - first),
                      scratch.block(first, first, rows, n - first));
    });
    ForEachStrip(n, width, [&](Index first, Index rows) {
      const Index right = n - first - rows;
      auto strip = inverse.block(first, 0, rows, first + rows);
      MultiplyUpperByTranspose(scratch.block(first, first, rows, rows),
                               scratch.block(0, first, first + rows, rows), strip, 1, 0);
      const auto own = scratch.block(first, first + rows, rows, right);
      MultiplyByTranspose(own, scratch.topRightCorner(first, right), strip.leftCols(first), 1, 1);
      UpdateSymmetric(own, strip.rightCols(rows), 1, 1);
    });
    return;
  }
  scratch.setIdentity();
  InvertTranspose(factor, scratch);
  // U Uᵀ, a strip of rows at a time. Each strip of U is zero to the left of the diagonal.
  const Index strip = std::clamp<Index>(n / 8 / 24 * 24, 24, 192);
  for (Index row = 0; row < n; row += strip) {
    const Index rows = std::min(strip, n - row);
    MultiplyByTranspose(scratch.block(row, row, rows, n - row), scratch.block(0, row, row + rows, n - row),
                        inverse.block(row, 0, rows, row + rows));
  }
}

}  // namespace sonde
