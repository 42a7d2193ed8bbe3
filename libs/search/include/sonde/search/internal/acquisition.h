#pragma once

#include <functional>
#include <memory>
#include <optional>
#include <vector>

#include "sonde/core/function.h"
#include "sonde/gp/surrogate.h"

namespace sonde::search {

struct Score {
  double value = 0;
  double by_mean = 0;  // The derivatives of the value.
  double by_deviation = 0;
};

// What a point is worth, given the mean and the standard deviation of an output there.
using Criterion = std::function<Score(double mean, double deviation)>;

// log E[max(0, f - best)] (Ament et al. 2023), which keeps a useful gradient where the expectation
// underflows.
Criterion LogExpectedImprovement(double best);
// log P(lower <= f <= upper). Either end may be infinite.
Criterion LogProbabilityWithin(double lower, double upper);
// mean + sqrt(beta) deviation.
Criterion UpperConfidenceBound(double beta);

// A sum of criteria of independent outputs, as a function of the features.
class Acquisition final : public Function {
 public:
  struct Term {
    std::shared_ptr<const gp::Posterior> posterior;
    Criterion criterion;
    // If set, the criterion is given another deviation: that of the change which a few more noisy readings
    // would make to the lead of the mean over the mean at these features. Expected improvement then becomes
    // the knowledge gradient of the choice between the two points. Without noise it stays as it is.
    std::optional<Vector> rival;
  };

  // `exponentiate` turns a sum of logarithms back into the product.
  explicit Acquisition(std::vector<Term> terms, bool exponentiate = false)
      : terms_(std::move(terms)), exponentiate_(exponentiate) {}

  Vector Values(const PointSet& points) const override;
  double ValueAndGradient(const Vector& point, Vector& gradient) const override;

 private:
  std::vector<Term> terms_;
  bool exponentiate_;
};

Vector Apply(const Criterion& criterion, const Vector& mean, const Vector& variance);

// E[max(0, max f(x₁ ... x_q) - best)] over fixed base samples, a row of q standard normals each. Its argument
// is the q points' features end to end.
class BatchImprovement final : public Function {
 public:
  BatchImprovement(std::shared_ptr<const gp::Posterior> posterior, double best, Matrix base_samples)
      : posterior_(std::move(posterior)), best_(best), base_samples_(std::move(base_samples)) {}

  Vector Values(const PointSet& points) const override;
  double ValueAndGradient(const Vector& point, Vector& gradient) const override;

 private:
  double Evaluate(const Vector& point, Vector* gradient) const;

  std::shared_ptr<const gp::Posterior> posterior_;
  double best_;
  Matrix base_samples_;
};

}  // namespace sonde::search
