#pragma once

#include <span>

#include "sonde/core/internal/linear_algebra.h"
#include "sonde/gp/gaussian_process.h"

// Kernels on inputs that have been divided by their length scales.
namespace sonde::gp {

// Turns squared distances r² into covariances k. Unless `slopes` is empty it receives g = -2 dk/dr², which
// is finite at 0 and gives every derivative: ∂k/∂x = -g (x - x') and ∂k/∂log ℓⱼ = g (xⱼ - x'ⱼ)².
void ApplyKernel(Kernel kernel, double output_scale, std::span<double> values, std::span<double> slopes = {});

// The covariance of each row of `a` with each row of `b`. Resizes `covariance` if need be.
void KernelMatrix(Kernel kernel, double output_scale, ConstMatrixView a, ConstMatrixView b,
                  Matrix& covariance);

// The covariances of one point with the rows of `centers`, which must outlive this object.
class KernelRow {
 public:
  KernelRow(Kernel kernel, double output_scale, const Matrix& centers, Vector point);

  const Vector& values() const { return values_; }
  // The gradient of weights · values with respect to the point.
  Vector Gradient(const Vector& weights) const;
  // Column j is the gradient of values[j].
  Matrix Jacobian() const;
  // The Hessian of weights · values.
  Matrix Hessian(const Vector& weights) const;

 private:
  Kernel kernel_;
  const Matrix& centers_;
  Vector point_;
  Vector values_;
  Vector slopes_;
};

// Σᵢ weightᵢ rowᵢᵀ rowᵢ.
Matrix WeightedOuterProducts(const Matrix& rows, const Vector& weights);

// `count` rows from the kernel's spectral density.
Matrix DrawFrequencies(Kernel kernel, Index count, Index dimension, Rng& rng);

}  // namespace sonde::gp
