#pragma once

#include <functional>
#include <memory>

#include "sonde/lookahead/internal/planner.h"

namespace sonde::lookahead {

// The features of the next point, or of several end to end. `tried` counts those handed out so far.
using Plan = std::function<Vector(Situation situation, Index tried, Rng& rng)>;

// The strategy that follows a plan in any space. Its regions hold about `raw_samples` points, the maximisers
// of expected improvement first. Awaited points count as having turned out as expected, and a point that may
// not be suggested gives way to the nearest that may.
std::unique_ptr<search::Strategy> MakePlanningStrategy(const search::Task& task,
                                                       const search::StrategyOptions& options,
                                                       Index raw_samples, Plan plan);

}  // namespace sonde::lookahead
