#pragma once

#include "sonde/core/matrix.h"

// Dense algebra for symmetric and lower-triangular matrices. Eigen's heavy kernels are instantiated here,
// once, which keeps the rest of the build quick. Outputs must not overlap inputs.
namespace sonde {

using MatrixView = Eigen::Ref<Matrix>;
using ConstMatrixView = const Eigen::Ref<const Matrix>&;

// c = beta c + alpha a b, with a or b transposed as named. With beta = 0, c is not read.
void Multiply(ConstMatrixView a, ConstMatrixView b, MatrixView c, double alpha = 1, double beta = 0);
void MultiplyByTranspose(ConstMatrixView a, ConstMatrixView b, MatrixView c, double alpha = 1,
                         double beta = 0);
void MultiplyTransposeBy(ConstMatrixView a, ConstMatrixView b, MatrixView c, double alpha = 1,
                         double beta = 0);

// The lower triangle of c = c - a aᵀ. Entries above the diagonal may change too.
void SubtractGram(ConstMatrixView a, MatrixView c);

// The squared distance from each row of `a` to each row of `b`. With many columns it comes from a matrix
// product, whose error is proportional to the squared lengths of the rows: centre them first.
void SquaredDistances(ConstMatrixView a, ConstMatrixView b, MatrixView distances);

// Adds rows at the bottom. A matrix without rows takes on their width.
void AppendRows(Matrix& matrix, ConstMatrixView rows);

// Overwrites the lower triangle of a symmetric matrix with its Cholesky factor L, and leaves the strict
// upper triangle unspecified. Returns false if the matrix is not positive definite.
[[nodiscard]] bool CholeskyInPlace(MatrixView a);

// Writes the Cholesky factor of `a` + jitter I into the lower triangle of `factor` and returns the jitter:
// the first of 0, 1e-8, 1e-7, ..., 1e-3 times `scale` that works. Reads the lower triangle of `a` only.
// Throws NumericalError if none works or an entry is not finite.
double CholeskyWithJitter(ConstMatrixView a, MatrixView factor, double scale = 1);

// b = b L⁻ᵀ, which solves L v = bᵢ for every row bᵢ. Reads the lower triangle of `factor` only.
void SolveRowsInPlace(ConstMatrixView factor, MatrixView b);

// L⁻¹ b, L⁻ᵀ b and (L Lᵀ)⁻¹ b.
Vector SolveLower(ConstMatrixView factor, Vector b);
Vector SolveLowerTranspose(ConstMatrixView factor, Vector b);
Vector SolveCholesky(ConstMatrixView factor, Vector b);

// Writes (L Lᵀ)⁻¹ into the lower triangle of `inverse`. `scratch` has the same size and is overwritten.
void InvertCholesky(ConstMatrixView factor, MatrixView inverse, MatrixView scratch);

}  // namespace sonde
