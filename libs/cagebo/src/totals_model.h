#pragma once

#include <optional>

#include "sonde/gp/surrogate.h"
#include "totals.h"

namespace sonde::cagebo {

// A Gaussian process on the features whose trend is a quadratic c + g·t + a|t|² in the totals t. The items'
// weights are learned, and their uncertainty enters by linearisation. docs/methods/hidden-rules.md derives
// it.
class TotalsModel {
 public:
  // `losses` have a deviation of about 1. An unset noise is fitted. Throws NumericalError if the fit fails.
  TotalsModel(Totals totals, Matrix features, Vector losses, std::optional<double> noise_variance);

  gp::Marginals Predict(const Matrix& features) const;
  // As if these points had turned out as expected.
  void Believe(const Matrix& features);

  Vector weights() const { return parameters_.tail(totals_.items()); }

 private:
  // The trend at some points, linearised at the current parameters.
  struct Trend {
    Vector mean;      // Under the prior.
    Matrix slopes;    // By the totals.
    Matrix jacobian;  // By the parameters, in units of their prior deviations.
  };

  // The variances of what the trend leaves out, of the error in the totals and of the noise, and the number
  // of changed variables over which the first two are correlated.
  enum Scale { kResidual, kMisfit, kLength, kNoise };
  using Scales = Eigen::Array4d;
  class Kernel;

  Trend TrendAt(const Matrix& features) const;
  void StepScales(const Kernel& kernel, bool fits_noise);
  // Returns the log likelihood, up to a constant.
  double Solve(const Kernel& kernel, const Scales& scales);

  Totals totals_;
  Matrix features_;
  Vector losses_;
  // c, a, g and the weights.
  Vector parameters_, prior_mean_, prior_deviation_;
  Scales scales_, usual_scales_;
  Trend trend_;
  Matrix factor_;
  Vector coefficients_;
};

}  // namespace sonde::cagebo
