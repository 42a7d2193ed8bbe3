#include "sonde/search/internal/model_strategy.h"

#include <algorithm>

#include <fmt/format.h>

#include "checks.h"
#include "importance.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/stopwatch.h"
#include "sonde/search/internal/acquisition.h"
#include "sonde/search/internal/goal.h"
#include "sonde/search/internal/suspects.h"
#include "transfer.h"

namespace sonde::search {
namespace {

void CheckOutput(const Task& task, Index output) {
  if (output < 0 || output >= task.outputs)
    throw InputError(fmt::format("there is no output {}: the task has {}", output, task.outputs));
}

Task Checked(const Task& task, const StrategyOptions& options, const Support& support) {
  support.Require(task);
  CheckTask(task, options);
  return task;
}

}  // namespace

ModelStrategy::ModelStrategy(const Task& task, const StrategyOptions& options, const Support& support,
                             Parts parts)
    : task_(Checked(task, options, support)),
      options_(options),
      space_(SeeksSet(task.goal) ? task.space.WithCandidates(options.grid_points) : task.space),
      parts_(std::move(parts)),
      models_(task, options) {
  if (parts_.chooses_by_models && std::ranges::any_of(task.space.variables(), &Variable::is_context))
    transfer_ = std::make_unique<Transfer>(task, options);
  if (const std::optional<Index> k = TraitsOf(task.goal).set_size; k > space_.candidates().rows())
    throw InputError(
        fmt::format("k is {}, but there are only {} candidates", *k, space_.candidates().rows()));
}

ModelStrategy::~ModelStrategy() = default;

Suggestion ModelStrategy::Suggest(const History& history, Index count, const Rng& rng) {
  if (count < 0) throw InputError(fmt::format("cannot suggest {} points", count));
  const CpuStopwatch stopwatch;
  const History& aligned = Prepare(history);
  Memory memory = memory_;
  Suggestion suggestion = Choose(aligned, count, rng, memory);
  const double fitting_seconds = suggestion.fit_seconds + models_.seconds_spent();
  models_.Report(memory, suggestion);
  if (&aligned != &history) transfer_->Report(memory, suggestion);
  memory_ = std::move(memory);
  suggestion.choice_seconds = stopwatch.Seconds() - fitting_seconds;
  return suggestion;
}

Answer ModelStrategy::CurrentAnswer(const History& history, const Rng& rng, Detail detail) {
  const History& aligned = Prepare(history);
  if (history.LeastObserved() == 0) return {.points = Matrix(0, space_.dimension())};
  Rng stream = rng.Stream("answer", history.observed());
  Answer answer =
      parts_.estimator->Estimate({task_.goal, WorkingSpace(0), options_, aligned, models_}, detail, stream);
  if (!task_.space.has_candidates()) answer.candidate_rows.clear();
  return answer;
}

Prediction ModelStrategy::Predict(const History& history, const Matrix& points) {
  const auto [mean, deviation] = Tabulate(history, points, &Estimates::median, &Estimates::deviation);
  return {mean, deviation};
}

Intervals ModelStrategy::PredictIntervals(const History& history, const Matrix& points) {
  const auto [lower, upper] = Tabulate(history, points, &Estimates::lower, &Estimates::upper);
  return {lower, upper};
}

Diagnosis ModelStrategy::Diagnose(const History& history, Index output) {
  const Estimates held_out = HeldOut(history, output);
  return {held_out.median, held_out.deviation, TotalSobolIndices(task_.space, *models_.Of(output).posterior)};
}

Intervals ModelStrategy::HeldOutIntervals(const History& history, Index output) {
  const Estimates held_out = HeldOut(history, output);
  return {held_out.lower, held_out.upper};
}

std::vector<Suspect> ModelStrategy::FindSuspects(const History& history) {
  const History& aligned = Prepare(history);
  if (history.LeastObserved() == 0) return {};
  std::vector<Suspect> suspects = search::FindSuspects({task_.goal, space_, options_, aligned, models_});
  // The readings of another campaign are judged on a scale that is not their own.
  if (&aligned != &history)
    std::erase_if(suspects, [&](const Suspect& suspect) {
      return !transfer_->IsPresent(history.points.row(suspect.observation));
    });
  for (Suspect& suspect : suspects)
    suspect.needs_repeat &=
        parts_.repeats_suspects && task_.space.Contains(history.points.row(suspect.observation));
  return suspects;
}

Vector ModelStrategy::ChancesOfMeeting(const History& history, const Matrix& points,
                                       const std::vector<Constraint>& constraints) {
  for (const Constraint& constraint : constraints) CheckOutput(task_, constraint.output);
  Vector chances = Vector::Zero(points.rows());
  if (ContradictedOutput(constraints)) return chances;
  Consult(history, points, [&](Models& models, const std::vector<Index>& rows, const Matrix& features) {
    Vector logs = Vector::Zero(features.rows());
    for (const auto& [output, lower, upper, level] : MergedByOutput(constraints)) {
      const auto [low, high] = models.Of(output).RangeOf(lower, upper);
      const auto [mean, variance] = models.EnsembleOf(output).Predict(features);
      logs += Apply(LogProbabilityWithin(low, high), mean, variance);
    }
    chances(rows) = logs.unaryExpr([](double logarithm) { return std::exp(logarithm); });
  });
  return chances;
}

Space ModelStrategy::WorkingSpace(Index points_used, bool needs_grid) const {
  const Space& space = needs_grid ? space_ : task_.space;
  const double size = space.size();
  const bool is_small = size <= std::clamp(4 * static_cast<double>(points_used), 2048.0, 4e6);
  return is_small ? space.WithCandidates(static_cast<Index>(size)) : space;
}

const History& ModelStrategy::Prepare(const History& history) {
  static const Memory no_warm_starts;
  CheckHistory(task_, history);
  const History* moved = transfer_ ? transfer_->Align(history, memory_) : nullptr;
  const History& aligned = moved != nullptr ? *moved : history;
  models_.Prepare(aligned, parts_.chooses_by_models ? memory_ : no_warm_starts);
  return aligned;
}

void ModelStrategy::Consult(const History& history, const Matrix& points, const Question& question) {
  const bool is_aligned = &Prepare(history) != &history;
  const Matrix features = space_.Encode(points);
  std::vector<Index> present;
  std::vector<Index> others;
  for (Index row = 0; row < points.rows(); ++row)
    (!is_aligned || transfer_->IsPresent(points.row(row)) ? present : others).push_back(row);
  if (others.empty()) return question(models_, present, features);
  if (!present.empty()) question(models_, present, features(present, Eigen::all));
  question(transfer_->unaligned(), others, features(others, Eigen::all));
}

std::pair<Matrix, Matrix> ModelStrategy::Tabulate(const History& history, const Matrix& points,
                                                  Vector Estimates::* first, Vector Estimates::* second) {
  std::pair tables = {Matrix(points.rows(), task_.outputs), Matrix(points.rows(), task_.outputs)};
  Consult(history, points, [&](Models& models, const std::vector<Index>& rows, const Matrix& features) {
    for (Index output = 0; output < task_.outputs; ++output) {
      const Estimates estimates = models.Of(output).Describe(models.EnsembleOf(output).Predict(features));
      tables.first(rows, output) = estimates.*first;
      tables.second(rows, output) = estimates.*second;
    }
  });
  return tables;
}

Estimates ModelStrategy::HeldOut(const History& history, Index output) {
  CheckOutput(task_, output);
  const History& aligned = Prepare(history);
  if (&aligned == &history) return models_.HeldOut(output);
  Estimates estimates = transfer_->unaligned().HeldOut(output);
  const std::vector<Index> rows = history.RowsWith({output});
  const std::vector<Index> aligned_rows = aligned.RowsWith({output});
  const Estimates present = models_.HeldOut(output);
  for (Index i = 0; i < std::ssize(aligned_rows); ++i) {
    if (!transfer_->IsPresent(history.points.row(aligned_rows[i]))) continue;
    const auto position = std::ranges::lower_bound(rows, aligned_rows[i]) - rows.begin();
    for (const auto part : {&Estimates::median, &Estimates::lower, &Estimates::upper, &Estimates::deviation})
      (estimates.*part)[position] = (present.*part)[i];
  }
  return estimates;
}

}  // namespace sonde::search
