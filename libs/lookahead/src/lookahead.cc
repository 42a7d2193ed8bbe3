#include "sonde/lookahead/lookahead.h"

#include "planning.h"
#include "sonde/lookahead/internal/estimators.h"

namespace sonde::lookahead {

std::unique_ptr<search::Strategy> MakeLookahead(const search::Task& task,
                                                const search::StrategyOptions& strategy_options,
                                                const LookaheadOptions& options) {
  CheckOptions(options, task.space.feature_count());
  return MakePlanningStrategy(task, strategy_options, options.raw_samples,
                              [options](Situation situation, Index tried, Rng& rng) {
                                Planner planner(std::move(situation), {.starts = options.starts});
                                return EstimateMaximum(planner, options, rng.Stream("plan", tried)).maximum.x;
                              });
}

}  // namespace sonde::lookahead
