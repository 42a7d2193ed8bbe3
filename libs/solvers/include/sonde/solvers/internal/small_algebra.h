#pragma once

#include <span>

#include "sonde/core/internal/linear_algebra.h"

// Dense algebra for matrices that fit in the cache, which is up to about 200 rows. Unlike the routines of
// linear_algebra.h, these never repack their operands or allocate, and skip the unused half of a triangle.
// Outputs must not overlap inputs, unless said.
namespace sonde::solvers::small {

// c = a b.
void Multiply(ConstMatrixView a, ConstMatrixView b, MatrixView c);
// The same for a square `a` with zeros above its diagonal.
void MultiplyLower(ConstMatrixView a, ConstMatrixView b, MatrixView c);

// c -= a b.
void SubtractProduct(ConstMatrixView a, ConstMatrixView b, MatrixView c);

// c += a bᵀ, and c -= a bᵀ.
void AddByTranspose(ConstMatrixView a, ConstMatrixView b, MatrixView c);
void SubtractByTranspose(ConstMatrixView a, ConstMatrixView b, MatrixView c);

// The lower triangle of c = decay c + a aᵀ, and of c -= a aᵀ. Entries just above the diagonal change too.
void AddSquare(ConstMatrixView a, double decay, MatrixView c);
void SubtractSquare(ConstMatrixView a, MatrixView c);

// Writes the Cholesky factor of the lower triangle of `a` into that of `factor`, which may be `a`. Zeros
// above the diagonal stay. The square of each diagonal entry is raised to its `least_pivots`, if they are
// given. If `a` is not positive definite, a diagonal entry is 0 or NaN.
void Cholesky(ConstMatrixView a, MatrixView factor, std::span<const double> least_pivots = {});

// b = b L⁻ᵀ. Reads the lower triangle of `factor` only.
void SolveRows(ConstMatrixView factor, MatrixView b);

// b = b L⁻¹. Reads the lower triangle of `factor` only.
void SolveRowsBackwards(ConstMatrixView factor, MatrixView b);

// b = (L Lᵀ)⁻¹ b. Reads the lower triangle of `factor` only.
void SolveCholesky(ConstMatrixView factor, std::span<double> b);

}  // namespace sonde::solvers::small
