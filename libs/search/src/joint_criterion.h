#pragma once

#include <memory>
#include <vector>

#include "sonde/search/internal/acquisition.h"

namespace sonde::search {

// The logarithm of what a point is worth, given independent normal beliefs about the z of each objective.
// Not for use by two threads at once.
class JointCriterion {
 public:
  struct Slopes {
    Vector by_mean;
    Vector by_deviation;
  };

  virtual ~JointCriterion() = default;
  // `slopes` may be null.
  virtual double Evaluate(const Vector& means, const Vector& deviations, Slopes* slopes) const = 0;
};

// Such a criterion plus the logarithms of some probabilities, as a function of the features. The criterion
// sees only the doubt that a few more readings would remove. Under noise some always remains, and would draw
// the search back to one point for ever.
class JointAcquisition final : public Function {
 public:
  // Without a criterion it is the probabilities alone.
  JointAcquisition(std::vector<std::shared_ptr<const gp::Posterior>> objectives,
                   std::shared_ptr<const JointCriterion> criterion, Acquisition probabilities)
      : objectives_(std::move(objectives)),
        criterion_(std::move(criterion)),
        probabilities_(std::move(probabilities)) {}

  Vector Values(const PointSet& points) const override;
  double ValueAndGradient(const Vector& point, Vector& gradient) const override;

  const std::vector<std::shared_ptr<const gp::Posterior>>& objectives() const { return objectives_; }
  // Without the probabilities, for these beliefs about the objectives.
  double CriterionAt(const Vector& means, const Vector& variances) const;

 private:
  std::vector<std::shared_ptr<const gp::Posterior>> objectives_;
  std::shared_ptr<const JointCriterion> criterion_;
  Acquisition probabilities_;
};

}  // namespace sonde::search
