// The search for a Pareto front, a target or a desirability, which docs/methods/optimisation.md describes.

#include <algorithm>

#include "design.h"
#include "objectives_state.h"
#include "rounds.h"
#include "sonde/search/internal/goal.h"
#include "sonde/search/internal/maximize.h"
#include "sonde/search/optimizers.h"
#include "sonde/solvers/internal/starts.h"

namespace sonde::search {
namespace {

// Features near the leaders, and between two of them, where the gaps of a front lie.
Matrix SampleAmong(const Matrix& leaders, Index count, Rng& rng) {
  Matrix features(leaders.rows() > 0 ? count : 0, leaders.cols());
  for (Index row = 0; row < features.rows(); ++row) {
    const Index first = rng.Below(leaders.rows());
    const Index second = std::min(first + 1 + rng.Below(2), leaders.rows() - 1);
    const double share = rng.Uniform();
    features.row(row) = row % 2 == 0 || first == second
                            ? SampleAround(leaders.row(first), 1, rng)
                            : Matrix(share * leaders.row(first) + (1 - share) * leaders.row(second));
  }
  return features;
}

class ObjectivesRule final : public Rule {
 public:
  explicit ObjectivesRule(const ObjectivesOptions& options) : options_(options) {}

  void Choose(const Evidence& evidence, Batch& batch, Memory& /*memory*/, Rng& rng) const override {
    ObjectivesState state(evidence, batch);
    const auto needs_rounds = [&] { return NeedsRounds(evidence.history.observed(), batch); };
    while (evidence.space.has_candidates() && needs_rounds()) {
      if (TakeRoundOf(evidence.space, state, batch, rng) == 0) return;
    }
    if (evidence.space.has_candidates()) return TakeCandidates(evidence.space, state, batch, rng);
    while (batch.missing() > 0) {
      state.CatchUp(batch);
      const MaximizeOptions search = {
          .raw_samples = options_.raw_samples,
          .starts = options_.starts,
          .max_iterations = 50,
          .batch = &batch,
          .promising = SampleAmong(state.Leaders(), options_.raw_samples / 2, rng)};
      const std::optional<Vector> point = Maximize(state.MakeAcquisition(rng), evidence.space, search, rng);
      if (!point) return;
      batch.Take(*point);
      if (needs_rounds()) TakeRoundOf(evidence.space, state, batch, rng);
    }
  }

  InitialDesign DesignFor(const Space& space) const override {
    return {.size = std::clamp<Index>(CountFreeVariables(space) + 4, 5, 30), .starts_at_center = true};
  }

 private:
  static Index TakeRoundOf(const Space& space, ObjectivesState& state, Batch& batch, Rng& rng) {
    state.CatchUp(batch);
    // Where the criterion is a sample, it is the same one throughout.
    const Rng stream = rng.Stream("round", batch.points().rows());
    const auto make = [&] {
      Rng copy = stream;
      return std::make_unique<JointAcquisition>(state.MakeAcquisition(copy));
    };
    const std::unique_ptr<JointAcquisition> first = make();
    std::unique_ptr<JointAcquisition> latest;
    const RoundScore score = {.acquisition = *first,
                              .posteriors = first->objectives(),
                              .with_noise = state.with_noise(),
                              .criterion =
                                  [&](const Vector& means, const Vector& variances) {
                                    return (latest ? latest : first)->CriterionAt(means, variances);
                                  },
                              .on_pick =
                                  [&] {
                                    state.ReachAwaited(batch);
                                    latest = make();
                                  }};
    return TakeRound(space, SampleAmong(state.Leaders(), 256, rng), score, batch.missing(), batch, rng);
  }

  // A candidate's score hardly ever rises as the batch grows. So each pick scores again only the candidates
  // with the highest earlier scores, until the best of all is a fresh one.
  static void TakeCandidates(const Space& space, ObjectivesState& state, Batch& batch, Rng& rng) {
    const Matrix& features = space.candidate_features().points();
    Vector scores = Vector::Constant(features.rows(), HUGE_VAL);
    while (batch.missing() > 0) {
      state.CatchUp(batch);
      const bool is_seeking_feasible = state.Leaders().rows() == 0;
      const JointAcquisition acquisition = state.MakeAcquisition(rng);
      Eigen::ArrayX<bool> is_stale = batch.open_candidates();
      std::optional<Index> best = batch.BestOpen(scores);
      for (Index count = 1024; best && is_stale[*best]; best = batch.BestOpen(scores), count *= 4) {
        const std::vector<Index> rows =
            solvers::Largest(is_stale.select(scores, std::nan("")), std::min(count, is_stale.count()));
        scores(rows) = acquisition.Values(PointSet(features(rows, Eigen::all)));
        is_stale(rows) = false;
      }
      if (!best) return;
      batch.TakeCandidate(*best);
      // Those scores were probabilities, and say nothing about the improvements that may follow.
      if (is_seeking_feasible) scores.setConstant(HUGE_VAL);
    }
  }

  ObjectivesOptions options_;
};

}  // namespace

std::unique_ptr<Strategy> MakeObjectivesOptimizer(const Task& task, const StrategyOptions& strategy_options,
                                                  const ObjectivesOptions& options) {
  CheckStarts(options.starts, options.raw_samples);
  return MakeRuleStrategy(task, strategy_options, ObjectivesSupport(),
                          std::make_unique<ObjectivesRule>(options),
                          SeeksPoint(task.goal) ? MakeOptimumEstimator() : MakeFrontEstimator());
}

}  // namespace sonde::search
