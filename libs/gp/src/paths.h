#pragma once

#include "sonde/gp/gaussian_process.h"

namespace sonde::gp {

std::unique_ptr<Function> DrawPath(std::shared_ptr<const GaussianProcess::State> state, Rng& rng);

// Matheron paths, one a column. They share the kernel's values and, off a grid, their frequencies.
Matrix DrawPathValues(const GaussianProcess::State& state, const PointSet& points, Index count, Rng& rng);

}  // namespace sonde::gp
