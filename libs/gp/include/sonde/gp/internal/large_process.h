#pragma once

#include <memory>

#include "sonde/gp/internal/observations.h"

// An approximate posterior whose time and memory grow in proportion to the observations.
// docs/methods/gaussian-processes.md describes the method.
namespace sonde::gp {

// The default model is exact up to this many observations.
inline constexpr Index kMostExactObservations = 2000;

struct LargeOptions {
  // The inducing points, which carry what all the observations say about the broad shape.
  Index inducing = 64;
  // Space is cut into cells of about this many observations.
  Index cell = 160;
  // Each cell's expert knows the detail from this many more, the nearest.
  Index neighbors = 640;
};

// `prior` is a belief without observations, with a constant mean and variance, and the noise. `length_scales`
// say which points are near each other.
std::shared_ptr<const Posterior> MakeLargeProcess(std::shared_ptr<const Posterior> prior,
                                                  const Vector& length_scales,
                                                  const Observations& observations,
                                                  const LargeOptions& options = {});

// The exact posterior for few observations, and that one for many. Values are never standardised.
std::shared_ptr<const Posterior> MakeProcessOfAnySize(const Observations& observations,
                                                      const Hyperparameters& hyperparameters,
                                                      const ModelOptions& options);

}  // namespace sonde::gp
