#pragma once

#include "sonde/core/internal/linear_algebra.h"

namespace sonde {

// Whether MultiplyInTiles is faster than Eigen's product.
#ifdef __AVX512F__
inline constexpr bool kPrefersTiles = true;
#else
inline constexpr bool kPrefersTiles = false;
#endif

// A matrix or its transpose, whose entry (i, j) is data[i * row_step + j * column_step].
struct Strided {
  static Strided Of(ConstMatrixView m) { return {m.data(), 1, m.outerStride()}; }
  Strided Transposed() const { return {data, column_step, row_step}; }
  Strided From(Index row, Index column) const {
    return {data + row * row_step + column * column_step, row_step, column_step};
  }

  const double* data;
  Index row_step;
  Index column_step;
};

// c = beta c + alpha a b, where a has `depth` columns, at least one. With beta = 0, c is not read.
void MultiplyInTiles(Strided a, Strided b, Index depth, MatrixView c, double alpha, double beta);

}  // namespace sonde
