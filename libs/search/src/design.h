#pragma once

#include "sonde/core/random.h"
#include "sonde/search/internal/batch.h"

namespace sonde::search {

// Adds up to `count` new points from the run's Sobol sequence, beginning at its point number `first`. In a
// space with candidates it takes the nearest to each. Prefers safe points if told to.
void FillSpace(const Space& space, Index first, Index count, bool avoid_failures, const Rng& run,
               Batch& batch);

}  // namespace sonde::search
