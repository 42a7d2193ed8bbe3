#pragma once

#include <vector>

#include "sonde/core/matrix.h"
#include "sonde/core/random.h"

// Which of many scored points deserve a local search.
namespace sonde::solvers {

// The positions of the `count` largest values, largest first. Ties go to the lowest position, NaN is last.
std::vector<Index> Largest(const Vector& values, Index count);

// The best point and `count` - 1 others, drawn without replacement with weights exp(standardised value), as
// BoTorch does. Points whose values are not finite are never drawn.
std::vector<Index> DrawStarts(const Vector& values, Index count, Rng& rng);

}  // namespace sonde::solvers
