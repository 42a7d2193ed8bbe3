#include <algorithm>

#include <fmt/format.h>

#include "checks.h"
#include "design.h"
#include "importance.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/statistics.h"
#include "sonde/core/internal/stopwatch.h"
#include "sonde/core/internal/vector_math.h"
#include "sonde/search/internal/goal.h"
#include "sonde/search/internal/rule.h"
#include "sonde/search/internal/suspects.h"

namespace sonde::search {
namespace {

bool IsSetOfK(const Goal& goal) {
  return goal.kind == Goal::Kind::kTopK || goal.kind == Goal::Kind::kDiverseSet;
}

// A point that the rule gave no level goes to the level that has had fewer, and they take turns if level.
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

class RuleStrategy final : public Strategy {
 public:
  RuleStrategy(const Task& task, const StrategyOptions& options, std::unique_ptr<const Rule> rule,
               std::shared_ptr<const Estimator> estimator)
      : task_(task),
        options_(options),
        space_(SeeksPoint(task.goal) ? task.space : task.space.WithCandidates(options.grid_points)),
        initial_points_(options.initial_points.value_or(rule->DesignFor(task.space).size)),
        rule_(std::move(rule)),
        estimator_(std::move(estimator)),
        models_(task, options) {
    if (IsSetOfK(task.goal) && task.goal.k > space_.candidates().rows()) {
      throw InputError(
          fmt::format("k is {}, but there are only {} candidates", task.goal.k, space_.candidates().rows()));
    }
  }

  Suggestion Suggest(const History& history, Index count, const Rng& rng) override {
    if (count < 0) throw InputError(fmt::format("cannot suggest {} points", count));
    const CpuStopwatch stopwatch;
    Prepare(history);
    const Space space = WorkingSpace(history.tried() + count);
    Batch batch(space, history, count, options_.allow_repeats, options_.spread_batches);
    Suggestion suggestion;
    Memory memory = memory_;

    const auto fill_space = [&](Index points) {
      FillSpace(
          space, history.tried() + batch.points().rows(), std::min(points, batch.missing()),
          {.avoid_failures = history.tried() >= initial_points_,
           .starts_at_center = rule_->DesignFor(space).starts_at_center && !task_.space.has_candidates()},
          rng, batch);
    };
    if (rule_->needs_model()) {
      const Index lacking = (initial_points_ - history.LeastObserved()) * (options_.decoupled ? 2 : 1);
      fill_space(CanModel(history) ? lacking - history.pending.rows() : count);
    }
    if (batch.missing() > 0 && (!rule_->needs_model() || CanModel(history))) {
      try {
        const Evidence evidence = {task_.goal, space, options_, history, models_};
        const Matrix repeats =
            rule_->needs_model() ? PointsToRepeat(evidence, task_.space, batch.missing()) : Matrix();
        for (const Vector point : repeats.rowwise()) batch.Take(point);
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

    models_.Report(memory, suggestion);
    memory_ = std::move(memory);
    suggestion.points = batch.points();
    if (options_.decoupled) suggestion.parts = AssignLevels(task_.goal, history, batch);
    suggestion.choice_seconds = stopwatch.Seconds() - models_.seconds_spent();
    return suggestion;
  }

  Answer CurrentAnswer(const History& history, const Rng& rng, Detail detail) override {
    Prepare(history);
    if (history.LeastObserved() == 0) return {.points = Matrix(0, space_.dimension())};
    Rng stream = rng.Stream("answer", history.observed());
    Answer answer =
        estimator_->Estimate({task_.goal, WorkingSpace(0), options_, history, models_}, detail, stream);
    if (!task_.space.has_candidates()) answer.candidate_rows.clear();
    return answer;
  }

  Prediction Predict(const History& history, const Matrix& points) override {
    const auto [mean, deviation] = Tabulate(history, points, &Estimates::median, &Estimates::deviation);
    return {mean, deviation};
  }

  Intervals PredictIntervals(const History& history, const Matrix& points) override {
    const auto [lower, upper] = Tabulate(history, points, &Estimates::lower, &Estimates::upper);
    return {lower, upper};
  }

  Diagnosis Diagnose(const History& history, Index output) override {
    const Estimates held_out = HeldOut(history, output);
    return {held_out.median, held_out.deviation,
            TotalSobolIndices(task_.space, *models_.Of(output).posterior)};
  }

  Intervals HeldOutIntervals(const History& history, Index output) override {
    const Estimates held_out = HeldOut(history, output);
    return {held_out.lower, held_out.upper};
  }

  std::vector<Suspect> FindSuspects(const History& history) override {
    Prepare(history);
    if (history.LeastObserved() == 0) return {};
    std::vector<Suspect> suspects = search::FindSuspects({task_.goal, space_, options_, history, models_});
    for (Suspect& suspect : suspects)
      suspect.needs_repeat &=
          rule_->needs_model() && task_.space.Contains(history.points.row(suspect.observation));
    return suspects;
  }

  const Memory& memory() const override { return memory_; }
  void Restore(Memory memory) override { memory_ = std::move(memory); }

 private:
  void Prepare(const History& history) {
    CheckHistory(task_, history);
    models_.Prepare(history, memory_);
  }

  // Two parts of what the models believe at the points, each with a column for every output.
  std::pair<Matrix, Matrix> Tabulate(const History& history, const Matrix& points, Vector Estimates::* first,
                                     Vector Estimates::* second) {
    Prepare(history);
    const Matrix features = space_.Encode(points);
    std::pair tables = {Matrix(points.rows(), task_.outputs), Matrix(points.rows(), task_.outputs)};
    for (Index output = 0; output < task_.outputs; ++output) {
      const Estimates estimates = models_.Of(output).Describe(models_.EnsembleOf(output).Predict(features));
      tables.first.col(output) = estimates.*first;
      tables.second.col(output) = estimates.*second;
    }
    return tables;
  }

  // Each reading of an output as predicted from the others, noise included.
  Estimates HeldOut(const History& history, Index output) {
    if (output < 0 || output >= task_.outputs) {
      throw InputError(fmt::format("there is no output {}: the task has {}", output, task_.outputs));
    }
    Prepare(history);
    const OutputModel model = models_.Of(output);
    const std::vector<Index> rows = history.RowsWith({output});
    const std::vector<Index> suspects = models_.SuspectsOf(output);
    std::vector<Index> fitted;
    std::vector<Index> set_aside;
    for (Index i = 0; i < std::ssize(rows); ++i)
      (std::ranges::binary_search(suspects, rows[i]) ? set_aside : fitted).push_back(i);
    gp::Marginals beliefs = {Vector(rows.size()), Vector(rows.size())};
    const auto place = [&](const std::vector<Index>& positions, const gp::Marginals& part) {
      beliefs.mean(positions) = part.mean;
      beliefs.variance(positions) = part.variance + models_.NoiseVariances(output, part.mean);
    };
    place(fitted, model.posterior->LeaveOneOut());
    if (!suspects.empty())
      place(set_aside, model.posterior->Predict(models_.features()(suspects, Eigen::all)));
    return model.Describe(beliefs);
  }

  // A space that is small, or much used, is listed, so that its last points can be found.
  Space WorkingSpace(Index points_used) const {
    const double size = space_.size();
    const bool is_small = size <= std::clamp(4 * static_cast<double>(points_used), 2048.0, 4e6);
    return is_small ? space_.WithCandidates(static_cast<Index>(size)) : space_;
  }

  // While much of the initial design is still pending, or all outputs are equal, a model is only its prior.
  bool CanModel(const History& history) const {
    const Index observed = history.LeastObserved();
    if (observed == 0 || 2 * observed < initial_points_) return false;
    for (Index output = 0; output < task_.outputs; ++output) {
      const Vector values = history.outputs(history.RowsWith({output}), output);
      if (HasSpread(Entries(values))) return true;
    }
    return initial_points_ == 0;
  }

  // If decoupled, a point that has been tried may still lack a level.
  bool MayHaveMore(const Space& space, const Batch& batch) const {
    return !space.has_candidates() || batch.new_candidates().any() || options_.decoupled;
  }

  Task task_;
  StrategyOptions options_;
  Space space_;
  Index initial_points_;
  std::unique_ptr<const Rule> rule_;
  std::shared_ptr<const Estimator> estimator_;
  Models models_;
  Memory memory_;
};

}  // namespace

// 2(d + 1), as is usual, growing more slowly once that would take much of a budget.
InitialDesign Rule::DesignFor(const Space& space) const {
  const Index dimension = CountFreeVariables(space);
  return {.size = std::clamp<Index>(std::min(2 * dimension + 2, dimension + 10), 5, 30)};
}

std::unique_ptr<Strategy> MakeRuleStrategy(const Task& task, const StrategyOptions& options,
                                           std::unique_ptr<const Rule> rule,
                                           std::shared_ptr<const Estimator> estimator) {
  CheckTask(task, options);
  if (task.examples) throw InputError("this method would ignore the examples; use one of sonde/cagebo");
  return std::make_unique<RuleStrategy>(task, options, std::move(rule), std::move(estimator));
}

}  // namespace sonde::search
