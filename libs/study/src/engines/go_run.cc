// GO drives its own loop, and depends only on its seed and on the values that it is given. So a run stores
// those values, and a later run replays them until it needs new ones.

#include "engines/go_run.h"

#include <algorithm>
#include <array>
#include <bit>
#include <chrono>
#include <cmath>

#include <fmt/format.h>

#include "sonde/core/errors.h"
#include "sonde/search/internal/goal.h"
#include "sonde/study/internal/values.h"
#include "storage/stable_hash.h"

namespace sonde::study {
namespace {

using search::Level;

constexpr std::chrono::seconds kTimeBetweenBatches(2);
// Measuring the answer takes an evaluation of each level.
constexpr std::int64_t kEvaluationsOfAnswer = 2;
// The GoSummary::ending of a run that has converged.
constexpr const char* kConverged = "converged";
// A level that fails this often before its first success is taken to be broken.
constexpr int kMostFirstFailures = 100;

// Unwinds the solver at the end of the budget, or on an interruption.
struct Pause {};

// A whole number that tells requests apart, so that a replay cannot answer the wrong one.
double Fingerprint(Level level, const Vector& point) {
  auto hash = static_cast<std::uint64_t>(level);
  for (const double x : point)
    hash = std::rotl((hash ^ std::bit_cast<std::uint64_t>(x)) * 0x9e3779b97f4a7c15, 29);
  return static_cast<double>(hash * 0x9e3779b97f4a7c15 >> 12);
}

class GoRunner {
 public:
  GoRunner(Workspace& workspace, const GoProblem& posed, Evaluator& evaluator, const RunOptions& options)
      : workspace_(workspace),
        options_(options),
        key_(GoKey(workspace)),
        posed_(posed),
        evaluator_(evaluator),
        solver_(posed_.Pose(std::bind_front(&GoRunner::Measure, this)), posed_.options(),
                Rng(workspace.seed())),
        summary_(LoadGoSummary(workspace)),
        levels_{{{workspace.problem().OutputsOf(Level::kLeader)},
                 {workspace.problem().OutputsOf(Level::kFollower)}}} {}

  RunEnd Run() {
    try {
      while (solver_.Step()) {
      }
    } catch (const Pause&) {  // NOLINT(bugprone-empty-catch): the solver keeps its best.
    }
    if (is_replaying_ && options_.should_stop()) return RunEnd::kInterrupted;
    Save();
    const go::Progress progress = solver_.progress();
    if (progress.rounds > 0 && !options_.should_stop()) MeasureAnswer(progress.point);
    if (options_.should_stop()) return RunEnd::kInterrupted;
    return progress.state == go::State::kRunning ? RunEnd::kBudgetSpent : RunEnd::kMethodEnded;
  }

 private:
  using Clock = std::chrono::steady_clock;

  struct Tally {
    std::vector<std::string> outputs;
    std::int64_t evaluations = 0;
    std::int64_t failed = 0;
  };

  Tally& TallyOf(Level level) { return levels_[static_cast<std::size_t>(level)]; }

  const std::vector<double>& Measure(Level level, const Vector& point) {
    if (options_.should_stop()) throw Pause();
    Tally& tally = TallyOf(level);
    values_.assign(tally.outputs.size(), std::nan(""));
    const double fingerprint = Fingerprint(level, point);
    if (!Replay(fingerprint)) {
      if (Clock::now() - last_saved_ > kTimeBetweenBatches) Save();
      if (levels_[0].evaluations + levels_[1].evaluations + kEvaluationsOfAnswer >= options_.budget)
        throw Pause();
      const Trial trial = Evaluate(level, point);
      if (!trial.is_finished()) throw Pause();
      if (trial.state == State::kFailed) NoteFailure(level, trial);
      for (std::size_t i = 0; i < values_.size() && trial.state == State::kDone; ++i) {
        values_[i] = FindValue(trial, tally.outputs[i])->number();
      }
      batch_.push_back(fingerprint);
      batch_.insert(batch_.end(), values_.begin(), values_.end());
    }
    ++tally.evaluations;
    tally.failed += std::isnan(values_[0]) ? 1 : 0;
    return values_;
  }

  // Fills `values_` from the store, as long as it has more.
  bool Replay(double fingerprint) {
    if (is_replaying_ && position_ == batch_.size()) {
      workspace_.store().Read([&](const Records& records) { batch_ = records.GoBatch(key_, num_batches_); });
      position_ = 0;
      is_replaying_ = !batch_.empty();
      num_batches_ += is_replaying_ ? 1 : 0;
    }
    if (!is_replaying_) return false;
    if (batch_[position_++] != fingerprint || position_ + values_.size() > batch_.size()) {
      throw InputError(
          "the stored run of go cannot be replayed: it was made by another build of sonde or on another kind "
          "of processor, or is damaged. Finish it where it began, or change the \"seed\" to start afresh");
    }
    for (double& value : values_) value = batch_[position_++];
    return true;
  }

  Trial Evaluate(Level level, const Vector& point) {
    return evaluator_.Evaluate(
        {.variables = posed_.VariablesAt(point), .notes = {{kLevelKey, LevelName(level)}}});
  }

  void NoteFailure(Level level, const Trial& trial) {
    const Tally& tally = TallyOf(level);
    const std::string why = trial.reason + (trial.error_output.empty() ? "" : '\n' + trial.error_output);
    if (tally.failed == tally.evaluations && tally.failed + 1 >= kMostFirstFailures) {
      throw std::runtime_error(
          fmt::format("the first {} evaluations for the {} all failed, and are not kept: {}",
                      kMostFirstFailures, LevelName(level), why));
    }
    if (!std::exchange(has_remarked_, true))
      workspace_.Remark("an evaluation failed; others will only be counted: " + why);
  }

  void Save() {
    last_saved_ = Clock::now();
    // Were the failures of a broken command kept, they would be replayed after its repair.
    if (std::ranges::any_of(levels_,
                            [](const Tally& t) { return t.failed > 0 && t.failed == t.evaluations; }))
      return;
    const go::Progress progress = solver_.progress();
    const std::int64_t measuring = summary_.answer ? kEvaluationsOfAnswer / 2 : 0;
    summary_.leader_evaluations = levels_[0].evaluations + measuring;
    summary_.follower_evaluations = levels_[1].evaluations + measuring;
    summary_.failed = levels_[0].failed + levels_[1].failed;
    summary_.ending = progress.state == go::State::kConverged     ? kConverged
                      : progress.state == go::State::kOutOfBudget ? "the method's own budget spent"
                                                                  : "";
    summary_.groups.clear();
    for (const go::Group& group : progress.groups) {
      std::vector<std::size_t>& dimensions = summary_.groups.emplace_back();
      for (const Index variable : group.variables()) dimensions.push_back(posed_.DimensionOf(variable));
    }
    const bool has_news = !is_replaying_ && !batch_.empty();
    workspace_.store().Write([&](Records& records) {
      if (has_news) records.AddGoBatch(key_, num_batches_++, batch_);
      if (summary_.answer && summary_.answer->id == 0) records.Put(*summary_.answer);
      records.PutGoRun(key_, summary_);
    });
    if (!has_news) return;
    batch_.clear();
    options_.on_go_progress(ProgressOf(workspace_.problem(), summary_));
  }

  // Stores the answer as an ordinary trial, with the outputs of both levels.
  void MeasureAnswer(const Vector& point) {
    Trial answer = {.state = State::kDone, .is_automatic = true, .variables = posed_.VariablesAt(point)};
    if (summary_.answer && summary_.answer->state == State::kDone &&
        summary_.answer->variables == answer.variables)
      return;
    for (const Level level : search::kLevels) {
      const Trial part = Evaluate(level, point);
      if (!part.is_finished()) return;
      if (part.state == State::kFailed) {
        answer = {.state = State::kFailed,
                  .is_automatic = true,
                  .variables = part.variables,
                  .reason = part.reason,
                  .error_output = part.error_output};
        break;
      }
      for (const std::string& name : TallyOf(level).outputs) answer.outputs[name] = *FindValue(part, name);
    }
    const CheckedProblem& problem = workspace_.problem();
    if (summary_.ending.empty() && summary_.answer && IsFeasibleAnswer(problem, *summary_.answer) &&
        !IsFeasibleAnswer(problem, answer)) {
      workspace_.Remark(
          fmt::format("the point that this run reached is not feasible, so trial {} stays the answer",
                      summary_.answer->id));
      return;
    }
    summary_.answer = answer;
    Save();
  }

  Workspace& workspace_;
  const RunOptions& options_;
  const std::string key_;
  const GoProblem& posed_;
  Evaluator& evaluator_;
  go::Solver solver_;
  GoSummary summary_;
  std::array<Tally, 2> levels_;
  std::vector<double> values_;
  bool has_remarked_ = false;

  // For each evaluation, its fingerprint and its values: first those being replayed, then those not yet
  // saved.
  std::vector<double> batch_;
  bool is_replaying_ = true;
  std::size_t position_ = 0;
  std::int64_t num_batches_ = 0;
  Clock::time_point last_saved_ = Clock::now();
};

}  // namespace

bool IsFeasibleAnswer(const CheckedProblem& problem, const Trial& answer) {
  return answer.state == State::kDone && problem.HasOutputs(answer, std::nullopt) &&
         std::ranges::all_of(problem.goal.constraints, [&](const search::Constraint& constraint) {
           return search::IsMet(constraint, FindValue(answer, problem.outputs[constraint.output])->number());
         });
}

std::string GoKey(const Workspace& workspace) {
  return fmt::format("{:016x}-{}", StableHash(workspace.problem().canonical_text), workspace.seed());
}

GoSummary LoadGoSummary(Workspace& workspace) {
  GoSummary summary;
  workspace.store().Read(
      [&](const Records& records) { summary = records.FindGoRun(GoKey(workspace)).value_or(summary); });
  return summary;
}

GoProgress ProgressOf(const CheckedProblem& problem, const GoSummary& summary) {
  GoProgress progress{.leader_evaluations = summary.leader_evaluations,
                      .follower_evaluations = summary.follower_evaluations,
                      .failed = summary.failed,
                      .has_converged = summary.ending == kConverged,
                      .ending = summary.ending,
                      .answer = summary.answer};
  for (const std::vector<std::size_t>& positions : summary.groups) {
    GoProgress::Group& group = progress.groups.emplace_back();
    for (const std::size_t position : positions) {
      const search::Variable& variable = problem.dimensions.at(position).variable();
      (variable.level == Level::kLeader ? group.leader : group.follower).push_back(variable.name);
    }
  }
  return progress;
}

RunEnd RunGo(Workspace& workspace, const GoProblem& posed, Evaluator& evaluator, const RunOptions& options) {
  return GoRunner(workspace, posed, evaluator, options).Run();
}

}  // namespace sonde::study
