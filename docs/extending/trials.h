#pragma once

#include "sonde/repro/internal/trial.h"

// Maximises two hills on a grid, by "greedy" or any of sonde's methods. Takes the setting `budget`, and
// records `regret`.
sonde::repro::TrialResult ClimbHills(const sonde::repro::Trial& trial);
