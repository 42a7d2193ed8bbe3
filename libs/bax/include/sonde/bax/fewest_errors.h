#pragma once

#include <memory>

#include "sonde/search/strategy.h"

namespace sonde::bax {

struct FewestErrorsOptions {
  // Errors are counted on a weighted sample of about this many candidates, and the gain is computed for
  // another of half the size. Time and memory grow with the square.
  Index sample_size = 384;
  // On the smaller side of the threshold, deviations are widened by the root of the ratio of the sides'
  // sizes, but by no more than this. That finds holes in a set; 1 turns it off.
  double caution = 3;
};

// For level sets, regions and the top k: evaluates where the fewest candidates are expected to be left on the
// wrong side of the threshold, under a belief with heavier tails than the model's. docs/methods/sets.md
// derives it.
std::unique_ptr<search::Strategy> MakeFewestErrors(const search::Task& task,
                                                   const search::StrategyOptions& strategy_options = {},
                                                   const FewestErrorsOptions& options = {});

}  // namespace sonde::bax
