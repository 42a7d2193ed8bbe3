#include "disputes.h"

#include <algorithm>

namespace sonde::bljes {

Disputes::Disputes(const Pool& pool, const Game& game, const Matrix& means, const std::vector<Draws>& draws) {
  using Row = std::optional<Index>;
  const auto reply = [&](const Solution& solution, Row row) {
    return row ? solution.replies[pool.Choice(Level::kLeader, *row)] : std::nullopt;
  };
  const auto compare = [&](Level level, Row first, Row second) {
    if (!first || !second || first == second) return;
    disputes_.push_back(
        {level, game.player(level).objective.output, PositionOf(*first), PositionOf(*second)});
  };
  const auto check_constraints = [&](Index sample, Index row) {
    for (const Level level : kLevels) {
      for (const Quantity& constraint : game.player(level).constraints) {
        const Index output = constraint.output;
        if ((constraint.Of(draws[output].values(row, sample)) >= 0) !=
            (constraint.Of(means(row, output)) >= 0))
          disputes_.push_back({level, output, PositionOf(row)});
      }
    }
  };

  const Solution expected = pool.Solve(game, means);
  answer_ = expected.optimum;
  if (answer_) PositionOf(*answer_);
  const std::vector<Solution> solutions = SolveSamples(pool, game, draws);
  for (Index k = 0; k < std::ssize(solutions); ++k) {
    const Row challenger = solutions[k].optimum;
    const Row drawn_reply = reply(solutions[k], answer_);
    const Row expected_reply = reply(expected, challenger);
    compare(Level::kLeader, challenger, drawn_reply);
    compare(Level::kFollower, drawn_reply, answer_);
    if (challenger != drawn_reply) compare(Level::kFollower, challenger, expected_reply);
    for (const Row row : {challenger, answer_, drawn_reply, expected_reply}) {
      if (row) check_constraints(k, *row);
    }
  }
  contender_features_ = pool.features().points()(contenders_, Eigen::all);
  for (const Draws& drawn : draws) posteriors_.push_back(drawn.posterior);
}

Index Disputes::PositionOf(Index row) {
  const Index position = std::ranges::find(contenders_, row) - contenders_.begin();
  if (position == std::ssize(contenders_)) contenders_.push_back(row);
  return position;
}

Matrix Disputes::Gains(const Matrix& features) const {
  constexpr double kRounding = 1e-12;
  constexpr Index kAtOnce = 4096;
  Matrix gains = Matrix::Zero(features.rows(), 2);
  for (Index output = 0; output < std::ssize(posteriors_); ++output) {
    if (std::ranges::count(disputes_, output, &Dispute::output) == 0) continue;
    const gp::Posterior& posterior = *posteriors_[output];
    const Matrix among = posterior.Covariance(contender_features_, contender_features_);
    for (Index start = 0; start < features.rows(); start += kAtOnce) {
      const Matrix block = features.middleRows(start, std::min(kAtOnce, features.rows() - start));
      const Matrix with = posterior.Covariance(block, contender_features_);
      const Eigen::ArrayXd observed = posterior.Predict(block).variance.array() + posterior.noise_variance();
      for (const auto& [level, disputed, first, second] : disputes_) {
        if (disputed != output) continue;
        double variance = among(first, first);
        Eigen::ArrayXd covariance = with.col(first);
        if (second) {
          variance += among(*second, *second) - 2 * among(first, *second);
          covariance -= with.col(*second).array();
        }
        gains.col(static_cast<Index>(level)).segment(start, block.rows()).array() +=
            (covariance.square() / (observed * std::max(variance, kRounding))).min(1);
      }
    }
  }
  return gains;
}

}  // namespace sonde::bljes
