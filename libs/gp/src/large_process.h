#pragma once

#include "experts.h"

namespace sonde::gp {

// The posterior of MakeLargeProcess, in the terms of experts.h. Within a cell it is the exact posterior under
// that approximation. Across cells, only u is shared, so the mean may jump a little at their borders.
class LargeProcess final : public Posterior {
 public:
  explicit LargeProcess(std::shared_ptr<const Experts> experts) : experts_(std::move(experts)) {}

  Vector Mean(const Matrix& points) const override;
  Marginals Predict(const Matrix& points) const override;
  MarginalWithGradient PredictWithGradient(const Vector& point) const override;
  Matrix Covariance(const Matrix& a, const Matrix& b) const override;
  Matrix CovarianceGradient(const Vector& point, const Matrix& others) const override;
  double noise_variance() const override { return experts_->backbone().prior->noise_variance(); }
  std::unique_ptr<Function> Sample(Rng& rng) const override;
  Matrix SampleValues(const PointSet& points, Index count, Rng& rng) const override;
  std::unique_ptr<Posterior> Condition(const Matrix& points, const Vector& values) const override;
  // For the observations that it was made with.
  Marginals LeaveOneOut() const override;

  // LeaveOneOut for the observations in the cells of these points, at the cost of those cells. The others get
  // NaN.
  Marginals LeaveOneOutAround(const Matrix& points) const;
  // Condition, for observations with this noise variance.
  std::unique_ptr<Posterior> Extend(const Matrix& points, const Vector& values, double noise) const;

 private:
  Marginals LeaveOneOutIn(const std::vector<Index>& cells) const;
  std::shared_ptr<const Experts> experts_;
};

}  // namespace sonde::gp
