#pragma once

#include "sonde/repro/internal/trial.h"

// The problems are smd1 to smd12, with `size` variables at each level, mec and mec-elastic, and those of
// other_problems.h.
namespace sonde::go_paper {

// One run of a method, whose name contains that of its algorithm.
repro::TrialResult Optimize(const repro::Trial& trial);

// One grouping, compared with the true groups.
repro::TrialResult Detect(const repro::Trial& trial);

}  // namespace sonde::go_paper
