// The default optimiser, which docs/methods/optimisation.md describes.

#include <algorithm>
#include <array>

#include "design.h"
#include "evolution_step.h"
#include "local_steps.h"
#include "sonde/search/internal/goal.h"
#include "sonde/search/internal/variable.h"
#include "standings.h"

namespace sonde::search {
namespace {

enum class Step { kGlobal, kTrustRegion, kNeighbor };

// The evaluations of a study take these steps in turn. One that finds no point gives way to a global step.
std::array<Step, 4> CycleOfSteps(const Space& space, bool is_noisy) {
  using enum Step;
  const auto is_free_label = [](const Variable& variable) {
    return variable.has_labels() && CountValues(variable) > 1;
  };
  if (space.has_candidates() || std::ranges::none_of(space.variables(), IsFreeNumber))
    return {kGlobal, kNeighbor, kNeighbor, kNeighbor};
  if (std::ranges::any_of(space.variables(), is_free_label))
    return {kGlobal, kNeighbor, kTrustRegion, kNeighbor};
  // A rugged function passes for a noisy one until close points show otherwise, so one step stays local.
  if (is_noisy) return {kGlobal, kTrustRegion, kGlobal, kGlobal};
  return {kGlobal, kTrustRegion, kTrustRegion, kTrustRegion};
}

// The first test spares most searches without noise the cost of the second.
bool HasNoiseThatMatters(Models& models, Index output) {
  constexpr double kLeastVariance = 1e-4;
  return models.Of(output).posterior->noise_variance() > kLeastVariance && models.IsNoisy(output);
}

// The observations with all their outputs and no suspect: the feasible by merit, then the nearest misses, and
// last those a little beyond the bounds. Empty if there are only those.
std::vector<Index> Ranking(const Evidence& evidence, bool is_noisy) {
  constexpr double kFarBeyondBounds = 100;
  const std::vector<Standing> standings = is_noisy ? Standings(evidence) : StandingsAtFaceValue(evidence);
  std::vector<bool> is_suspect(standings.size());
  for (Index output = 0; output < evidence.history.outputs.cols(); ++output) {
    for (const Index row : evidence.models.SuspectsOf(output)) is_suspect[row] = true;
  }
  std::vector<Index> rows;
  for (const Index row : evidence.history.RowsWith(NamedOutputs(evidence.goal))) {
    if (!is_suspect[row] && evidence.models.features().row(row).lpNorm<Eigen::Infinity>() < kFarBeyondBounds)
      rows.push_back(row);
  }
  std::ranges::stable_sort(rows, std::greater(), [&](Index row) {
    return std::pair(standings[row].is_feasible, standings[row].merit);
  });
  if (!rows.empty() && standings[rows.front()].merit == -HUGE_VAL) rows.clear();
  return rows;
}

class GlobalLocalRule final : public Rule {
 public:
  void Choose(const Evidence& evidence, Batch& batch, Memory& /*memory*/, Rng& rng) const override {
    const auto& [goal, space, options, history, models] = evidence;
    const bool is_objective_noisy = HasNoiseThatMatters(models, 0);
    bool is_noisy = is_objective_noisy;
    for (const Constraint& constraint : goal.constraints)
      is_noisy = is_noisy || HasNoiseThatMatters(models, constraint.output);

    // Among candidates, what passes for noise is often each one's own, and only plain LogEI looks for that.
    AcquisitionState state(evidence, {.raw_samples = 256, .starts = 4}, batch,
                           /*allows_for_noise=*/is_objective_noisy && !space.has_candidates());
    // A value that the whole batch shares is chosen with the whole space in view. A generation of the
    // evolution strategy gets one point from the model too.
    const bool evolves = SuitsEvolution(space, batch);
    if (evolves || (batch.will_narrow() && batch.missing() > 1))
      ChooseGlobally(evidence, state, batch, rng, /*most=*/1);

    const std::array<Step, 4> cycle = CycleOfSteps(space, is_noisy);
    std::vector<Step> steps;
    // The surroundings of the best point have room for only so many, and each costs more than the one before.
    constexpr Index kMostTurnsInBatch = 64;
    constexpr Index kMostAwaited = 256;
    const Index turns =
        batch.awaited().rows() > kMostAwaited ? 0 : std::min(batch.missing(), kMostTurnsInBatch);
    for (Index turn = history.tried() + batch.points().rows(); std::ssize(steps) < turns; ++turn)
      steps.push_back(cycle[turn % std::ssize(cycle)]);

    if (const std::vector<Index> ranking = Ranking(evidence, is_noisy); !ranking.empty()) {
      StepInTrustRegion(evidence, ranking, std::ranges::count(steps, Step::kTrustRegion), batch, rng);
      StepToNeighbors(evidence, history.points.row(ranking.front()), state,
                      std::ranges::count(steps, Step::kNeighbor), batch);
      if (evolves) StepByEvolution(evidence, ranking, batch, rng);
    }
    if (batch.missing() > 0) ChooseGlobally(evidence, state, batch, rng);
  }

  InitialDesign DesignFor(const Space& space) const override {
    // The model knows something about described labels from the start.
    const Index described = std::ranges::count_if(space.variables(), [](const Variable& variable) {
      return variable.descriptors.size() > 0 && CountValues(variable) > 1;
    });
    return {.size = std::clamp<Index>(CountFreeVariables(space) - described + 1, 5, 30),
            .starts_at_center = true};
  }
};

}  // namespace

std::unique_ptr<Strategy> MakeGlobalLocal(const Task& task, const StrategyOptions& options) {
  return MakeRuleStrategy(task, options, OptimizerSupport(), std::make_unique<GlobalLocalRule>(),
                          MakeOptimumEstimator());
}

}  // namespace sonde::search
