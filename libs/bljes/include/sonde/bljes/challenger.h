#pragma once

#include <memory>

#include "sonde/search/strategy.h"

namespace sonde::bljes {

struct ChallengerOptions {
  // The number of drawn bilevel problems. More find rarer objections to the answer, at a cost in proportion.
  Index samples = 32;
  // In a space too large to list, each step pairs this many new choices of the leader, from 4 to 350, with up
  // to twice as many of the follower.
  Index choices = 64;
};

// Bilevel optimisation in which drawn problems challenge the answer, which is the solution of the posterior
// means. Evaluations go in turn to the answer and to the point that best settles the disputes. Unless
// `strategy_options` has a surrogate, the evidence chooses a kernel and a warp for each output.
std::unique_ptr<search::Strategy> MakeChallenger(const search::Task& task,
                                                 const search::StrategyOptions& strategy_options = {},
                                                 const ChallengerOptions& options = {});

}  // namespace sonde::bljes
