#pragma once

#include <vector>

#include "sonde/gp/gaussian_process.h"

// Shortcuts for callers that predict a great deal. A surrogate other than the Gaussian process takes the
// plain way.
namespace sonde::gp {

// A belief about a fixed list of points, for a caller that needs many covariances among them. A Gaussian
// process solves for each point once, if memory allows. The posterior and the points must outlive it.
class Joint {
 public:
  Joint(const Posterior& posterior, const Matrix& points);

  const Vector& mean() const { return marginals_.mean; }
  const Vector& variance() const { return marginals_.variance; }

  // Between these rows of the points and those.
  Matrix Covariance(const std::vector<Index>& these, const std::vector<Index>& those) const;

 private:
  const Posterior& posterior_;
  const Matrix& points_;
  Marginals marginals_;
  const GaussianProcess::State* state_ = nullptr;
  Matrix whitened_;  // A column for each point.
};

// The exact means, and upper bounds on the variances that cost a sixteenth as much.
Marginals PredictRoughly(const Posterior& posterior, const Matrix& points);

// In O(n d), where the variance would take O(n²).
double MeanAndGradient(const Posterior& posterior, const Vector& point, Vector& gradient);

}  // namespace sonde::gp
