#pragma once

#include <memory>

#include "sonde/search/strategy.h"

// Methods for a task with examples that need no network. With one seed, they and CageBO share a start.
namespace sonde::cagebo {

// Feasible examples in random order.
std::unique_ptr<search::Strategy> MakeRandom(const search::Task& task,
                                             const search::StrategyOptions& options = {});

struct PoolLcbOptions {
  // The confidence bound lies sqrt(beta) standard deviations from the mean.
  double beta = 1;
};

// The feasible example with the best confidence bound.
std::unique_ptr<search::Strategy> MakePoolLcb(const search::Task& task,
                                              const search::StrategyOptions& strategy_options = {},
                                              const PoolLcbOptions& options = {});

struct AnnealingOptions {
  // In the output's units, and its factor after each step.
  double temperature = 1;
  double cooling = 0.8;
  // Unless the examples have a check and a random move, a step goes to one of this many nearest examples.
  Index neighbors = 10;
};

// Algorithm 2 of the CageBO paper, from the best point of the start.
std::unique_ptr<search::Strategy> MakeAnnealing(const search::Task& task,
                                                const search::StrategyOptions& strategy_options = {},
                                                const AnnealingOptions& options = {});

}  // namespace sonde::cagebo
