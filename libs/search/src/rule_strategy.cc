#include <algorithm>
#include <chrono>

#include <fmt/format.h>

#include "design.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/statistics.h"
#include "sonde/core/internal/vector_math.h"
#include "sonde/search/internal/goal.h"
#include "sonde/search/internal/model_strategy.h"
#include "sonde/search/internal/suspects.h"
#include "sonde/search/internal/variable.h"

namespace sonde::search {
namespace {

// A point to which the rule gave no level is measured for the level that has had fewer evaluations. If both
// have had as many, they take turns.
std::vector<Suggestion::Part> AssignLevels(const Goal& goal, const History& history, const Batch& batch) {
  const auto count = [&](Level level) { return std::ssize(history.RowsWith(OutputsOf(goal, level))); };
  Index lead = count(Level::kLeader) - count(Level::kFollower);
  std::vector<Suggestion::Part> parts;
  for (const std::optional<Level>& chosen : batch.levels()) {
    const bool is_leaders_turn = lead == 0 ? (history.tried() + std::ssize(parts)) % 2 == 0 : lead < 0;
    const Level level = chosen.value_or(is_leaders_turn ? Level::kLeader : Level::kFollower);
    lead += level == Level::kLeader ? 1 : -1;
    parts.push_back({level, OutputsOf(goal, level)});
  }
  return parts;
}

class RuleStrategy final : public ModelStrategy {
 public:
  RuleStrategy(const Task& task, const StrategyOptions& options, const Support& support,
               std::unique_ptr<const Rule> rule, std::shared_ptr<const Estimator> estimator)
      : ModelStrategy(task, options, support,
                      {.estimator = std::move(estimator), .repeats_suspects = rule->needs_model()}),
        initial_points_(options.initial_points.value_or(rule->DesignFor(task.space).size)),
        rule_(std::move(rule)) {}

 private:
  Suggestion Choose(const History& history, Index count, const Rng& rng, Memory& memory) override {
    const Space space = WorkingSpace(history.tried() + count, rule_->needs_grid());
    Batch batch(space, history, count, options().allow_repeats, options().spread_batches);
    if (options().on_progress && count > 1) batch.Watch(ProgressWatcher(count));
    Suggestion suggestion;
    const auto fill_space = [&](Index points) {
      FillSpace(
          space, history.tried() + batch.points().rows(), std::min(points, batch.missing()),
          {.avoid_failures = history.tried() >= initial_points_,
           .starts_at_center = rule_->DesignFor(space).starts_at_center && !task().space.has_candidates()},
          rng, batch);
    };
    if (rule_->needs_model()) {
      const Index lacking = (initial_points_ - history.LeastObserved()) * (options().decoupled ? 2 : 1);
      const Index due = lacking - history.pending.rows() - CountAwaitingOutputs(history);
      fill_space(CanModel(history) ? std::max(due, CountHedges(history, count)) : count);
    }
    if (batch.missing() > 0 && (!rule_->needs_model() || CanModel(history))) {
      try {
        const Evidence evidence = {task().goal, space, options(), history, models()};
        const Matrix repeats =
            rule_->needs_model() ? PointsToRepeat(evidence, task().space, batch.missing()) : Matrix();
        for (const Vector point : repeats.rowwise()) {
          if (batch.Admits(point)) batch.Take(point);
        }
        Rng stream = rng.Stream("suggest", history.tried());
        if (batch.missing() > 0 && MayHaveMore(space, batch)) rule_->Choose(evidence, batch, memory, stream);
      } catch (const NumericalError& error) {
        suggestion.remarks.push_back(
            fmt::format("the model failed ({}), so space-filling points stand in", error.what()));
      }
    }
    fill_space(count);
    if (batch.missing() > 0) {
      suggestion.remarks.push_back(fmt::format(
          "space exhausted: {} of the {} points asked for could be suggested", batch.points().rows(), count));
    }

    suggestion.points = batch.points();
    if (options().decoupled) suggestion.parts = AssignLevels(task().goal, history, batch);
    return suggestion;
  }

  std::function<void(Index)> ProgressWatcher(Index count) const {
    using Clock = std::chrono::steady_clock;
    return [this, count, last = Clock::now()](Index taken) mutable {
      if (Clock::now() - last < std::chrono::seconds(3) || taken == count) return;
      last = Clock::now();
      options().on_progress(fmt::format("chose {} of {} points", taken, count));
    };
  }

  // The observations of which the output with the fewest is still to come.
  Index CountAwaitingOutputs(const History& history) const {
    if (TraitsOf(task().goal).has_levels) return 0;
    return history.outputs.array().isFinite().rowwise().any().count() - history.LeastObserved();
  }

  // Data from another context may prove unrelated, so every second point of the present context's start is
  // space-filling all the same. Returns how many of the next `count` that is.
  Index CountHedges(const History& history, Index count) const {
    const auto is_present = [&](const Vector& point) {
      return std::ranges::equal(task().space.variables(), point, [](const Variable& variable, double value) {
        return !variable.is_context || CanTake(variable, value);
      });
    };
    Index present = history.tried();
    for (const Vector point : history.points.rowwise()) present -= is_present(point) ? 0 : 1;
    return present == history.tried() ? 0 : std::min(present + count, initial_points_) / 2 - present / 2;
  }

  // While much of the initial design is still pending, or all outputs are equal, a model is only its prior.
  bool CanModel(const History& history) const {
    const Index observed = history.LeastObserved();
    if (observed == 0 || 2 * observed < initial_points_) return false;
    for (Index output = 0; output < task().outputs; ++output) {
      const Vector values = history.outputs(history.RowsWith({output}), output);
      if (HasSpread(Entries(values))) return true;
    }
    return initial_points_ == 0;
  }

  // If decoupled, a point that has been tried may still lack a level.
  bool MayHaveMore(const Space& space, const Batch& batch) const {
    return !space.has_candidates() || batch.new_candidates().any() || options().decoupled;
  }

  Index initial_points_;
  std::unique_ptr<const Rule> rule_;
};

}  // namespace

// 2(d + 1), as is usual, growing more slowly once that would take much of a budget.
InitialDesign Rule::DesignFor(const Space& space) const {
  const Index dimension = CountFreeVariables(space);
  return {.size = std::clamp<Index>(std::min(2 * dimension + 2, dimension + 10), 5, 30)};
}

std::unique_ptr<Strategy> MakeRuleStrategy(const Task& task, const StrategyOptions& options,
                                           const Support& support, std::unique_ptr<const Rule> rule,
                                           std::shared_ptr<const Estimator> estimator) {
  return std::make_unique<RuleStrategy>(task, options, support, std::move(rule), std::move(estimator));
}

}  // namespace sonde::search
