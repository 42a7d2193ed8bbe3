#include "sonde/bljes/internal/pool.h"

#include <cmath>
#include <set>

#include <fmt/format.h>

#include "sonde/core/errors.h"
#include "sonde/core/sampling.h"

namespace sonde::bljes {
namespace {

void CheckPoolSize(Index leaders, Index followers, Index features) {
  constexpr Index kMostEntries = 50'000'000;
  const Index most = std::min(kLargestPool, kMostEntries / std::max<Index>(1, features));
  if (leaders * followers <= most) return;
  throw InputError(
      fmt::format("the pool is too large: it pairs each of the leader's {} choices with each of the "
                  "follower's {}, and the limit is {} pairings",
                  leaders, followers, most));
}

}  // namespace

std::vector<Index> VariablesOf(const search::Space& space, Level level) {
  std::vector<Index> own;
  for (Index j = 0; j < space.dimension(); ++j) {
    if (space.variables()[j].level == level) own.push_back(j);
  }
  return own;
}

std::vector<Index> FeaturesOf(const search::Space& space, Level level) {
  std::vector<Index> own;
  for (Index j = 0; j < space.feature_count(); ++j) {
    if (space.variables()[space.feature_owners()[j]].level == level) own.push_back(j);
  }
  return own;
}

search::Space SpaceOf(const search::Space& space, Level level) {
  std::vector<search::Variable> variables = space.variables();
  std::erase_if(variables, [&](const search::Variable& variable) { return variable.level != level; });
  return search::Space(std::move(variables));
}

Matrix DistinctRows(const Matrix& rows) {
  std::set<std::vector<double>> distinct;
  for (const auto row : rows.rowwise()) distinct.emplace(row.begin(), row.end());
  Matrix sorted(distinct.size(), rows.cols());
  Index next = 0;
  for (const std::vector<double>& row : distinct) sorted.row(next++) = Vector::Map(row.data(), rows.cols());
  return sorted;
}

bool IsListed(const search::Space& space) { return space.has_candidates() || space.size() <= 40'000; }

Matrix Choices(const search::Space& space, Level level, Index most) {
  if (space.has_candidates()) return DistinctRows(space.candidates()(Eigen::all, VariablesOf(space, level)));
  return SpaceOf(space, level)
      .WithCandidates(space.size() <= kLargestPool ? kLargestPool : most)
      .candidates();
}

Matrix Nearby(const search::Space& own, const Matrix& choices, const Vector& radii, Rng& rng) {
  Matrix features = own.Encode(choices);
  for (Index j = 0; j < features.cols(); ++j) {
    if (own.variables()[own.feature_owners()[j]].has_labels()) continue;
    for (Index i = 0; i < features.rows(); ++i) features(i, j) += radii[i] * (2 * rng.Uniform() - 1);
  }
  return own.Decode(features);
}

Matrix NewChoices(const search::Space& space, Level level, Index count, const std::optional<Vector>& center,
                  Index near, Rng& rng) {
  const search::Space own = SpaceOf(space, level);
  if (own.size() <= static_cast<double>(count)) return own.WithCandidates(count).candidates();
  Matrix choices = own.FromUniform(SobolPoints(count, own.dimension(), rng));
  if (center) {
    const Vector radii = Eigen::ArrayXd::LinSpaced(near, std::log(0.002), std::log(0.2)).exp();
    const Vector choice = (*center)(VariablesOf(space, level));
    choices.bottomRows(near) = Nearby(own, choice.transpose().replicate(near, 1), radii, rng);
  }
  return choices;
}

Pool::Pool(const search::Space& space, const Matrix& leaders, const Matrix& followers)
    : followers_(followers.rows()) {
  CheckPoolSize(leaders.rows(), followers_, space.feature_count());
  points_.resize(leaders.rows() * followers_, space.dimension());
  const std::vector<Index> slow = VariablesOf(space, Level::kLeader);
  const std::vector<Index> fast = VariablesOf(space, Level::kFollower);
  const auto grid = [&](Index variable) {
    return Matrix::Map(&points_(0, variable), followers_, leaders.rows());
  };
  for (Index j = 0; j < leaders.cols(); ++j) grid(slow[j]).rowwise() = leaders.col(j).transpose();
  for (Index j = 0; j < followers.cols(); ++j) grid(fast[j]).colwise() = followers.col(j);
  features_ = PointSet::Product(space.Encode(points_), followers_);
  is_allowed_.setConstant(size(), true);
  for (Index row = 0; space.has_candidates() && row < size(); ++row)
    is_allowed_[row] = space.Contains(points_.row(row));
}

Pool::Pool(const search::Space& space, Index most)
    : Pool(space, Choices(space, Level::kLeader, most), Choices(space, Level::kFollower, most)) {}

Solution Pool::Solve(const Game& game, const Matrix& outputs) const {
  const Vector follower_merit = is_allowed_.select(game.follower.Merit(outputs), -HUGE_VAL);
  std::vector<Index> rows(count(Level::kLeader));
  for (Index leader = 0; leader < std::ssize(rows); ++leader) {
    const double* first = &follower_merit[Row(leader, 0)];
    rows[leader] = Row(leader, std::max_element(first, first + followers_) - first);
  }
  Solution solution = {.merits = game.leader.Merit(outputs(rows, Eigen::all))};
  double best = -HUGE_VAL;
  for (Index leader = 0; leader < std::ssize(rows); ++leader) {
    const bool has_reply = follower_merit[rows[leader]] > -HUGE_VAL;
    solution.replies.push_back(has_reply ? std::optional(rows[leader]) : std::nullopt);
    if (!has_reply) solution.merits[leader] = -HUGE_VAL;
    if (solution.merits[leader] > best) solution.optimum = rows[leader];
    best = std::max(best, solution.merits[leader]);
  }
  return solution;
}

}  // namespace sonde::bljes
