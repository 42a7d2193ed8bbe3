#pragma once

#include <memory>

#include "sonde/gp/surrogate.h"

namespace sonde::bljes {

// An increasing map of the real line onto itself that keeps `low` and `high`. Between them it is an
// exponential or a logarithm, whose slope grows by the factor exp(bend), and outside it goes on straight.
struct Warp {
  enum class Shape { kExponential, kLogarithm };

  struct Derivatives {
    double value = 0;
    double slope = 1;
    double curvature = 0;
  };
  Derivatives At(double y) const;

  Warp Inverse() const;

  Shape shape = Shape::kExponential;
  double bend = 0;
  double low = 0;
  double high = 1;
};

// The belief about a function whose warp is believed to be `latent`. It is the warp's inverse taken to first
// order about the latent mean, so its mean is really a median. A caller that only compares values of the
// function does better to use the latent belief, which is exact.
class WarpedPosterior final : public gp::Posterior {
 public:
  WarpedPosterior(std::shared_ptr<const gp::Posterior> latent, const Warp& warp, double noise_variance)
      : latent_(std::move(latent)), warp_(warp), inverse_(warp.Inverse()), noise_variance_(noise_variance) {}

  const std::shared_ptr<const gp::Posterior>& latent() const { return latent_; }
  const Warp& warp() const { return warp_; }

  Vector Mean(const Matrix& points) const override;
  gp::Marginals Predict(const Matrix& points) const override;
  gp::MarginalWithGradient PredictWithGradient(const Vector& point) const override;
  Matrix Covariance(const Matrix& a, const Matrix& b) const override;
  Matrix CovarianceGradient(const Vector& point, const Matrix& others) const override;
  double noise_variance() const override { return noise_variance_; }
  std::unique_ptr<Function> Sample(Rng& rng) const override;
  std::unique_ptr<gp::Posterior> Condition(const Matrix& points, const Vector& values) const override;
  gp::Marginals LeaveOneOut() const override;

 private:
  gp::Marginals Unwarp(const gp::Marginals& latent) const;

  std::shared_ptr<const gp::Posterior> latent_;
  Warp warp_;
  Warp inverse_;
  double noise_variance_;
};

Vector ValuesOf(const Warp& warp, const Vector& y);
Vector SlopesOf(const Warp& warp, const Vector& y);

}  // namespace sonde::bljes
