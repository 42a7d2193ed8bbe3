#pragma once

#include <memory>

#include "sonde/gp/surrogate.h"

namespace sonde::gp {

enum class Kernel { kRbf, kMatern52 };

struct Hyperparameters {
  Vector length_scales;     // One for each input.
  double output_scale = 1;  // A variance.
  double noise_variance = 1e-4;
  double mean = 0;
};

enum class PathMethod {
  // A prior path of random features, corrected exactly at the data (Wilson et al. 2021).
  kMatheron,
  // Bayesian linear regression on random features (Rahimi and Recht 2007). It ignores the prior mean and
  // grows overconfident as the number of observations nears the number of features.
  kWeightSpace,
};

struct PathOptions {
  PathMethod method = PathMethod::kMatheron;
  // A path's cost is proportional to this, and the error of its covariance to the inverse square root.
  Index features = 1024;
};

struct ModelOptions {
  Kernel kernel = Kernel::kMatern52;
  // Whether the hyperparameters describe the values after they are given mean 0 and deviation 1.
  bool standardize = false;
  PathOptions paths;
};

// The exact posterior of a Gaussian process with a constant mean and given hyperparameters.
//
//   const GaussianProcess model(points, values, {.length_scales = Vector{{0.2, 0.5}}});
//   const auto [mean, variance] = model.Predict(new_points);
class GaussianProcess final : public Posterior {
 public:
  // Throws InputError for sizes that differ or numbers out of range, and NumericalError if even the
  // largest jitter leaves the covariance matrix singular. No observations at all give the prior.
  GaussianProcess(const Matrix& points, const Vector& values, const Hyperparameters& hyperparameters,
                  const ModelOptions& options = {});

  Vector Mean(const Matrix& points) const override;
  Marginals Predict(const Matrix& points) const override;
  MarginalWithGradient PredictWithGradient(const Vector& point) const override;
  Matrix Covariance(const Matrix& a, const Matrix& b) const override;
  Matrix CovarianceGradient(const Vector& point, const Matrix& others) const override;
  double noise_variance() const override;
  std::unique_ptr<Function> Sample(Rng& rng) const override;
  Matrix SampleValues(const PointSet& points, Index count, Rng& rng) const override;
  // O(n²) for each new point. The standardisation stays as it is.
  std::unique_ptr<Posterior> Condition(const Matrix& points, const Vector& values) const override;
  Marginals LeaveOneOut() const override;

  const Hyperparameters& hyperparameters() const;
  // What had to be added to the noise variance to factorise the covariance matrix; usually 0.
  double jitter() const;

  // Opaque outside this library.
  struct State;

 private:
  explicit GaussianProcess(std::shared_ptr<const State> state) : state_(std::move(state)) {}

  std::shared_ptr<const State> state_;
};

}  // namespace sonde::gp
