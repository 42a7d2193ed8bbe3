#pragma once

#include "acquisition_state.h"

// The two ways in which global-local searches near the best point. Each adds at most `count` points to the
// batch. `all_ranked` holds the rows of the history that can be trusted, the best first.
namespace sonde::search {

// With more variables, the results that a local model can afford do not determine it.
inline constexpr Index kMostVariablesInTrustRegion = 50;

// Changes the numbers, by LogEI under models that are fitted to the nearest results. Needs a space without
// candidates. With d variables it adds nothing before there are 3 (d + 1) results, and never if the caller
// chose the model.
void StepInTrustRegion(const Evidence& evidence, const std::vector<Index>& all_ranked, Index count,
                       Batch& batch, Rng& rng);

// Changes one variable of `best`, to the value that the acquisition function rates highest. Among candidates
// that may be any variable; otherwise it is a discrete one.
void StepToNeighbors(const Evidence& evidence, const Vector& best, AcquisitionState& state, Index count,
                     Batch& batch);

}  // namespace sonde::search
