#pragma once

#include <memory>
#include <vector>

#include "sonde/gp/surrogate.h"

namespace sonde::search {

// Variances over a pool of points as some of them are picked: a pivoted Cholesky factorisation of their
// covariance. Only where the picks are matters, not what they will turn out to be.
class PivotedVariance {
 public:
  explicit PivotedVariance(Vector variance) : variance_(std::move(variance)) {}

  const Vector& variance() const { return variance_; }

  // `covariance` is that of the pool with the pick, before any pick. `noise` is that of observing it.
  void Pick(Index row, Vector covariance, double noise);

 private:
  Vector variance_;
  std::vector<Vector> columns_;
};

// The same, for a posterior over a pool. `features` must outlive it.
class PoolBelief {
 public:
  PoolBelief(const std::shared_ptr<const gp::Posterior>& posterior, const Matrix& features);

  const Vector& mean() const { return mean_; }
  const Vector& variance() const { return pivoted_.variance(); }

  void Pick(Index row, bool with_noise);

 private:
  PoolBelief(std::shared_ptr<const gp::Posterior> posterior, const Matrix& features, gp::Marginals marginals);

  std::shared_ptr<const gp::Posterior> posterior_;
  const Matrix& features_;
  Vector mean_;
  PivotedVariance pivoted_;
};

}  // namespace sonde::search
