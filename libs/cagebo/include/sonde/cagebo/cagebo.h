#pragma once

#include <memory>

#include "sonde/cagebo/autoencoder.h"
#include "sonde/search/strategy.h"

// Optimisation under rules that are known only by a task's examples (Xing, Lee, Liu and Zhu). Every
// suggestion is a feasible example or has passed the examples' check. docs/methods/hidden-rules.md describes
// the methods.
namespace sonde::cagebo {

struct CageOptions {
  // Required. It is trained at the first suggestion that needs it, unless StrategyOptions::cache has it.
  std::shared_ptr<const Autoencoder> autoencoder;
  // The autoencoder sees each number's range as an interval of this length, and each label as 0 or 1. It
  // keeps detail in proportion.
  double numeric_range = 10;
  // The confidence bound is the mean less sqrt(beta) standard deviations.
  double beta = 1;
  // Latent points drawn around the encodings of feasible points, for each suggestion.
  Index posterior_draws = 1000;
  // What MakeCageBo draws instead if there is a check: from the prior, and around the best point.
  Index prior_draws = 50;
  Index local_draws = 150;
  // Each local draw has its own deviation, from an eighth of this to twice it.
  double local_deviation = 0.7;
  // Has MakePaperCageBo take `prior_draws` for each point in place of the posterior draws. The authors' code
  // does so, with 10.
  bool from_prior = false;
};

// Algorithm 1 of the paper, and with a plain autoencoder its baseline VAE-BO. It is the literal one only with
// StrategyOptions::allow_repeats, and with posterior draws then spends most evaluations on points that it has
// tried. Throws InputError for a task with fewer than 10 different feasible examples, with constraints or
// with another goal than an optimum.
std::unique_ptr<search::Strategy> MakePaperCageBo(const search::Task& task,
                                                  const search::StrategyOptions& strategy_options,
                                                  const CageOptions& options);

// The same idea without that stall: the model learns from the points that were evaluated, not those proposed.
// It refuses the same tasks.
std::unique_ptr<search::Strategy> MakeCageBo(const search::Task& task,
                                             const search::StrategyOptions& strategy_options,
                                             const CageOptions& options);

}  // namespace sonde::cagebo
