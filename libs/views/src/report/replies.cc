#include "report/replies.h"

#include <algorithm>
#include <cmath>

#include "sonde/bljes/internal/nested_search.h"

namespace sonde::views {
namespace {

// What the model leaves open about the replies to some choices of the leader.
struct ReplyDoubt {
  // For each choice, the ends of the leader's objective over all plausible replies.
  Vector lower;
  Vector upper;
  // For each of the follower's variables: a flag for each choice and each value of the variable's sweep.
  std::vector<Eigen::ArrayXX<bool>> is_plausible;
};

class ReplyTracer {
 public:
  ReplyTracer(const Subject& subject, Probe& probe, std::vector<Index> followers, Index resolution)
      : subject_(subject),
        probe_(probe),
        game_(bljes::Game::Of(subject.problem.goal)),
        search_(subject.space, game_,
                [&subject](const Matrix& at) { return subject.strategy.Predict(subject.history, at).mean; },
                {.follower_points = 50, .rounds = 12}),
        followers_(std::move(followers)) {
    for (const Index j : followers_) sweeps_.push_back(probe.SweepOf(j, resolution));
  }

  // `replies` has a row for each choice, with its expected reply.
  ReplyDoubt DoubtAbout(const Matrix& replies) const {
    const search::Intervals expected = subject_.strategy.PredictIntervals(subject_.history, replies);
    ReplyDoubt doubt{expected.lower.col(0), expected.upper.col(0)};
    for (std::size_t f = 0; f < followers_.size(); ++f) {
      const Vector& values = sweeps_[f].values;
      Matrix points = replies.replicate(values.size(), 1);
      points.col(followers_[f]) = values.transpose().replicate(replies.rows(), 1).reshaped();
      const search::Intervals others = subject_.strategy.PredictIntervals(subject_.history, points);
      Eigen::ArrayXX<bool>& flags = doubt.is_plausible.emplace_back(replies.rows(), values.size());
      for (Index row = 0; row < points.rows(); ++row) {
        const Index choice = row % replies.rows();
        flags(row) = IsPlausible(others, row, expected, choice) &&
                     (!subject_.space.has_candidates() || subject_.space.Contains(points.row(row)));
        if (!flags(row)) continue;
        doubt.lower[choice] = std::min(doubt.lower[choice], others.lower(row, 0));
        doubt.upper[choice] = std::max(doubt.upper[choice], others.upper(row, 0));
      }
    }
    return doubt;
  }

  // Adds the curve along one of the leader's variables, unless the follower has no feasible reply anywhere.
  void Trace(Index leader, Index resolution, ReplyCurves& curves) const {
    const Sweep sweep = probe_.SweepOf(leader, resolution);
    Matrix choices = probe_.anchor().point.transpose().replicate(sweep.values.size(), 1);
    choices.col(leader) = sweep.values;
    const bljes::NestedSearch::Replies all =
        search_.ReplyTo(choices(Eigen::all, bljes::VariablesOf(subject_.space, search::Level::kLeader)));
    std::vector<Index> answered;
    for (Index row = 0; row < choices.rows(); ++row) {
      if (!all.points.row(row).hasNaN()) answered.push_back(row);
    }
    if (answered.empty()) return;
    const Matrix replies = all.points(answered, Eigen::all);
    const ReplyDoubt doubt = DoubtAbout(replies);

    OrderedJson json = {
        {"sweep", probe_.SweepJson(leader, sweep)},
        {"answered", answered},
        {"mean", RoundedJson(subject_.strategy.Predict(subject_.history, replies).mean.col(0), 5)},
        {"lower", RoundedJson(doubt.lower, 5)},
        {"upper", RoundedJson(doubt.upper, 5)}};
    for (Index i = 0; i < replies.rows(); ++i) {
      const bool is_allowed = all.leader_merits[answered[i]] > -HUGE_VAL;
      json["allowed"].push_back(is_allowed);
      if (!is_allowed) continue;
      curves.most_hopeful = subject_.problem.goal.minimize ? std::min(curves.most_hopeful, doubt.lower[i])
                                                           : std::max(curves.most_hopeful, doubt.upper[i]);
    }
    for (std::size_t f = 0; f < followers_.size(); ++f)
      json["followers"].push_back(FollowerJson(f, replies, doubt.is_plausible[f]));
    curves.json.push_back(std::move(json));
  }

 private:
  bool IsPlausible(const search::Intervals& others, Index row, const search::Intervals& expected,
                   Index choice) const {
    const auto ends = [](const bljes::Quantity& quantity, const search::Intervals& intervals, Index at) {
      return std::minmax({quantity.Of(intervals.lower(at, quantity.output)),
                          quantity.Of(intervals.upper(at, quantity.output))});
    };
    const auto may_hold = [&](const bljes::Quantity& limit) { return ends(limit, others, row).second >= 0; };
    const bljes::Player& follower = game_.follower;
    return ends(follower.objective, others, row).second >= ends(follower.objective, expected, choice).first &&
           std::ranges::all_of(follower.constraints, may_hold);
  }

  OrderedJson FollowerJson(std::size_t f, const Matrix& replies,
                           const Eigen::ArrayXX<bool>& is_plausible) const {
    OrderedJson json = {{"sweep", probe_.SweepJson(followers_[f], sweeps_[f])}};
    for (Index choice = 0; choice < replies.rows(); ++choice) {
      json["replies"].push_back(probe_.ValueJson(followers_[f], replies(choice, followers_[f])));
      std::string flags;
      for (const bool flag : is_plausible.row(choice)) flags += flag ? '1' : '0';
      json["plausible"].push_back(flags);
    }
    return json;
  }

  const Subject& subject_;
  Probe& probe_;
  bljes::Game game_;
  bljes::NestedSearch search_;
  std::vector<Index> followers_;
  std::vector<Sweep> sweeps_;
};

}  // namespace

ReplyCurves TraceReplies(const Subject& subject, Probe& probe, const std::vector<Index>& ranked) {
  constexpr std::size_t kMostOfALevel = 3;
  const auto first_of = [&](search::Level level) {
    std::vector<Index> variables = ranked;
    std::erase_if(variables, [&](Index j) { return subject.variable(j).level != level; });
    variables.resize(std::min(variables.size(), kMostOfALevel));
    return variables;
  };
  const std::vector<Index> leaders = first_of(search::Level::kLeader);
  const std::vector<Index> followers = first_of(search::Level::kFollower);
  const ReplyTracer tracer(subject, probe, followers, followers.size() == 1 ? 81 : 31);
  const ReplyDoubt doubt = tracer.DoubtAbout(probe.anchor().point.transpose());
  ReplyCurves curves{OrderedJson::array(), doubt.lower[0], doubt.upper[0],
                     subject.problem.goal.minimize ? doubt.lower[0] : doubt.upper[0]};
  for (const Index leader : followers.empty() ? std::vector<Index>() : leaders)
    tracer.Trace(leader, leaders.size() == 1 ? 41 : 15, curves);
  return curves;
}

}  // namespace sonde::views
