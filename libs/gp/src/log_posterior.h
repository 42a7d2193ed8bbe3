#pragma once

#include <vector>

#include "sonde/gp/internal/likelihood.h"
#include "sonde/gp/internal/observations.h"
#include "sonde/solvers/internal/box.h"

namespace sonde::gp {

// One for each input. Throws InputError for one that makes no sense.
std::vector<Parameter> LengthScaleParameters(const FitOptions& options, Index dimension);

// The logarithms of the parameters' start values and of their bounds. A fixed parameter's bounds are equal.
Vector StartLogarithms(const std::vector<Parameter>& parameters);
solvers::Box LogarithmicBounds(const std::vector<Parameter>& parameters);

// Returns `value` plus the log priors at these logarithms, and adds their slopes to `gradient`.
double AddLogPriors(const std::vector<Parameter>& parameters, const Vector& logs, double value,
                    Vector& gradient);

// A fit's objective, (log marginal likelihood + log priors) / n, as a function of the logarithms of the
// length scales, the output scale and the noise variance, in that order.
class LogPosterior {
 public:
  LogPosterior(const Observations& observations, const FitOptions& options);

  const std::vector<Parameter>& parameters() const { return parameters_; }

  static Vector Pack(const Hyperparameters& h);
  static Hyperparameters Unpack(const Vector& logs, double mean);

  struct Result {
    double value = 0;
    double mean = 0;
  };

  // An unset mean is the most likely one. The value is NaN where the covariance matrix is singular.
  Result Evaluate(const Vector& logs, std::optional<double> mean, Vector& gradient,
                  Matrix* curvature = nullptr);

 private:
  Likelihood likelihood_;
  double size_;
  std::vector<Parameter> parameters_;
};

}  // namespace sonde::gp
