#include <algorithm>
#include <numbers>

#include "planning.h"
#include "sonde/gp/internal/data.h"
#include "sonde/lookahead/internal/baselines.h"
#include "sonde/lookahead/internal/payoffs.h"

namespace sonde::lookahead {
namespace {

// Simulates evaluations among a fixed set of points, by rank-one updates of their joint belief.
class Simulation {
 public:
  Simulation(const Situation& situation, int steps, double discount)
      : covariance_(situation.posterior->Covariance(situation.later.points, situation.later.points)),
        noise_variance_(situation.posterior->noise_variance()),
        steps_(steps),
        discount_(discount),
        updates_(covariance_.rows(), steps) {}

  Eigen::ArrayXd variances() const { return covariance_.diagonal().array().max(gp::kSmallestVariance); }

  // The worth of evaluating `row` after `step` simulated evaluations.
  double Worth(Index row, int step, const Eigen::ArrayXd& means, const Eigen::ArrayXd& variances,
               double best) {
    const double improvement =
        ExpectedImprovements(means.segment(row, 1) - best, variances.segment(row, 1).sqrt())[0];
    if (step == steps_) return improvement;

    const double deviation = std::sqrt(variances[row] + noise_variance_);
    auto update = updates_.col(step);
    update = covariance_.col(row);
    for (int j = 0; j < step; ++j) update -= updates_(row, j) * updates_.col(j);
    update /= deviation;
    const Eigen::ArrayXd next_variances = (variances - update.array().square()).max(gp::kSmallestVariance);

    double future = 0;
    for (const double normal : {-std::numbers::sqrt3, 0.0, std::numbers::sqrt3}) {  // Gauss-Hermite.
      const Eigen::ArrayXd next_means = means + normal * update.array();
      const double next_best = std::max(best, means[row] + normal * deviation);
      Index next = 0;
      if (step + 1 == steps_) {
        next_means.maxCoeff(&next);
      } else {
        ExpectedImprovements(next_means - next_best, next_variances.sqrt()).maxCoeff(&next);
      }
      future +=
          (normal == 0 ? 2.0 / 3 : 1.0 / 6) * Worth(next, step + 1, next_means, next_variances, next_best);
    }
    return improvement + discount_ * future;
  }

 private:
  Matrix covariance_;
  double noise_variance_;
  int steps_;
  double discount_;
  Matrix updates_;  // A column for each simulated evaluation.
};

}  // namespace

Vector RolloutValues(const Situation& situation, const std::vector<Index>& rows, int steps, double discount) {
  Simulation simulation(situation, steps, discount);
  const Eigen::ArrayXd means = situation.posterior->Mean(situation.later.points);
  Vector values(std::ssize(rows));
  for (Index i = 0; i < values.size(); ++i)
    values[i] = simulation.Worth(rows[i], 0, means, simulation.variances(), situation.best);
  return values;
}

std::unique_ptr<search::Strategy> MakeRollout(const search::Task& task,
                                              const search::StrategyOptions& options,
                                              const RolloutOptions& rollout) {
  const auto plan = [rollout](const Situation& situation, Index tried, Rng&) -> Vector {
    // The points come in the order of their expected improvement: try the first, then ever fewer of the rest.
    std::vector<Index> rows;
    for (Index row = 0; row < situation.later.points.rows(); row += 1 + row / 16) rows.push_back(row);
    const auto steps = static_cast<int>(std::clamp<Index>(rollout.budget - tried - 1, 0, rollout.horizon));
    Index best = 0;
    RolloutValues(situation, rows, steps, rollout.discount).maxCoeff(&best);
    return situation.later.points.row(rows[best]);
  };
  return MakePlanningStrategy(task, options, LookaheadOptions().raw_samples, plan);
}

}  // namespace sonde::lookahead
