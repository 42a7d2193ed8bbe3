#pragma once

#include <algorithm>
#include <vector>

#include "sonde/gp/internal/likelihood.h"
#include "sonde/gp/internal/observations.h"
#include "sonde/solvers/internal/box.h"

namespace sonde::gp {

// A fit's objective, (log marginal likelihood + log priors) / n, as a function of the logarithms of the
// length scales, the output scale and the noise variance, in that order.
class LogPosterior {
 public:
  LogPosterior(const Observations& observations, const FitOptions& options);

  // One property of each hyperparameter.
  template <typename Property>
  Vector Collect(Property property) const {
    Vector collected(parameters_.size());
    std::ranges::transform(parameters_, collected.begin(), property);
    return collected;
  }

  // The bounds of the logarithms. A fixed hyperparameter's are equal.
  solvers::Box Bounds() const;

  static Vector Pack(const Hyperparameters& h);
  static Hyperparameters Unpack(const Vector& logs, double mean);

  struct Result {
    double value = 0;
    double mean = 0;
  };

  // An unset mean is the most likely one. The value is NaN where the covariance matrix is singular.
  Result Evaluate(const Vector& logs, std::optional<double> mean, Vector& gradient);

 private:
  Likelihood likelihood_;
  double size_;
  std::vector<Parameter> parameters_;
};

}  // namespace sonde::gp
