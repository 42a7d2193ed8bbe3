#pragma once

#include <memory>

#include "sonde/lookahead/internal/planner.h"

// The look-ahead methods that the paper compares itself with.
namespace sonde::lookahead {

// 1EI+1EI in closed form, with the fantasy integrated out by quadrature (Wu and Frazier 2019).
std::unique_ptr<search::Strategy> MakeTwoOpt(const search::Task& task,
                                             const search::StrategyOptions& options);

// The expected rise of the posterior mean's maximum (Frazier et al. 2009), by the same quadrature.
Stage KnowledgeGradientTree(const Draws& draws);
std::unique_ptr<search::Strategy> MakeKnowledgeGradient(const search::Task& task,
                                                        const search::StrategyOptions& options);

// Rollout (Lam et al. 2016), reconstructed: a point is worth its expected improvement plus the discounted
// improvements of `horizon` simulated steps, which follow EI and at the last the posterior mean.
struct RolloutOptions {
  int horizon = 4;
  double discount = 0.9;
  // The number of evaluations of the whole run, beyond which nothing is simulated.
  Index budget = 0;
};

// The worth of these rows of the region `later`, among whose points the simulated steps choose.
Vector RolloutValues(const Situation& situation, const std::vector<Index>& rows, int steps, double discount);
std::unique_ptr<search::Strategy> MakeRollout(const search::Task& task,
                                              const search::StrategyOptions& options,
                                              const RolloutOptions& rollout);

}  // namespace sonde::lookahead
