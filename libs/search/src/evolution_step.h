#pragma once

#include "acquisition_state.h"

namespace sonde::search {

// Whether global-local fills this batch by StepByEvolution: it is large, and there are too many numbers for a
// trust region.
bool SuitsEvolution(const Space& space, const Batch& batch);

// Fills as much of the batch as it can with one generation of an evolution strategy, which needs no model.
// `ranking` holds the rows of the history that can be trusted, the best first.
void StepByEvolution(const Evidence& evidence, const std::vector<Index>& ranking, Batch& batch, Rng& rng);

}  // namespace sonde::search
