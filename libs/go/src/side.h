#pragma once

#include <optional>

#include "sonde/go/go.h"
#include "sonde/solvers/internal/sqp.h"

namespace sonde::go {

using solvers::ConstPointView;
using solvers::Fitness;

// What the groups of a run share.
struct Run {
  BilevelProblem problem;
  Options options;
  Budget budget;
  Evaluations spent;
  // Stands in for the variables of the other groups. It never changes, so fitnesses stay comparable.
  Vector context;
};

// One level of the problem as one group sees it: its own variables and constraints, and counted evaluations.
class Side {
 public:
  enum class Player { kLeader, kFollower };

  // `point` is the group's copy of the context, which its two sides share.
  Side(Run& run, const Group& group, Player player, Vector& point);
  Side(const Side&) = delete;

  void Place(ConstPointView values) {
    if (first_variable_) {
      point_.segment(*first_variable_, values.size()) = values;
      return;
    }
    for (Index i = 0; i < values.size(); ++i) point_[part_.variables[i]] = values[i];
  }

  // At whatever both sides have placed.
  Fitness Evaluate() {
    ++spent_;
    const double objective = level_.evaluate(point_, all_constraints_);
    if (constraints_.size() == 0) return std::isfinite(objective) ? Fitness{0, objective} : Fitness{};
    for (Index m = 0; m < constraints_.size(); ++m) constraints_[m] = all_constraints_[part_.constraints[m]];
    return Fitness::Of(objective, constraints_);
  }

  Fitness Evaluate(ConstPointView values) {
    Place(values);
    return Evaluate();
  }

  // The same, for a local search.
  const solvers::ConstrainedFunction& function() const { return function_; }

  // At the latest evaluation.
  const Vector& constraints() const { return constraints_; }

  const solvers::Box& box() const { return box_; }
  Index size() const { return box_.dimension(); }
  // By all groups.
  std::int64_t spent() const { return spent_; }
  // The paper's LastFEs (equations 17 and 18).
  double stagnation_window() const { return stagnation_window_; }

 private:
  const BilevelProblem::Level& level_;
  const Group::Level& part_;
  std::int64_t& spent_;
  Vector& point_;
  std::optional<Index> first_variable_;  // Set if the variables are consecutive.
  solvers::Box box_;
  Vector all_constraints_, constraints_;
  double stagnation_window_;
  solvers::ConstrainedFunction function_;
};

}  // namespace sonde::go
