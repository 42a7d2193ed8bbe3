#pragma once

#include "sum_kernel.h"

namespace sonde::gp {

// The exact posterior under a SumKernel, with the most likely constant mean.
class SumPosterior final : public Posterior {
 public:
  SumPosterior(SumKernel kernel, const Observations& observations);

  // The same belief before any observation, with the mean that those made most likely.
  std::shared_ptr<const Posterior> Prior() const;

  Vector Mean(const Matrix& points) const override;
  Marginals Predict(const Matrix& points) const override;
  MarginalWithGradient PredictWithGradient(const Vector& point) const override;
  Matrix Covariance(const Matrix& a, const Matrix& b) const override;
  Matrix CovarianceGradient(const Vector& point, const Matrix& others) const override;
  double noise_variance() const override { return kernel_.noise_variance + jitter_; }
  std::unique_ptr<Function> Sample(Rng& rng) const override;
  Matrix SampleValues(const PointSet& points, Index count, Rng& rng) const override;
  std::unique_ptr<Posterior> Condition(const Matrix& points, const Vector& values) const override;
  Marginals LeaveOneOut() const override;

  // Condition, for observations with this noise variance.
  std::unique_ptr<Posterior> Extend(const Matrix& points, const Vector& values, double noise) const;

 private:
  class Path;

  void Factorize();
  // k(x, X) L⁻ᵀ for each row x.
  Matrix Whiten(ConstMatrixView points) const;
  // values += k(x, X) coefficients, for each row x of `points`.
  void AddExpansion(const Matrix& points, ConstMatrixView coefficients, MatrixView values) const;
  // Matheron's rule: the coefficients of the expansion that turns a prior path into a posterior one.
  Vector Correction(const Vector& prior_values, Rng& rng) const;

  SumKernel kernel_;
  Matrix points_;
  Vector values_;
  Vector noises_;
  double mean_ = 0;
  double jitter_ = 0;
  Matrix factor_;   // L, with L Lᵀ = k(X, X) + diag(noises).
  Vector weights_;  // (L Lᵀ)⁻¹ (values - mean).
};

}  // namespace sonde::gp
