#include "joint_criterion.h"

#include <cmath>

#include "sonde/core/internal/normal.h"

namespace sonde::search {
namespace {

// The deviation by which a few more readings would move a mean, and its slope by the belief's variance.
ValueAndSlope LearnableDeviation(double variance, const gp::Posterior& posterior) {
  constexpr double kReadings = 4;
  const double total = variance + posterior.noise_variance() / kReadings;
  const double root = std::sqrt(total);
  return {variance / root, (1 - variance / (2 * total)) / root};
}

}  // namespace

Vector JointAcquisition::Values(const PointSet& points) const {
  Vector values = probabilities_.Values(points);
  if (!criterion_) return values;
  Matrix means(objectives_.size(), points.size());
  Matrix deviations(objectives_.size(), points.size());
  for (Index j = 0; j < means.rows(); ++j) {
    const auto [mean, variance] = objectives_[j]->Predict(points.points());
    means.row(j) = mean;
    for (Index i = 0; i < values.size(); ++i)
      deviations(j, i) = LearnableDeviation(variance[i], *objectives_[j]).value;
  }
  for (Index i = 0; i < values.size(); ++i)
    values[i] += criterion_->Evaluate(means.col(i), deviations.col(i), nullptr);
  return values;
}

double JointAcquisition::CriterionAt(const Vector& means, const Vector& variances) const {
  if (!criterion_) return 0;
  Vector deviations(variances.size());
  for (Index j = 0; j < variances.size(); ++j)
    deviations[j] = LearnableDeviation(variances[j], *objectives_[j]).value;
  return criterion_->Evaluate(means, deviations, nullptr);
}

double JointAcquisition::ValueAndGradient(const Vector& point, Vector& gradient) const {
  const double log_probability = probabilities_.ValueAndGradient(point, gradient);
  if (!criterion_) return log_probability;
  std::vector<gp::MarginalWithGradient> beliefs;
  beliefs.reserve(objectives_.size());
  Vector means(objectives_.size());
  Vector deviations(objectives_.size());
  for (Index j = 0; j < means.size(); ++j) {
    means[j] = beliefs.emplace_back(objectives_[j]->PredictWithGradient(point)).mean;
    deviations[j] = LearnableDeviation(beliefs[j].variance, *objectives_[j]).value;
  }
  JointCriterion::Slopes slopes;
  const double value = criterion_->Evaluate(means, deviations, &slopes);
  for (Index j = 0; j < means.size(); ++j) {
    gradient += slopes.by_mean[j] * beliefs[j].mean_gradient +
                slopes.by_deviation[j] * LearnableDeviation(beliefs[j].variance, *objectives_[j]).slope *
                    beliefs[j].variance_gradient;
  }
  return value + log_probability;
}

}  // namespace sonde::search
