#pragma once

#include "sonde/core/random.h"
#include "sonde/search/internal/batch.h"

namespace sonde::search {

// The variables that are not fixed. Each letter of a sequence counts as one.
Index CountFreeVariables(const Space& space);

struct FillOptions {
  // Whether safe points are preferred.
  bool avoid_failures = false;
  // Whether the sequence is shifted, wrapping round, so that its first point is the centre.
  bool starts_at_center = false;
};

// Adds up to `count` new points from the run's Sobol sequence, beginning at its point number `first`. In a
// space with candidates it takes the nearest to each.
void FillSpace(const Space& space, Index first, Index count, const FillOptions& options, const Rng& run,
               Batch& batch);

}  // namespace sonde::search
