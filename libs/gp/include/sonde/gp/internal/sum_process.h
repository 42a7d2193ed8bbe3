#pragma once

#include <memory>
#include <optional>

#include "sonde/gp/internal/observations.h"

// A Gaussian process whose kernel is a sum. Beside the usual term in all inputs together it may have an
// additive term and a quadratic trend. The fit decides how much each of them explains.
namespace sonde::gp {

struct SumOptions {
  // The kernel of the joint and the additive term, and the priors and limits. Values are never standardised.
  FitOptions fit;
  // Adds the mean of one kernel for each input, each with a length scale of its own.
  bool has_additive_term = false;
  // Adds (1 + x·x')², the kernel of a random quadratic function.
  bool has_quadratic_trend = false;
};

struct SumFit {
  // The posterior. Its constant mean is the most likely one.
  std::shared_ptr<const Posterior> MakeProcess() const;

  Observations observations;
  SumOptions options;
  // The logarithms of the hyperparameters.
  Vector logs;
  // (log marginal likelihood + log priors) / n. Minus infinity if the fit failed, and `logs` is its start.
  double objective = -HUGE_VAL;
};

// `start` is the `logs` of an earlier fit. One of another size is ignored.
SumFit FitSum(Observations observations, const SumOptions& options, const Vector& start = {});

}  // namespace sonde::gp
