#pragma once

#include <memory>

#include "sonde/bax/base_algorithm.h"
#include "sonde/search/strategy.h"

namespace sonde::bax {

struct InfoBaxOptions {
  // Replaces the goal's base algorithm. Needs a space with candidates.
  BaseAlgorithm algorithm;
  // The number of functions drawn. The cost is proportional to it.
  Index samples = 30;
  // Whether the entropies are those of a noisy observation, as the PS-BAX paper writes, or of the function's
  // value, as its code computes.
  bool noise_in_entropy = false;
  // The cost grows with the cube of the target sets' size. If that is larger than this on average, an
  // evenly spread share of the candidates stands for all, with the noise reduced in proportion. Infinity
  // keeps the computation exact.
  double max_set_size = 500;
  // With more candidates than this, the gain is computed for those with the largest lower bounds on it.
  Index max_scored = 2000;
  // Without candidates: whether the gain is maximised by local searches, or only over 1000 d uniform points
  // as in the paper's code.
  bool refine = true;
};

// INFO-BAX (Neiswanger, Wang and Ermon, ICML 2021) in the form that the PS-BAX paper compares with: evaluates
// where observing the target set of a drawn function would remove the most entropy, on average.
std::unique_ptr<search::Strategy> MakeInfoBax(const search::Task& task,
                                              const search::StrategyOptions& strategy_options = {},
                                              const InfoBaxOptions& options = {});

}  // namespace sonde::bax
