#pragma once

#include <memory>

#include "sonde/search/strategy.h"

namespace sonde::cagebo {

struct GraftOptions {
  // The most calls of the examples' check for each point that is suggested.
  Index max_checks = 50;
  // The new points that the model scores for each one that is suggested.
  Index proposals = 500;
  // Whether the model of categorical variables that share their labels has a trend in the labels' totals.
  bool totals = true;
};

// Optimisation under rules that are known only by a task's examples, without a network. Parts of examples are
// grafted onto good points, a model of the points ranks the results, and those that pass the check are
// grafted onto in turn. Without a check it is MakePoolLcb. docs/methods/hidden-rules.md describes it. Throws
// InputError for a task without examples, with constraints or with another goal than an optimum.
std::unique_ptr<search::Strategy> MakeGraft(const search::Task& task,
                                            const search::StrategyOptions& strategy_options = {},
                                            const GraftOptions& options = {});

}  // namespace sonde::cagebo
