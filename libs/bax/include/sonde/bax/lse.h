#pragma once

#include <memory>

#include "sonde/search/strategy.h"

namespace sonde::bax {

struct LseOptions {
  // Intervals reach this many standard deviations to either side of the mean.
  double width = 3;
  // ε, in the output's units: a point is classified once its interval is within this of one side.
  double accuracy = 0;
};

// LSE (Gotovos, Casati, Hitz and Krause, IJCAI 2013), for level sets: keeps a shrinking interval for every
// candidate, and evaluates the unclassified one whose interval straddles the threshold most. Classes are
// permanent, so an overconfident early model does lasting harm. When all are classified, it goes by the
// current intervals alone. The answer comes from the posterior mean, not from the classes.
std::unique_ptr<search::Strategy> MakeLse(const search::Task& task,
                                          const search::StrategyOptions& strategy_options = {},
                                          const LseOptions& options = {});

}  // namespace sonde::bax
