#pragma once

#include <optional>

#include "sonde/gp/fit.h"

namespace sonde::search {

// The Gaussian process of a strategy that is given no surrogate; docs/gaussian-processes.md lists its priors.
gp::FitOptions DefaultFitOptions(Index features);

struct Warp {
  Vector values;
  // The sum of the logarithms of the warp's slopes, which makes likelihoods comparable.
  double log_jacobian = 0;
};

// -log(knee + best - z), where the knee is the gap from the best value down to the median. It keeps the
// detail among good values and shrinks the differences among bad ones, and a penalty such as 1e20 ends up
// just below the rest. Nothing if the knee is 0.
std::optional<Warp> CompressBadValues(const Vector& values);

}  // namespace sonde::search
