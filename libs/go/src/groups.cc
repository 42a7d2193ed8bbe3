#include "sonde/go/groups.h"

#include <algorithm>
#include <numeric>

#include "bisection.h"
#include "checks.h"
#include "components.h"
#include "sonde/solvers/internal/fitness.h"

namespace sonde::go {
namespace {

constexpr double kRelativeTolerance = 1e-12;

// Algorithm 2 for one level, among the first `size` variables. The base point and the moves of single
// variables are shared by all pairs, so a pair costs one evaluation.
class Prober {
 public:
  Prober(const BilevelProblem& problem, const BilevelProblem::Level& level, Index size,
         const GroupingOptions& options, Rng& rng)
      : problem_(problem),
        level_(level),
        is_literal_(options.detection == Detection::kLiteral),
        tolerance_(options.tolerance.value_or(is_literal_ ? 1e-4 : kRelativeTolerance)),
        point_(problem.lower),
        moved_(size),
        singles_(size),
        moves_constraint_(Dependencies::Zero(level.num_constraints, problem.num_variables())) {
    PlaceBase(rng);
    double magnitude = std::max(1.0, std::abs(base_.objective));
    for (Index i = 0; i < size; ++i) {
      MoveAlone(i, rng);
      if (!singles_[i].has_failed) magnitude = std::max(magnitude, std::abs(singles_[i].objective));
    }
    if (!is_literal_) tolerance_ *= magnitude;
  }

  bool Interact(Index i, Index j) {
    std::swap(point_[i], moved_[i]);
    std::swap(point_[j], moved_[j]);
    Evaluate(both_);
    std::swap(point_[i], moved_[i]);
    std::swap(point_[j], moved_[j]);
    const Corner &first = singles_[i], &second = singles_[j];
    if (base_.has_failed || first.has_failed || second.has_failed || both_.has_failed) return true;

    bool interact =
        std::abs((both_.objective - first.objective) - (second.objective - base_.objective)) > tolerance_;
    for (Index m = 0; m < level_.num_constraints; ++m) {
      // Equation 6 looks only along the two edges that leave the base point.
      const auto feels = [&](const Corner& alone, const Corner& other) {
        return alone.constraints[m] != base_.constraints[m] ||
               (!is_literal_ && both_.constraints[m] != other.constraints[m]);
      };
      const bool feels_i = feels(first, second), feels_j = feels(second, first);
      moves_constraint_(m, i) |= feels_i;
      moves_constraint_(m, j) |= feels_j;
      interact |= feels_i && feels_j;
    }
    return interact;
  }

  const Dependencies& dependencies() const { return moves_constraint_; }

 private:
  struct Corner {
    Vector constraints;
    double objective = 0;
    bool has_failed = true;
  };

  void Evaluate(Corner& corner) const {
    corner.constraints.resize(level_.num_constraints);
    corner.objective = level_.evaluate(point_, corner.constraints);
    corner.has_failed = solvers::Fitness::Of(corner.objective, corner.constraints).has_failed();
  }

  // Between two fractions of the range at the first attempt, and anywhere after a failure.
  double Draw(Index i, double from, double to, int attempt, Rng& rng) const {
    const double fraction = attempt > 0 ? rng.Uniform() : to - (to - from) * rng.Uniform();
    return problem_.lower[i] + fraction * (problem_.upper[i] - problem_.lower[i]);
  }

  void PlaceBase(Rng& rng) {
    for (int attempt = 0; attempt < kProbeAttempts && base_.has_failed; ++attempt) {
      for (Index i = 0; i < point_.size(); ++i) {
        point_[i] = is_literal_ ? Draw(i, 0, 0, attempt, rng) : Draw(i, 0.25, 0.45, attempt, rng);
      }
      Evaluate(base_);
    }
  }

  void MoveAlone(Index i, Rng& rng) {
    const double base = point_[i];
    for (int attempt = 0; attempt < kProbeAttempts && singles_[i].has_failed; ++attempt) {
      point_[i] = moved_[i] = is_literal_ ? Draw(i, 0, 1, attempt, rng) : Draw(i, 0.55, 0.75, attempt, rng);
      Evaluate(singles_[i]);
    }
    point_[i] = base;
    if (base_.has_failed || singles_[i].has_failed) return;
    moves_constraint_.col(i) = singles_[i].constraints.array() != base_.constraints.array();
  }

  const BilevelProblem& problem_;
  const BilevelProblem::Level& level_;
  bool is_literal_;
  double tolerance_;
  Vector point_, moved_;
  Corner base_, both_;
  std::vector<Corner> singles_;
  Dependencies moves_constraint_;
};

std::vector<Index> Range(Index begin, Index end) {
  std::vector<Index> range(end - begin);
  std::iota(range.begin(), range.end(), begin);
  return range;
}

Index VariablesProbedForLeader(const BilevelProblem& problem, Detection detection) {
  return detection == Detection::kComplete ? problem.num_variables() : problem.num_leader_variables;
}

}  // namespace

std::vector<Index> Group::variables() const {
  std::vector<Index> all = leader.variables;
  all.insert(all.end(), follower.variables.begin(), follower.variables.end());
  return all;
}

std::vector<Group> FindGroups(const BilevelProblem& problem, const GroupingOptions& options, Rng& rng) {
  Check(problem);
  Check(options);
  const Index n = problem.num_variables(), n_u = problem.num_leader_variables;
  if (options.detection == Detection::kNone) {
    return {{{Range(0, n_u), Range(0, problem.leader.num_constraints)},
             {Range(n_u, n), Range(0, problem.follower.num_constraints)}}};
  }
  if (options.detection == Detection::kBisection) {
    return FindGroupsByBisection(problem, options.tolerance.value_or(kRelativeTolerance), rng);
  }

  // Algorithm 3.
  Components components(n);
  const auto probe = [&](const BilevelProblem::Level& level, Index begin, Index end) {
    Prober prober(problem, level, end, options, rng);
    for (Index i = begin; i < end; ++i) {
      for (Index j = 0; j < i; ++j) {
        if (prober.Interact(i, j)) components.Join(i, j);
      }
    }
    return prober;
  };
  const Prober follower = probe(problem.follower, n_u, n);
  const Prober leader = probe(problem.leader, 0, VariablesProbedForLeader(problem, options.detection));
  return components.AsGroups(n_u, leader.dependencies(), follower.dependencies());
}

Evaluations GroupingCost(const BilevelProblem& problem, Detection detection) {
  if (detection == Detection::kNone) return {};
  if (detection == Detection::kBisection) {
    const std::int64_t most = MostEvaluationsOfBisection(problem.num_variables());
    return {most, most};
  }
  const auto pairs = [](Index n) { return n * (n - 1) / 2; };
  const Index n = problem.num_variables(), probed = VariablesProbedForLeader(problem, detection);
  return {1 + probed + pairs(probed), 1 + n + pairs(n) - pairs(problem.num_leader_variables)};
}

}  // namespace sonde::go
