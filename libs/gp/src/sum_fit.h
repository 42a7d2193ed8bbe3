#pragma once

#include "sonde/solvers/internal/box.h"
#include "sum_kernel.h"

namespace sonde::gp {

// The objective of FitSum as a function of the logarithms of the hyperparameters. The arguments of the
// constructor must outlive it.
class SumLogPosterior {
 public:
  SumLogPosterior(const Observations& observations, const SumOptions& options);

  Vector Start() const;
  solvers::Box Bounds() const;
  // NaN where the covariance matrix is singular.
  double Evaluate(const Vector& logs, Vector& gradient);

 private:
  double LogLikelihood(const SumKernel& kernel, Vector& gradient);

  const Observations& observations_;
  const SumOptions& options_;
  std::vector<Parameter> parameters_;
  Vector noise_factors_;
  // For each part of the kernel.
  std::vector<Matrix> covariances_;
  std::vector<Matrix> slopes_;
  Matrix factor_;
  Matrix inverse_;
  Matrix scratch_;
};

}  // namespace sonde::gp
