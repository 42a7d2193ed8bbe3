#include <algorithm>
#include <cmath>
#include <numbers>

#include <fmt/format.h>

#include "frame.h"
#include "sonde/bljes/baselines.h"
#include "sonde/core/errors.h"

namespace sonde::bljes {
namespace {

// Confidence bounds on every quantity over a pool.
class Bounds {
 public:
  Bounds(const Pool& pool, const Beliefs& beliefs, double beta) : width_(std::sqrt(beta)) {
    for (const auto& posterior : beliefs.posteriors) {
      auto [mean, variance] = posterior->Predict(pool.features().points());
      means_.push_back(std::move(mean));
      deviations_.emplace_back(variance.cwiseSqrt());
    }
  }

  const Vector& deviation(const Quantity& quantity) const { return deviations_[quantity.output]; }
  Eigen::ArrayXd Upper(const Quantity& quantity, double side = 1) const {
    return quantity.Of(means_[quantity.output]) + side * width_ * deviation(quantity).array();
  }
  Eigen::ArrayXd Lower(const Quantity& quantity) const { return Upper(quantity, -1); }

  // The least upper bound of a player's constraints, capped at 0, which it is wherever they may all hold.
  Eigen::ArrayXd Hope(const Player& player) const {
    Eigen::ArrayXd hope = Eigen::ArrayXd::Zero(means_[0].size());
    for (const Quantity& constraint : player.constraints) hope = hope.min(Upper(constraint));
    return hope;
  }

 private:
  double width_;
  std::vector<Vector> means_;
  std::vector<Vector> deviations_;
};

// The function with the largest estimated regret at the row decides the level. That of the follower's
// objective includes the doubt about the estimated reply, which is measured instead if it is the larger part.
std::pair<Index, Level> ChooseFunction(const Bounds& bounds, const Game& game, Index row, Index reply) {
  const Vector& follower = bounds.deviation(game.follower.objective);
  std::pair<Index, Level> choice = {row, Level::kLeader};
  double largest = bounds.deviation(game.leader.objective)[row];
  const auto consider = [&](double regret, Index at, Level level) {
    if (regret > largest) choice = {at, level};
    largest = std::max(largest, regret);
  };
  consider(follower[row] + (reply != row ? follower[reply] : 0),
           follower[reply] >= follower[row] ? reply : row, Level::kFollower);
  for (const Level level : kLevels) {
    for (const Quantity& constraint : game.player(level).constraints)
      consider(bounds.deviation(constraint)[row], row, level);
  }
  return choice;
}

class BilboRule final : public SequentialRule {
 public:
  explicit BilboRule(const BilboOptions& options) : options_(options) {}

 private:
  std::optional<Query> ChooseOne(const search::Space& space, const Beliefs& beliefs, const Openings& openings,
                                 search::Memory& memory, Rng& /*rng*/) const override {
    const Game& game = beliefs.game;
    const Pool pool(space, options_.points_per_level);
    const Bounds bounds(pool, beliefs, options_.beta.value_or(ScheduledBeta(pool, game, memory)));

    // The estimated reply to each choice of the leader, and the points that may be the true one.
    const Eigen::ArrayXd follower_hope = bounds.Hope(game.follower);
    const Eigen::ArrayXd upper =
        (pool.is_allowed() && follower_hope >= 0).select(bounds.Upper(game.follower.objective), -HUGE_VAL);
    const Eigen::ArrayXd lower = bounds.Lower(game.follower.objective);
    const Index followers = pool.count(Level::kFollower);
    std::vector<Index> replies;
    Eigen::ArrayX<bool> is_trusted(pool.size());
    for (Index first = 0; first < pool.size(); first += followers) {
      replies.push_back(std::max_element(&upper[first], &upper[first] + followers) - upper.data());
      is_trusted.segment(first, followers) = upper.segment(first, followers) >= lower[replies.back()];
    }

    // After the trusted points come the others that may be feasible, and then those nearest to it.
    constexpr double kTier = 1e6;
    const Eigen::ArrayXd hope = follower_hope.min(bounds.Hope(game.leader));
    Vector scores =
        openings.Masked(pool, (hope < 0).select(hope - 2 * kTier, bounds.Upper(game.leader.objective) -
                                                                      kTier * (!is_trusted).cast<double>()));
    const bool is_decoupled = openings.kinds().size() > 1;
    for (Index row = 0; scores.maxCoeff(&row) > -HUGE_VAL; scores[row] = -HUGE_VAL) {
      const Index reply = replies[pool.Choice(Level::kLeader, row)];
      const auto preferred = ChooseFunction(bounds, game, row, upper[reply] > -HUGE_VAL ? reply : row);
      for (const auto& [at, level] : {preferred, {row, Level::kLeader}, {row, Level::kFollower}}) {
        Query query = {pool.points().row(at), is_decoupled ? std::optional(level) : std::nullopt};
        if (openings.IsOpen(query.point, query.level)) return query;
      }
    }
    return std::nullopt;
  }

  static double ScheduledBeta(const Pool& pool, const Game& game, search::Memory& memory) {
    constexpr double kRisk = 0.1;
    std::vector<double>& steps = memory["bilbo steps"];
    steps = {steps.size() == 1 && steps[0] >= 1 ? steps[0] + 1 : 1};
    const std::size_t functions = 2 + game.leader.constraints.size() + game.follower.constraints.size();
    const double bounds = static_cast<double>(functions) * static_cast<double>(pool.size());
    return 2 * std::log(bounds * std::pow(steps[0] * std::numbers::pi, 2) / (6 * kRisk));
  }

  BilboOptions options_;
};

}  // namespace

std::unique_ptr<search::Strategy> MakeBilbo(const search::Task& task,
                                            const search::StrategyOptions& strategy_options,
                                            const BilboOptions& options) {
  CheckPointsPerLevel(options.points_per_level);
  if (const double beta = options.beta.value_or(0); !(beta >= 0 && std::isfinite(beta)))
    throw InputError(fmt::format("beta must be at least 0, got {}", beta));
  if (std::isfinite(task.space.size()) && task.space.size() > kLargestPool) {
    throw InputError(
        fmt::format("the pool is too large: BILBO lists all {:.6g} points of a discrete space, and the limit "
                    "is {}; the method bljes samples them instead",
                    task.space.size(), kLargestPool));
  }
  return MakeBilevelStrategy(task, strategy_options, std::make_unique<BilboRule>(options));
}

}  // namespace sonde::bljes
