#pragma once

#include "sonde/gp/fit.h"
#include "sonde/repro/internal/trial.h"

// Whole optimisations. The setting `model` is `raw` (the authors'), `scaled` (the same on the unit cube with
// standardised outputs), `fixed` (Lam et al.'s) or `sonde` (the program's default).
namespace sonde::mlmc_paper {

// The authors' model, for inputs and outputs in their own units.
gp::FitOptions RawModel();

// Runs a method for `iterations` evaluations after `initial` uniform ones, or a Latin hypercube if `latin`.
// Metrics: `regret`, `nmse`, `gap` and `seconds`, the CPU time spent choosing so far, fits apart.
repro::TrialResult RunSearch(const repro::Trial& trial);

// The CPU time of one suggestion on the toy: `by_accuracy` with six observations, and `by_observations`.
repro::TrialResult TimeSuggestions(const repro::Trial& trial);

}  // namespace sonde::mlmc_paper
