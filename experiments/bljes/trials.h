#pragma once

#include <string>

#include "sonde/repro/internal/trial.h"

namespace sonde::bljes_paper {

inline constexpr int kInitialPoints = 5;

// The problem whose objectives are drawn, in each trial, from the prior with these length scales.
std::string GpPriorName(double leader_length, double follower_length);

// Runs a method with the settings `iterations`, `noise` and `continuous`. It may also have `grid`, the
// number of values of each variable, and `model`: "paper", or "own" for sonde's default.
// Metrics: `regret` from step 0, `seconds` from step 1, and `answer_regret` at the last.
repro::TrialResult RunSearch(const repro::Trial& trial);

// The same, and for a grid in two variables the arrays `f` and `g` over it, `replies` and `optimum` as its
// rows, and `points`, all that were evaluated, one after another.
repro::TrialResult RunSearchWithMaps(const repro::Trial& trial);

}  // namespace sonde::bljes_paper
