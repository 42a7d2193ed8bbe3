#include "sonde/lookahead/two_step.h"

#include <algorithm>

#include <fmt/format.h>

#include "planning.h"
#include "sonde/core/errors.h"
#include "sonde/gp/internal/sites.h"
#include "sonde/lookahead/internal/policies.h"
#include "sonde/search/internal/maximize.h"

namespace sonde::lookahead {
namespace {

void CheckTwoStep(const TwoStepOptions& options) {
  if (options.next_points != 1 && options.next_points != 2)
    throw InputError(fmt::format("next_points must be 1 or 2, got {}", options.next_points));
  if (!(options.discount > 0 && options.discount <= 1))
    throw InputError(fmt::format("discount must be above 0 and at most 1, got {}", options.discount));
  if (options.nodes < 1 || options.nodes > 16)
    throw InputError(fmt::format("nodes must be from 1 to 16, got {}", options.nodes));
  if (options.raw_samples > 10000)  // Among candidates, time grows with its square.
    throw InputError(fmt::format("raw_samples must be at most 10000, got {}", options.raw_samples));
  search::CheckStarts(options.starts, options.raw_samples);
}

// The first `count` points, skipping any whose value is nearly settled by that of one already taken.
Matrix Thinned(const gp::Posterior& posterior, const Matrix& points, Index count) {
  constexpr double kCorrelation = 0.9;
  const std::unique_ptr<gp::Sites> sites = gp::Sites::Of(posterior, points);
  const Eigen::ArrayXd deviations = sites->pool().variance.cwiseSqrt();
  Eigen::ArrayX<bool> is_covered = Eigen::ArrayX<bool>::Constant(points.rows(), false);
  Vector covariances(points.rows());
  gp::Sites::Row unused;
  std::vector<Index> rows;
  for (Index row = 0; row < points.rows() && std::ssize(rows) < count; ++row) {
    if (is_covered[row]) continue;
    rows.push_back(row);
    sites->Place(0, points.row(row).transpose(), unused);
    sites->CovarianceWithPool(0, covariances);
    is_covered = is_covered || covariances.array() > kCorrelation * deviations[row] * deviations;
  }
  return points(rows, Eigen::all);
}

void KeepBest(Index count, std::vector<Policy>& policies) {
  std::ranges::stable_sort(policies, std::greater(), &Policy::value);
  policies.resize(std::min(count, std::ssize(policies)));
}

// A tournament: many first steps are scored with the rough rule, some climb a little, and a few finish with
// the fine one.
Vector BestFirstStep(Situation situation, const TwoStepOptions& options, const SplitRule& rough,
                     const SplitRule& fine) {
  Matrix& firsts = situation.now.points;
  if (situation.now.is_free.any()) {  // Otherwise no climb could reach the points left out.
    firsts = Thinned(*situation.posterior, firsts, 6 * options.starts);
    situation.later.points = firsts.topRows(std::min(firsts.rows(), 8 + 2 * options.starts));
  }
  PolicyPlanner planner(situation, options);
  std::vector<Policy> policies;
  for (const Vector x : firsts.rowwise()) policies.push_back(planner.Start(rough, x));
  KeepBest(options.starts, policies);
  for (Policy& policy : policies)
    policy = planner.Climb(rough, policy, /*max_iterations=*/8, /*tolerance=*/1e-4);
  KeepBest((options.starts + 3) / 4, policies);
  for (Policy& policy : policies)
    policy = planner.Climb(fine, planner.Revise(fine, policy), static_cast<int>(6 * options.nodes),
                           /*tolerance=*/1e-5);
  KeepBest(1, policies);
  return policies.front().points.head(firsts.cols());
}

}  // namespace

std::unique_ptr<search::Strategy> MakeTwoStep(const search::Task& task,
                                              const search::StrategyOptions& strategy_options,
                                              const TwoStepOptions& options) {
  CheckTwoStep(options);
  return MakePlanningStrategy(
      task, strategy_options, options.raw_samples,
      [options, rough = SplitRule(2), fine = SplitRule(options.nodes)](Situation situation, Index, Rng&) {
        return BestFirstStep(std::move(situation), options, rough, fine);
      });
}

}  // namespace sonde::lookahead
