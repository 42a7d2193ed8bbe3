// The baselines whose only expectation is over one normal.

#include "planning.h"
#include "sonde/lookahead/internal/baselines.h"

namespace sonde::lookahead {
namespace {

Draws Nodes() { return Quadrature(17, 4); }

std::unique_ptr<search::Strategy> Following(const Stage& tree, const search::Task& task,
                                            const search::StrategyOptions& options) {
  return MakePlanningStrategy(task, options, LookaheadOptions().raw_samples,
                              [tree](Situation situation, Index, Rng&) {
                                Stage root = tree;
                                return Planner(std::move(situation)).LocalMaxima(root).front().x;
                              });
}

}  // namespace

std::unique_ptr<search::Strategy> MakeTwoOpt(const search::Task& task,
                                             const search::StrategyOptions& options) {
  return Following(Grow(Variant::kOneOneExact, Nodes()), task, options);
}

Stage KnowledgeGradientTree(const Draws& draws) {
  Stage root = Grow(Variant::kOneOneExact, draws);
  root.reward = Stage::Reward::kNone;
  for (Branch& branch : root.branches) branch.next.reward = Stage::Reward::kMean;
  return root;
}

std::unique_ptr<search::Strategy> MakeKnowledgeGradient(const search::Task& task,
                                                        const search::StrategyOptions& options) {
  return Following(KnowledgeGradientTree(Nodes()), task, options);
}

}  // namespace sonde::lookahead
