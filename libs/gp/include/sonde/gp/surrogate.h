#pragma once

#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "sonde/core/function.h"
#include "sonde/core/matrix.h"
#include "sonde/core/random.h"

namespace sonde::gp {

struct Marginals {
  Vector mean;
  Vector variance;
};

struct MarginalWithGradient {
  double mean = 0;
  double variance = 0;
  Vector mean_gradient;
  Vector variance_gradient;
};

// A Gaussian belief about a function f, in the units of the values it was fitted to. Variances are those of
// f, without the noise, and are positive. It never changes, so threads may share it.
class Posterior {
 public:
  virtual ~Posterior() = default;

  virtual Vector Mean(const Matrix& points) const = 0;
  virtual Marginals Predict(const Matrix& points) const = 0;
  virtual MarginalWithGradient PredictWithGradient(const Vector& point) const = 0;

  // One row for each point of `a` and one column for each of `b`.
  virtual Matrix Covariance(const Matrix& a, const Matrix& b) const = 0;

  // Column j is the gradient, with respect to `point` alone, of its covariance with row j of `others`.
  virtual Matrix CovarianceGradient(const Vector& point, const Matrix& others) const = 0;

  // What an observation adds to the variance of f.
  virtual double noise_variance() const = 0;

  // A function drawn from this belief, which it may outlive.
  virtual std::unique_ptr<Function> Sample(Rng& rng) const = 0;

  // The values of `count` drawn functions, one a column. Each has the distribution of a Sample, but they
  // may share work, random features included.
  virtual Matrix SampleValues(const PointSet& points, Index count, Rng& rng) const;

  // The belief after these further observations, with the hyperparameters unchanged.
  virtual std::unique_ptr<Posterior> Condition(const Matrix& points, const Vector& values) const = 0;

  // For each observation, the belief about f at its point given only the others.
  virtual Marginals LeaveOneOut() const = 0;
};

struct FitRequest {
  // In the units of the values, squared. Unset leaves the noise to the surrogate.
  std::optional<double> noise_variance;
  // From the fit to an earlier part of the same data. One that does not suit is ignored.
  std::vector<double> warm_start;
};

struct FittedModel {
  std::shared_ptr<const Posterior> posterior;
  std::vector<double> warm_start;
  // The log density of the values under the model, hyperpriors included: it compares warps of one data set.
  // Unset if the model is so flexible that the comparison would mean nothing.
  std::optional<double> log_evidence;
  // Says so if the fit had to fall back on something simpler.
  std::optional<std::string> remark;
};

// A kind of model. A fit depends on its arguments alone.
class Surrogate {
 public:
  virtual ~Surrogate() = default;

  // Rows of `points` lie in or near the unit cube; `values` has an entry for each.
  // Throws InputError if the sizes differ or an entry is not finite.
  virtual FittedModel Fit(const Matrix& points, const Vector& values, const FitRequest& request) const = 0;
};

}  // namespace sonde::gp
