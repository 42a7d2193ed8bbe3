#pragma once

#include <memory>

#include "network.h"
#include "sonde/gp/internal/data.h"
#include "sonde/gp/surrogate.h"

namespace sonde::neural {

// Bayesian linear regression on a network's features: f(x) = c + wᵀφ(x) in standardised units, with
// w ~ N(P⁻¹Φᵀr/σ², P⁻¹) and P = I/v + ΦᵀΦ/σ². Its draws are exact.
class FeaturePosterior final : public gp::Posterior {
 public:
  // The prior. `noise` is σ², in standardised units.
  FeaturePosterior(std::shared_ptr<const Network> network, double noise, gp::Standardization standardization);

  Vector Mean(const Matrix& points) const override;
  gp::Marginals Predict(const Matrix& points) const override;
  gp::MarginalWithGradient PredictWithGradient(const Vector& point) const override;
  Matrix Covariance(const Matrix& a, const Matrix& b) const override;
  Matrix CovarianceGradient(const Vector& point, const Matrix& others) const override;
  double noise_variance() const override { return standardization_.scale * standardization_.scale * noise_; }
  std::unique_ptr<Function> Sample(Rng& rng) const override;
  Matrix SampleValues(const PointSet& points, Index count, Rng& rng) const override;
  std::unique_ptr<gp::Posterior> Condition(const Matrix& points, const Vector& values) const override;
  gp::Marginals LeaveOneOut() const override;

 private:
  void Solve();
  double Intercept() const;
  // Rows of features times a root of the weights' covariance, so that their products are covariances.
  Matrix Whiten(Matrix features) const;
  gp::Marginals MarginalsOf(const Matrix& features) const;
  Vector DrawWeights(Rng& rng) const;

  std::shared_ptr<const Network> network_;
  double noise_;
  gp::Standardization standardization_;
  Matrix features_;
  Vector values_;
  Matrix factor_;   // Of P.
  Vector weights_;  // Their mean, in the values' units.
};

}  // namespace sonde::neural
