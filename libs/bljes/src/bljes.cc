#include "sonde/bljes/bljes.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "frame.h"
#include "point_gain.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/sampling.h"
#include "sonde/solvers/internal/starts.h"

namespace sonde::bljes {
namespace {

bool Measures(std::optional<Level> kind, Level level) { return kind.value_or(level) == level; }

// The samples of one step, solved and scored on a pool.
struct Step {
  Step(Pool a_pool, const Beliefs& beliefs, Index count, bool keeps_paths, Rng& rng)
      : pool(std::move(a_pool)) {
    for (const auto& posterior : beliefs.posteriors) {
      Draws& drawn = draws.emplace_back(
          Draws{.posterior = posterior.get(),
                .noises = std::sqrt(posterior->noise_variance()) * NormalMatrix(count, 1, rng)});
      if (keeps_paths) {
        gp::PathsWithValues both =
            gp::DrawPaths(dynamic_cast<const gp::GaussianProcess&>(*posterior), pool.features(), count, rng);
        drawn.values = std::move(both.values);
        paths.push_back(std::move(both.paths));
      } else {
        drawn.values = posterior->SampleValues(pool.features(), count, rng);
      }
    }
    solutions = SolveSamples(pool, beliefs.game, draws);
    for (const Level level : kLevels)
      gains.push_back(PoolGain(pool, level, beliefs.game.player(level), draws, solutions));
  }

  Vector Gain(std::optional<Level> kind) const {
    return kind ? gains[static_cast<std::size_t>(*kind)] : gains[0] + gains[1];
  }

  Pool pool;
  // For each output.
  std::vector<Draws> draws;
  std::vector<std::vector<std::unique_ptr<const gp::Path>>> paths;
  std::vector<Solution> solutions;
  std::vector<Vector> gains;
};

std::optional<Query> BestOfPool(const Step& step, const Openings& openings) {
  std::optional<Query> best;
  for (const std::optional<Level> kind : openings.kinds()) {
    const Vector gain = step.Gain(kind);
    if (const auto row = openings.Best(step.pool, gain, kind))
      KeepBetter(best, {step.pool.points().row(*row), kind, gain[*row]});
  }
  return best;
}

// The gain peaks sharply at the samples' optima, so those are scored beside the best of the pool, and the
// best few of all are climbed.
std::optional<Query> BestOfDomain(const search::Space& space, const Layout& layout, const Game& game,
                                  const Step& step, const Openings& openings) {
  constexpr Index kFromPool = 5;
  constexpr Index kClimbs = 3;
  std::vector<SampledGame> samples;
  Matrix optima(step.solutions.size(), space.feature_count());
  for (Index k = 0; k < optima.rows(); ++k) {
    std::vector<const gp::Path*> paths;
    paths.reserve(step.paths.size());
    for (const auto& of_output : step.paths) paths.push_back(of_output[k].get());
    optima.row(k) =
        samples.emplace_back(layout, game, std::move(paths), step.pool, step.solutions[k]).optimum();
  }
  std::vector<Index> movable = layout.movable.leader;
  movable.insert(movable.end(), layout.movable.follower.begin(), layout.movable.follower.end());

  std::optional<Query> best;
  for (const std::optional<Level> kind : openings.kinds()) {
    const auto gain = [&](const Vector& point, Vector* gradient) {
      double sum = 0;
      Vector part;
      if (gradient != nullptr) gradient->setZero();
      for (const Level level : kLevels) {
        if (!Measures(kind, level)) continue;
        const Quantity& objective = game.player(level).objective;
        sum += PointGain(point, level, objective, step.draws[objective.output], layout, samples,
                         gradient != nullptr ? &part : nullptr);
        if (gradient != nullptr) *gradient += part;
      }
      return sum;
    };
    const auto offer = [&](const Vector& features, double score) {
      const Vector point = space.Decode(features.transpose()).transpose();
      if (!std::isfinite(score) || !openings.IsOpen(point, kind)) return -HUGE_VAL;
      KeepBetter(best, {point, kind, score});
      return score;
    };

    Matrix starts = optima;
    const Vector screened = openings.Masked(step.pool, step.Gain(kind));
    AppendRows(starts, step.pool.features().points()(
                           solvers::Largest(screened, std::min(kFromPool, screened.size())), Eigen::all));
    Vector scores(starts.rows());
    for (Index i = 0; i < starts.rows(); ++i) scores[i] = offer(starts.row(i), gain(starts.row(i), nullptr));
    for (const Index i : solvers::Largest(scores, std::min(kClimbs, scores.size()))) {
      const Vector start = starts.row(i);
      const solvers::LocalMaximum found = solvers::MaximizeInBox(
          [&](const Vector& point, Vector& gradient) { return gain(point, &gradient); }, start,
          Layout::BoxAround(start, movable),
          {.max_iterations = 8, .progress_tolerance = 1e-3, .first_step = 0.01});
      offer(found.x, found.value);
    }
  }
  return best ? best : BestOfPool(step, openings);
}

class BljesRule final : public SequentialRule {
 public:
  BljesRule(const BljesOptions& options, std::shared_ptr<const ImplicitGradients> gradients)
      : options_(options), gradients_(std::move(gradients)) {}

 private:
  std::optional<Query> ChooseOne(const search::Space& space, const Beliefs& beliefs, const Openings& openings,
                                 search::Memory& /*memory*/, Rng& rng) const override {
    if (IsListed(space))
      return BestOfPool(Step(Pool(space, 0), beliefs, options_.samples, false, rng), openings);

    const Game& game = beliefs.game;
    const bool refines = options_.refine && std::isinf(space.size()) && game.leader.constraints.empty() &&
                         game.follower.constraints.empty() &&
                         std::ranges::all_of(beliefs.posteriors, [](const auto& posterior) {
                           return dynamic_cast<const gp::GaussianProcess*>(posterior.get()) != nullptr;
                         });
    const std::optional<Vector> center = refines ? std::nullopt : SolveMeans(space, beliefs, /*rounds=*/6);
    const Index count = options_.points_per_level;
    const Matrix leaders = NewChoices(space, Level::kLeader, count, center, count / 4, rng);
    const Matrix followers = NewChoices(space, Level::kFollower, count, center, count / 4, rng);
    const Step step(Pool(space, leaders, followers), beliefs, options_.samples, refines, rng);
    return refines ? BestOfDomain(space, Layout(space, gradients_), game, step, openings)
                   : BestOfPool(step, openings);
  }

  BljesOptions options_;
  std::shared_ptr<const ImplicitGradients> gradients_;
};

}  // namespace

std::unique_ptr<search::Strategy> MakeBljesWith(std::shared_ptr<const ImplicitGradients> gradients,
                                                const search::Task& task,
                                                const search::StrategyOptions& strategy_options,
                                                const BljesOptions& options) {
  if (options.samples < 1 || options.samples > 200)
    throw InputError(fmt::format("BLJES needs from 1 to 200 samples, got {}", options.samples));
  CheckPointsPerLevel(options.points_per_level);
  return MakeBilevelStrategy(task, strategy_options,
                             std::make_unique<BljesRule>(options, std::move(gradients)));
}

std::unique_ptr<search::Strategy> MakeBljes(const search::Task& task,
                                            const search::StrategyOptions& strategy_options,
                                            const BljesOptions& options) {
  return MakeBljesWith(ClosedFormGradients(), task, strategy_options, options);
}

}  // namespace sonde::bljes
