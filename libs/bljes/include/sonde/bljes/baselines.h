#pragma once

#include <memory>
#include <optional>

#include "sonde/search/strategy.h"

// Other ways to choose the points of a bilevel search. They answer as BLJES does.
namespace sonde::bljes {

struct BilboOptions {
  // Confidence bounds lie sqrt(beta) standard deviations from the mean. Unset follows the schedule of the
  // regret bound, at a risk of 0.1, which explores far more.
  std::optional<double> beta;
  // With real variables, each level has this many fixed choices.
  Index points_per_level = 100;
};

// A reconstruction of BILBO (Chew, Nguyen and Low, ICML 2025): evaluates the point with the best upper bound
// for the leader, among those that may be feasible and may be the follower's reply.
std::unique_ptr<search::Strategy> MakeBilbo(const search::Task& task,
                                            const search::StrategyOptions& strategy_options = {},
                                            const BilboOptions& options = {});

// Uniform points. If decoupled, the levels take turns.
std::unique_ptr<search::Strategy> MakeRandom(const search::Task& task,
                                             const search::StrategyOptions& options = {});

}  // namespace sonde::bljes
