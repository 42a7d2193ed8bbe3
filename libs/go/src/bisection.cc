// Recursive differential grouping (Sun, Kirley and Halgamuge 2018) for two levels. One test tells whether a
// set of variables interacts with any of the others, and only then are those halved.

#include "bisection.h"

#include <bit>
#include <span>

#include "components.h"
#include "noise.h"

namespace sonde::go {
namespace {

// In deviations of the noise: five times that of a test's four values, and a fifth more for its estimate.
constexpr double kSignificance = 12;

using Block = std::vector<Index>;

// One level's outputs, the objective last, with some variables moved away from a base point.
class SetProber {
 public:
  SetProber(const BilevelProblem& problem, const BilevelProblem::Level& level, double tolerance, Rng& rng)
      : problem_(problem),
        level_(level),
        base_(problem.num_variables()),
        singles_(level.num_constraints + 1, problem.num_variables()),
        moves_constraint_(level.num_constraints, problem.num_variables()) {
    for (int attempt = 0; attempt == 0 || (attempt < kProbeAttempts && !at_base_.allFinite()); ++attempt) {
      for (Index i = 0; i < base_.size(); ++i) base_[i] = Draw(i, 0.25, attempt, rng);
      at_base_ = OutputsAt(base_);
    }
    moved_ = base_;
    Vector magnitudes = at_base_.cwiseAbs();
    for (Index i = 0; i < base_.size(); ++i) {
      MoveAlone(i, rng);
      if (singles_.col(i).allFinite()) magnitudes = magnitudes.cwiseMax(singles_.col(i).cwiseAbs());
    }
    const Noise noise = MeasureNoise(problem, level, base_, rng);
    thresholds_.resize(magnitudes.size());
    thresholds_ << noise.constraints, noise.objective;
    thresholds_ = (kSignificance * thresholds_).cwiseMax(tolerance * magnitudes);
    for (Index m = 0; m < level.num_constraints; ++m) {
      moves_constraint_.row(m) = (singles_.row(m).array() - at_base_[m]).abs() > thresholds_[m];
    }
  }

  // Joins the variables that move one constraint.
  void JoinByConstraints(Components& components) const {
    for (Index m = 0; m < level_.num_constraints; ++m) {
      std::optional<Index> first;
      for (Index i = 0; i < base_.size(); ++i) {
        if (!moves_constraint_(m, i)) continue;
        if (!first) first = i;
        components.Join(*first, i);
      }
    }
  }

  // Joins the variables from `first` on with all that they interact with.
  void JoinByInteractions(Index first, Components& components) const {
    std::vector<bool> is_done(base_.size());
    for (Index seed = first; seed < base_.size();) {
      // What is new in the seed's component, and the other components without what has had its turn.
      Block own;
      std::vector<Block> others(base_.size());
      for (Index i = 0; i < base_.size(); ++i) {
        if (is_done[i]) continue;
        if (components.Find(i) != components.Find(seed)) {
          others[components.Find(i)].push_back(i);
        } else if (i >= first) {
          own.push_back(i);
          is_done[i] = true;
        }
      }
      std::erase(others, Block());
      if (own.empty() || others.empty() || !Bisect(own, OutputsMoving(own), others, components)) ++seed;
    }
  }

  const Dependencies& dependencies() const { return moves_constraint_; }

 private:
  // In a fifth of the range at the first attempt, and anywhere after a failure.
  double Draw(Index i, double from, int attempt, Rng& rng) const {
    const double fraction = attempt > 0 ? rng.Uniform() : from + 0.2 * rng.Uniform();
    return problem_.lower[i] + fraction * (problem_.upper[i] - problem_.lower[i]);
  }

  Vector OutputsAt(const Vector& point) const {
    Vector constraints(level_.num_constraints), outputs(level_.num_constraints + 1);
    const double objective = level_.evaluate(point, constraints);
    outputs << constraints, objective;
    return outputs;
  }

  void MoveAlone(Index i, Rng& rng) {
    Vector point = base_;
    for (int attempt = 0; attempt == 0 || (attempt < kProbeAttempts && !singles_.col(i).allFinite());
         ++attempt) {
      point[i] = moved_[i] = Draw(i, 0.55, attempt, rng);
      singles_.col(i) = OutputsAt(point);
    }
  }

  // A second try keeps a chance failure from tying the variables together.
  Vector OutputsMoving(const Block& variables) const {
    if (variables.size() == 1) return singles_.col(variables[0]);
    Vector point = base_;
    for (const Index i : variables) point[i] = moved_[i];
    const Vector outputs = OutputsAt(point);
    return outputs.allFinite() ? outputs : OutputsAt(point);
  }

  // Joins `own` with those of the blocks that it interacts with, and says whether there are any.
  bool Bisect(const Block& own, const Vector& at_own, std::span<const Block> blocks,
              Components& components) const {
    Block variables;
    for (const Block& block : blocks) variables.insert(variables.end(), block.begin(), block.end());
    const Vector at_others = OutputsMoving(variables);
    variables.insert(variables.end(), own.begin(), own.end());
    const Vector at_both = OutputsMoving(variables);
    const Vector excess = (at_both - at_others) - (at_own - at_base_);
    // Moving many variables may make the outputs, and so their rounding errors, far larger.
    const Vector rounding = 1e-14 * at_both.cwiseAbs().cwiseMax(at_others.cwiseAbs());
    if (excess.allFinite() && (excess.array().abs() <= (thresholds_ + rounding).array()).all()) return false;

    const std::size_t half = blocks.size() / 2;
    const bool is_in_front = half > 0 && Bisect(own, at_own, blocks.first(half), components);
    const bool is_in_back = half > 0 && Bisect(own, at_own, blocks.subspan(half), components);
    // Either there is one block, or it takes both halves to show the interaction.
    if (!is_in_front && !is_in_back) {
      for (const Block& block : blocks) components.Join(own[0], block[0]);
    }
    return true;
  }

  const BilevelProblem& problem_;
  const BilevelProblem::Level& level_;
  Vector base_, moved_;
  Vector at_base_;
  Matrix singles_;  // A column for each variable that is moved alone.
  Vector thresholds_;
  Dependencies moves_constraint_;
};

}  // namespace

std::vector<Group> FindGroupsByBisection(const BilevelProblem& problem, double tolerance, Rng& rng) {
  const SetProber follower(problem, problem.follower, tolerance, rng);
  const SetProber leader(problem, problem.leader, tolerance, rng);
  Components components(problem.num_variables());
  follower.JoinByConstraints(components);
  leader.JoinByConstraints(components);
  // The follower's choice does not depend on how its objective ties the leader's variables to each other.
  follower.JoinByInteractions(problem.num_leader_variables, components);
  leader.JoinByInteractions(0, components);
  return components.AsGroups(problem.num_leader_variables, leader.dependencies(), follower.dependencies());
}

// Each variable is moved alone, and opens at most one search of three evaluations. Each of the n - 1 joins
// takes at most two tests of two evaluations at each depth.
std::int64_t MostEvaluationsOfBisection(Index num_variables) {
  const auto depth = static_cast<Index>(std::bit_width(static_cast<std::size_t>(num_variables)));
  return 1 + kMostEvaluationsForNoise + num_variables * (4 + 4 * depth);
}

}  // namespace sonde::go
