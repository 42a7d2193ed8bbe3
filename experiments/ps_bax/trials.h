#pragma once

#include "sonde/repro/internal/trial.h"

namespace sonde::ps_bax {

// Runs a method on one of problems.h, with the settings `iterations`, `batch_size` and `repeats`, and scores
// it after each iteration or, with the setting `score_every`, less often. Metrics: the problem's own from
// step 0, and `fit_seconds` and `choice_seconds` from step 1. Arrays: `points`, all that were evaluated, one
// after another; `estimate`, the last answer's candidate rows.
repro::TrialResult RunSearch(const repro::Trial& trial);

// One step of PS-BAX on the one-dimensional level set of Figure 1.
// Metrics, at step 1: `chosen_variance`, `largest_variance_in_set`, and `chosen_in_set`, which is 1 or 0.
// Arrays: `x`, and over it `f`, `mean`, `variance` and `draw`; `set`, the positions in x of the draw's target
// set; `data_x` and `data_y`; and, with one entry each, `threshold` and `chosen`.
repro::TrialResult RunOneStep(const repro::Trial& trial);

}  // namespace sonde::ps_bax
