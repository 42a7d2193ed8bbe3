#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "sonde/gp/fit.h"

// Gaussian processes on observations that are not all equally noisy.
namespace sonde::gp {

struct Observations {
  Index size() const { return values.size(); }
  Observations Rows(const std::vector<Index>& rows) const;
  Vector NoiseFactors() const { return noise_factors.size() > 0 ? noise_factors : Vector::Ones(size()); }

  Matrix points;
  Vector values;
  // Each observation's noise variance, as a multiple of the hyperparameter. Empty means 1 for all.
  Vector noise_factors;
};

GaussianProcess MakeProcess(const Observations& observations, const Hyperparameters& hyperparameters,
                            const ModelOptions& options);

FitSummary FitHyperparameters(const Observations& observations, const FitOptions& options,
                              const std::optional<Hyperparameters>& start = std::nullopt);

// The belief once f itself, without noise, is known to take these values. A surrogate from outside
// this library takes them as ordinary observations.
std::unique_ptr<Posterior> ConditionExactly(const Posterior& posterior, const Matrix& points,
                                            const Vector& values);

// The numbers 0, ..., size - 1 without `rows`, which must be in order.
std::vector<Index> RowsOtherThan(const std::vector<Index>& rows, Index size);

// At most `count` of the numbers 0, ..., size - 1, in order, in a random choice that depends on `size` alone.
std::vector<Index> RowsToFit(Index size, Index count);

}  // namespace sonde::gp
