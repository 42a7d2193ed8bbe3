#include "sonde/bljes/challenger.h"

#include <cmath>

#include <fmt/format.h>

#include "disputes.h"
#include "frame.h"
#include "sonde/bljes/internal/nested_search.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/internal/normal.h"

namespace sonde::bljes {
namespace {

// Half of each level's choices lie near the answer. The follower's also include its expected reply to each of
// the leader's, who would otherwise profit from wherever the pool lacks a good one.
Pool PoolAroundAnswer(const search::Space& space, const Beliefs& beliefs, Index count, Rng& rng) {
  constexpr int kRounds = 10;
  const auto means = [&](const Matrix& points) { return beliefs.Means(space.Encode(points)); };
  const NestedSearch search(space, beliefs.game, means, {.rounds = kRounds});
  const std::optional<Vector> answer = search.Solve();
  Matrix leaders = NewChoices(space, Level::kLeader, count, answer, count / 2, rng);
  if (answer) AppendRows(leaders, (*answer)(VariablesOf(space, Level::kLeader)).transpose());
  Matrix followers = NewChoices(space, Level::kFollower, count, answer, count / 2, rng);
  const Matrix replies = search.ReplyTo(leaders).points(Eigen::all, VariablesOf(space, Level::kFollower));
  for (const auto reply : replies.rowwise()) {
    if (reply.allFinite()) AppendRows(followers, reply);
  }
  return {space, DistinctRows(leaders), DistinctRows(followers)};
}

// For each level, the variance of its objective times the chance that the point is feasible, in logarithms.
Matrix Doubts(const Pool& pool, const Beliefs& beliefs) {
  const auto predict = [&](const Quantity& quantity) {
    return beliefs.posteriors[quantity.output]->Predict(pool.features().points());
  };
  Matrix doubts = Matrix::Zero(pool.size(), 2);
  for (const Level level : kLevels) {
    const Player& player = beliefs.game.player(level);
    doubts.col(static_cast<Index>(level)).array() += predict(player.objective).variance.array().log();
    for (const Quantity& constraint : player.constraints) {
      const auto [mean, variance] = predict(constraint);
      doubts.colwise() += LogNormalCdfs(constraint.Of(mean) / variance.array().sqrt()).matrix();
    }
  }
  return doubts;
}

// `scores` has a column for each level. An evaluation of both gets their sum.
std::optional<Query> BestOpen(const Pool& pool, const Matrix& scores, const Openings& openings) {
  std::optional<Query> best;
  for (const std::optional<Level> kind : openings.kinds()) {
    const Vector own = kind ? Vector(scores.col(static_cast<Index>(*kind))) : Vector(scores.rowwise().sum());
    if (const std::optional<Index> row = openings.Best(pool, own, kind))
      KeepBetter(best, {pool.points().row(*row), kind, own[*row]});
  }
  return best;
}

class ChallengerRule final : public SequentialRule {
 public:
  explicit ChallengerRule(const ChallengerOptions& options) : options_(options) {}

 private:
  std::optional<Query> ChooseOne(const search::Space& space, const Beliefs& beliefs, const Openings& openings,
                                 search::Memory& /*memory*/, Rng& rng) const override {
    const Pool pool =
        IsListed(space) ? Pool(space, 0) : PoolAroundAnswer(space, beliefs, options_.choices, rng);
    const Matrix& features = pool.features().points();
    std::vector<Draws> draws;
    draws.reserve(beliefs.posteriors.size());
    for (const auto& posterior : beliefs.posteriors)
      draws.push_back({posterior.get(), posterior->SampleValues(pool.features(), options_.samples, rng)});
    const Disputes disputes(pool, beliefs.game, beliefs.Means(features), draws);
    const auto best_of = [&](const std::vector<Index>& rows) {
      Matrix scores = Matrix::Constant(pool.size(), 2, -HUGE_VAL);
      scores(rows, Eigen::all) = disputes.Gains(features(rows, Eigen::all));
      return BestOpen(pool, scores, openings);
    };

    const bool is_undisputed = disputes.all().empty();
    const std::optional<Index> answer = disputes.answer();
    if (answer && (is_undisputed || openings.turn() % 2 == 0) &&
        openings.IsUntried(pool.points().row(*answer))) {
      if (std::optional<Query> query = best_of({*answer})) return query;
    }
    if (is_undisputed) return BestOpen(pool, Doubts(pool, beliefs), openings);
    if (std::optional<Query> query = best_of(disputes.contenders()); query && query->score > 0) return query;
    return BestOpen(pool, disputes.Gains(features), openings);
  }

  ChallengerOptions options_;
};

}  // namespace

std::unique_ptr<search::Strategy> MakeChallenger(const search::Task& task,
                                                 const search::StrategyOptions& strategy_options,
                                                 const ChallengerOptions& options) {
  if (options.samples < 1 || options.samples > 200)
    throw InputError(fmt::format("samples must be from 1 to 200, got {}", options.samples));
  if (options.choices < 4 || options.choices > 350)
    throw InputError(fmt::format("choices must be from 4 to 350, got {}", options.choices));
  return MakeBilevelStrategy(task, strategy_options, std::make_unique<ChallengerRule>(options));
}

}  // namespace sonde::bljes
