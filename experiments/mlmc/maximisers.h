#pragma once

#include "sonde/repro/internal/trial.h"

namespace sonde::mlmc_paper {

// One suggestion, against the true maximiser of the two-step value with `points_ahead` in the second step.
// The observations are `initial` uniform ones and a random number, up to `iterations`, by LogEI; or, if
// `authors_points` is set, the toy's six. The method `reference` finds the true maximiser again, from other
// random numbers.
//
// Metrics: `error`, the squared distance in the unit cube; `loss`, the true maximiser's value less the
// point's, as a share of the larger; and `seconds`, the CPU time of the whole suggestion but for the fit.
repro::TrialResult LocateMaximiser(const repro::Trial& trial);

}  // namespace sonde::mlmc_paper
