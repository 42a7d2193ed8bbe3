#pragma once

#include <memory>
#include <optional>

#include "sonde/search/strategy.h"

// Look-ahead Bayesian optimisation by multilevel Monte Carlo (Yang et al. 2024). See
// docs/methods/lookahead.md.
namespace sonde::lookahead {

// The points of each step, and how the last step's expected improvement is found.
enum class Variant {
  kOneOne,       // 1EI+1EI, from samples.
  kOneOneExact,  // 1EI+1EI in closed form: 2-OPT of Wu and Frazier (2019).
  kOneTwo,       // 1EI+2EI.
  kTwoTwo,       // 2EI+2EI, which suggests pairs.
  kThreeStep,    // Three steps of one point.
};

enum class Estimator {
  kMultilevel,       // Corrects the maximiser of a cheap estimate, level by level (equation 9).
  kMultilevelValue,  // Corrects the cheap estimate itself, and maximises the sum (section 4.2).
  kNested,           // Nested Monte Carlo (equation 3).
};

// How the local maximisers of the levels are paired.
enum class Matching {
  kLocal,     // Each level climbs from the one before. Only level 0 searches the whole space.
  kPoint,     // Each level searches, and gives its maximiser nearest to that of the one before.
  kForward,   // The same from every maximiser of level 0; the best estimated value wins.
  kBackward,  // The same from every maximiser of the finest level.
};

// How many samples each level gets.
enum class Allocation {
  kPractical,  // That of the authors' code, for increments whose variance falls as M^-1.5.
  kTheorem,    // That of Theorem 1, for M^-1. It costs about ten times as much.
};

struct LookaheadOptions {
  Variant variant = Variant::kOneTwo;
  Estimator estimator = Estimator::kMultilevel;
  // The paper's ε, from which the numbers of samples follow. Halving it takes four times as long.
  double accuracy = 0.2;
  Allocation allocation = Allocation::kPractical;
  Matching matching = Matching::kLocal;
  // Whether a coarse term averages the maxima of both halves of the samples (equation 12), or takes the
  // first half alone (equation 11).
  bool antithetic = true;
  // Whether all fantasies use the same inner samples, whose error then does not average out.
  bool share_samples = false;
  // N and M of the nested estimator. Unset means 1 / ε².
  std::optional<Index> fantasies;
  std::optional<Index> samples;
  // Points scored in each search, and local searches started from them.
  Index raw_samples = 256;
  Index starts = 5;
};

// Throws InputError unless the goal is an optimum without constraints, and, with an estimate of the cost, for
// an accuracy that would take over ten minutes or 2 GB a suggestion.
std::unique_ptr<search::Strategy> MakeLookahead(const search::Task& task,
                                                const search::StrategyOptions& strategy_options = {},
                                                const LookaheadOptions& options = {});

}  // namespace sonde::lookahead
