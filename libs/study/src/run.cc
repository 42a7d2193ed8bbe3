#include <atomic>
#include <cmath>
#include <exception>
#include <mutex>
#include <thread>

#include <fmt/format.h>

#include "evaluator.h"
#include "feasibility_check.h"
#include "json.h"
#include "lock.h"
#include "sonde/core/errors.h"
#include "sonde/search/internal/goal.h"
#include "sonde/search/internal/stopping.h"
#include "sonde/study/internal/study.h"
#include "store.h"

namespace sonde::study {
namespace {

void CheckStoppingRule(const Problem& problem, const RunOptions& options) {
  const bool seeks_set = !search::SeeksPoint(problem.goal);
  if (options.until_accuracy && !seeks_set) {
    throw InputError("--until-accuracy needs a goal that is a set: level-set, top-k or diverse-set");
  }
  if (!options.until_gain) return;
  if (problem.goal.kind != search::Goal::Kind::kOptimum) {
    throw InputError(fmt::format("--until-gain needs the goal minimize or maximize{}",
                                 seeks_set ? "; for a set, use --until-accuracy" : ""));
  }
  if (problem.examples) {
    throw InputError(
        "--until-gain cannot be used with examples: hidden rules may forbid the gain that the model expects");
  }
}

}  // namespace

// Each job is a thread that claims a trial, evaluates it and records it. Jobs know of each other, and of
// other runs, only through the study's database and locks.
class Study::Runner {
 public:
  Runner(Study& study, const RunOptions& options) : study_(study), options_(options) {}

  RunEnd Run() {
    if (options_.retry_failed) ReopenFailures();
    study_.StartChecking(options_);
    {
      std::vector<std::jthread> jobs;
      for (int job = 1; job < options_.jobs; ++job) jobs.emplace_back([this] { Work(); });
      Work();
    }
    study_.StartChecking({});
    if (error_) std::rethrow_exception(error_);
    if (options_.should_stop()) return RunEnd::kInterrupted;
    return end_;
  }

 private:
  struct Claim {
    Trial trial;
    Lock lock;
  };

  // After an error in one job the others finish their evaluations, but start no more.
  void Work() try {
    Evaluator evaluator(study_.problem().command, options_.timeout_in_seconds, options_.should_stop);
    while (const std::optional<Claim> claim = ClaimTrial()) {
      const Trial trial = evaluator.Evaluate(claim->trial);
      if (trial.is_finished()) Record(trial);
    }
  } catch (const Interruption&) {
    return;
  } catch (...) {
    const std::scoped_lock lock(mutex_);
    if (!has_error_.exchange(true)) error_ = std::current_exception();
  }

  std::optional<Claim> ClaimTrial() {
    const Lock asking = Lock::Wait(study_.folder_, Lock::kAsking);
    if (options_.should_stop() || has_error_ || end_ != RunEnd::kBudgetSpent) return std::nullopt;
    Index spent = 0;
    std::optional<Claim> abandoned;
    for (const Trial& trial : study_.Trials()) {
      if (trial.is_finished()) ++spent;
      if (trial.state != State::kPending || !trial.is_automatic) continue;
      std::optional<Lock> lock = Lock::Try(study_.folder_, trial.id);
      const Trial current = lock ? Resumed(trial.id) : trial;
      if (!lock || current.is_finished()) {
        ++spent;
      } else if (current.state == State::kPending && !abandoned && MayEvaluate(current)) {
        abandoned.emplace(Claim{current, *std::move(lock)});
      }
    }
    if (abandoned && spent < options_.budget) return abandoned;
    if (HasReachedGoal()) end_ = RunEnd::kGoalReached;
    if (end_ == RunEnd::kGoalReached || spent >= options_.budget) return std::nullopt;

    const std::vector<Trial> trials = study_.Suggest(1, /*is_automatic=*/true);
    if (trials.empty()) end_ = RunEnd::kSpaceExhausted;
    if (trials.empty() || options_.should_stop()) return std::nullopt;
    return Claim{trials[0], Lock::Wait(study_.folder_, trials[0].id)};
  }

  bool HasReachedGoal() {
    if (!options_.until_gain && !options_.until_accuracy) return false;
    const search::History history = study_.Look().history;
    const std::optional<search::Answer> answer = search::AnswerToStopOn(
        study_.searcher_.strategy(), study_.searcher_.space(), history, Rng(study_.seed_));
    if (!answer) return false;
    return options_.until_gain ? answer->expected_gain.value_or(HUGE_VAL) <= *options_.until_gain
                               : answer->expected_accuracy.value_or(0) >= *options_.until_accuracy;
  }

  // Read again, as its job may have finished it since. One that an edit has left outside is cancelled.
  Trial Resumed(std::int64_t id) {
    Trial trial;
    study_.store_->Write([&](Records& records) {
      trial = records.Find(id).value();
      if (trial.state != State::kPending) return;
      const std::optional<Values> variables = study_.searcher_.VariablesOf(trial);
      if (variables && study_.searcher_.Contains(*variables)) {
        trial.variables = *variables;
        return;
      }
      trial.state = State::kCancelled;
      records.Put(trial);
      study_.remark_(fmt::format("cancelled trial {}, which lies outside the space as it is now", id));
    });
    return trial;
  }

  // The rules may have changed since it was suggested, and a failure that was told never had to meet them.
  bool MayEvaluate(Trial trial) {
    if (study_.searcher_.IsKnownFeasible(trial.variables)) return true;
    trial.state = State::kCancelled;
    study_.store_->Write([&](Records& records) {
      if (records.Find(trial.id).value().state == State::kPending) records.Put(trial);
    });
    study_.remark_(fmt::format("cancelled trial {}, which is not known to be feasible", trial.id));
    return false;
  }

  void Record(Trial trial) {
    const std::scoped_lock lock(mutex_);
    try {
      study_.store_->Write([&](Records& records) {
        // If the user has told a result meanwhile, both are kept.
        if (records.Find(trial.id).value().is_finished()) trial.id = 0;
        records.Put(trial);
      });
    } catch (const std::exception& error) {
      throw std::runtime_error(fmt::format("{}. Not recorded: {} gave {}", error.what(),
                                           ValuesToJson(trial.variables), ValuesToJson(trial.outputs)));
    }
    options_.on_finished(trial);
  }

  void ReopenFailures() {
    study_.store_->Write([](Records& records) {
      for (const Trial& failure : records.Trials()) {
        if (failure.state != State::kFailed) continue;
        Trial trial{
            .id = failure.id, .is_automatic = true, .variables = failure.variables, .notes = failure.notes};
        records.Put(trial);
      }
    });
  }

  Study& study_;
  const RunOptions& options_;
  std::mutex mutex_;
  std::exception_ptr error_;
  std::atomic<bool> has_error_ = false;
  std::atomic<RunEnd> end_ = RunEnd::kBudgetSpent;
};

RunEnd Study::Run(const RunOptions& options) {
  const Command& command = problem().command;
  if (command.arguments.empty()) {
    throw InputError(
        fmt::format(R"({} has no "command" to run; add one, such as ["python3", "simulate.py"], )"
                    "or use `sonde ask` and `sonde tell`",
                    problem().file_name));
  }
  CheckProgram(command.arguments[0], command.folder);
  const Command& check = problem().feasibility_command;
  if (!check.arguments.empty()) CheckProgram(check.arguments[0], check.folder);
  CheckStoppingRule(problem(), options);
  if (problem().uses_go()) return RunGo(options);
  if (problem().method.name != "random" || options.until_gain || options.until_accuracy) {
    const double most = problem().options.allow_repeats ? options.budget : searcher_.space().size();
    CheckModelLimit(static_cast<Index>(std::min<double>(options.budget, most)));
  }
  searcher_.CheckData(Trials());
  return Runner(*this, options).Run();
}

}  // namespace sonde::study
