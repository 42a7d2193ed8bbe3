#pragma once

#include <string>

#include "sonde/report/internal/figure.h"
#include "sonde/repro/internal/results.h"

namespace sonde::cagebo_paper {

// The trial whose plan has the least variance.
const repro::TrialResult& BestTrial(const repro::Outcome& outcome);

// A map of the best plan of each arm, with its zones shaded by workload on one scale. All arms are on one
// problem. In Atlanta, the beats that differ from the base plan are marked.
report::Figure DrawPlans(const repro::Results& results, int columns);

}  // namespace sonde::cagebo_paper
