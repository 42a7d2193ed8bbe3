#pragma once

#include <memory>

#include "sonde/search/strategy.h"

// The two-step look-ahead of lookahead.h without Monte Carlo: the fantasy is integrated out by quadrature,
// and the next step's expected improvement is in closed form. See docs/methods/lookahead.md.
namespace sonde::lookahead {

struct TwoStepOptions {
  // The points of the next step: 1 for 1EI+1EI, 2 for 1EI+2EI.
  Index next_points = 1;
  // How much the next step counts, in (0, 1]. At 1 a sure gain is as good later as now, and is put off.
  double discount = 0.9;
  // Quadrature nodes on each side of the outcome that equals the best value so far; at most 16.
  Index nodes = 4;
  // Points scored by expected improvement, at most 10,000, and local searches started from them.
  Index raw_samples = 256;
  Index starts = 8;
};

// Throws InputError for options out of range, and unless the goal is an optimum without constraints.
std::unique_ptr<search::Strategy> MakeTwoStep(const search::Task& task,
                                              const search::StrategyOptions& strategy_options = {},
                                              const TwoStepOptions& options = {});

}  // namespace sonde::lookahead
