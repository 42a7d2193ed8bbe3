#include "sonde/bljes/internal/nested_search.h"

#include <cmath>

#include "sonde/solvers/internal/starts.h"

namespace sonde::bljes {

NestedSearch::NestedSearch(search::Space space, Game game, Outputs outputs,
                           const NestedSearchOptions& options)
    : space_(std::move(space)),
      game_(std::move(game)),
      outputs_(std::move(outputs)),
      options_(options),
      followers_(Choices(space_, Level::kFollower, options.follower_points)) {}

NestedSearch::Replies NestedSearch::ReplyTo(const Matrix& leader_choices) const {
  const Index count = leader_choices.rows();
  Replies replies = {Matrix::Constant(count, space_.dimension(), std::nan("")),
                     Vector::Constant(count, -HUGE_VAL)};
  std::vector<Index> answered;
  const Index at_once = std::max<Index>(1, kLargestPool / 4 / followers_.rows());
  for (Index first = 0; first < count; first += at_once) {
    const Pool pool(space_, leader_choices.middleRows(first, std::min(at_once, count - first)), followers_);
    const Solution solution = pool.Solve(game_, outputs_(pool.points()));
    for (const std::optional<Index>& row : solution.replies) {
      if (!row) continue;
      answered.push_back(first + pool.Choice(Level::kLeader, *row));
      replies.points.row(answered.back()) = pool.points().row(*row);
    }
  }
  if (answered.empty()) return replies;

  Matrix points = replies.points(answered, Eigen::all);
  Refine(
      Level::kFollower, followers_, [&](Matrix& tried) { return game_.follower.Merit(outputs_(tried)); },
      points);
  replies.points(answered, Eigen::all) = points;
  replies.leader_merits(answered) = game_.leader.Merit(outputs_(points));
  return replies;
}

std::optional<Vector> NestedSearch::Solve() const {
  const Matrix leaders = Choices(space_, Level::kLeader, options_.leader_points);
  const Replies first = ReplyTo(leaders);
  const Index best = solvers::Largest(first.leader_merits, 1).front();
  if (!(first.leader_merits[best] > -HUGE_VAL)) return std::nullopt;

  const auto judge = [&](Matrix& tried) {
    Replies replies = ReplyTo(tried(Eigen::all, VariablesOf(space_, Level::kLeader)));
    tried = std::move(replies.points);
    return replies.leader_merits;
  };
  Matrix point = first.points.row(best);
  Refine(Level::kLeader, leaders, judge, point);
  return point.transpose();
}

void NestedSearch::Refine(Level level, const Matrix& first_choices, const Judge& judge,
                          Matrix& points) const {
  if (space_.has_candidates()) return;
  const search::Space own = SpaceOf(space_, level);
  const auto listed = static_cast<double>(first_choices.rows());
  if (own.size() <= listed) return;

  const std::vector<Index> variables = VariablesOf(space_, level);
  const Index count = points.rows();
  const Index tries = 4 + 4 * std::min<Index>(own.dimension(), 5);
  Vector radii = Vector::Constant(count, std::pow(listed, -1 / static_cast<double>(own.dimension())));
  Vector merits = judge(points);
  Rng rng(0);
  for (int round = 0; round < options_.rounds; ++round) {
    Matrix tried = points.replicate(tries, 1);
    tried(Eigen::all, variables) = Nearby(own, tried(Eigen::all, variables), radii.replicate(tries, 1), rng);
    const Vector tried_merits = judge(tried);
    for (Index i = 0; i < count; ++i) {
      Index best = 0;
      const double merit = tried_merits(Eigen::seqN(i, tries, count)).maxCoeff(&best);
      radii[i] *= merit > merits[i] ? 0.9 : 0.5;
      if (merit > merits[i]) points.row(i) = tried.row(i + best * count);
      merits[i] = std::max(merits[i], merit);
    }
  }
}

}  // namespace sonde::bljes
