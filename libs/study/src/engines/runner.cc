// The run of a study whose method is a Strategy.

#include <algorithm>
#include <atomic>
#include <cmath>
#include <deque>
#include <exception>
#include <mutex>
#include <system_error>
#include <thread>

#include <fmt/format.h>

#include "engines/failure_watch.h"
#include "engines/strategy_engine.h"
#include "sonde/search/internal/stopping.h"
#include "sonde/study/internal/values.h"

namespace sonde::study {
namespace {

// A run whose evaluations never count has to end too: after this many times its budget, they all do.
constexpr Index kMostUncounted = 10;

Trial Afresh(const Trial& trial) {
  return {.id = trial.id, .is_automatic = true, .variables = trial.variables, .notes = trial.notes};
}

// Each job is a thread that claims a trial, evaluates it and records it. Jobs know of each other, and of
// other runs, only through the study's database and locks.
class Runner {
 public:
  Runner(Workspace& workspace, StrategyEngine& engine, const EvaluatorFactory& make_evaluator,
         const RunOptions& options)
      : workspace_(workspace), engine_(engine), make_evaluator_(make_evaluator), options_(options) {}

  RunEnd Run() {
    for (const Trial& trial : options_.retry_failed ? workspace_.Trials() : std::vector<Trial>()) {
      if (trial.state == State::kFailed) to_retry_.push_back(trial.id);
    }
    {
      std::vector<std::jthread> jobs;
      try {
        for (int job = 1; job < options_.jobs; ++job) jobs.emplace_back([this] { Work(); });
      } catch (const std::system_error& error) {
        workspace_.Remark(fmt::format("the system allows no more threads ({}), so {} of the {} jobs run",
                                      error.what(), jobs.size() + 1, options_.jobs));
      }
      Work();
    }
    if (error_) std::rethrow_exception(error_);
    if (options_.should_stop()) return RunEnd::kInterrupted;
    // Stores the results that had to be set aside.
    workspace_.store().Write([](Records& /*records*/) {});
    return end_;
  }

 private:
  struct Claim {
    Trial trial;
    Locks::Lock lock;
    bool is_retry = false;
  };

  // After an error in one job the others finish their evaluations, but start no more.
  void Work() try {
    const std::unique_ptr<Evaluator> evaluator = make_evaluator_();
    while (const std::optional<Claim> claim = ClaimTrial()) {
      const Trial trial = evaluator->Evaluate(claim->trial);
      if (trial.is_finished() || (!trial.reason.empty() && !claim->is_retry)) Record(trial, claim->is_retry);
    }
    evaluator->Conclude();
  } catch (const Interruption&) {
    return;
  } catch (...) {
    const std::scoped_lock lock(mutex_);
    if (!has_error_.exchange(true)) error_ = std::current_exception();
  }

  std::optional<Claim> ClaimTrial() {
    const Locks::Lock asking = workspace_.locks().Wait(Locks::kAsking);
    const auto computation = workspace_.Compute();
    if (options_.should_stop() || has_error_ || end_ != RunEnd::kBudgetSpent) return std::nullopt;
    if (std::optional<Claim> retry = ClaimFailure()) return retry;
    const TrialCache& known = engine_.CurrentTrials();
    Index spent = known.finished() - CountUncounted(known.trials());
    // Then the trials that others are evaluating need no count.
    const bool has_room = spent + std::ssize(known.owed()) <= options_.budget;
    std::optional<Claim> abandoned;
    for (auto next = known.owed().begin(); next != known.owed().end() && !(abandoned && has_room);) {
      const std::int64_t id = *next;
      Locks::Lock lock = workspace_.locks().Try(id);
      const Trial current = lock ? Reread(id) : Trial();
      if (!lock || current.is_finished()) {
        ++spent;
      } else if (current.state == State::kPending && !abandoned && MayEvaluate(current)) {
        abandoned.emplace(Claim{Afresh(current), std::move(lock)});
      }
      next = known.owed().upper_bound(id);  // The checks may have refreshed the set.
    }
    if (abandoned && spent < options_.budget) return abandoned;
    if (HasReachedGoal()) end_ = RunEnd::kGoalReached;
    if (end_ == RunEnd::kGoalReached || spent >= options_.budget) return std::nullopt;

    // The others wait as pending trials, for the next jobs that are free.
    const Index count = std::min(PointsAtOnce(known.finished()), options_.budget - spent);
    const std::vector<Trial> trials = engine_.Suggest(count, options_.restrictions, /*is_automatic=*/true);
    if (trials.empty()) end_ = RunEnd::kSpaceExhausted;
    if (trials.empty() || options_.should_stop()) return std::nullopt;
    return Claim{trials[0], workspace_.locks().Wait(trials[0].id)};
  }

  // A suggestion costs in proportion to the whole study, so a large one gets several at once, and a run's
  // time stays in proportion to its trials. A model then lags behind by at most a hundredth of its results.
  Index PointsAtOnce(Index finished) const {
    const CheckedProblem& problem = workspace_.problem();
    const bool shares_values = std::ranges::any_of(
        problem.dimensions, [](const Dimension& dimension) { return dimension.variable().per_batch; });
    const bool needs_model = problem.method_traits().needs_model;
    if (shares_values || problem.examples || finished < (needs_model ? 1000 : 200)) return 1;
    return std::min(finished / (needs_model ? 100 : 10), kLargestBatch);
  }

  // The finished evaluations that a black box of NOMAD's has asked not to count.
  Index CountUncounted(const std::vector<Trial>& trials) const {
    if (workspace_.problem().command.nomad_outputs.empty()) return 0;
    const auto is_uncounted = [](const Trial& trial) {
      return trial.is_finished() && FindNumber(trial, kCountedKey) == 0;
    };
    return std::min(std::ranges::count_if(trials, is_uncounted), kMostUncounted * options_.budget);
  }

  // The next failed trial to evaluate again. It stays stored as failed meanwhile, so it costs no more budget,
  // and an interruption leaves it as it was.
  std::optional<Claim> ClaimFailure() {
    for (; !to_retry_.empty(); to_retry_.pop_front()) {
      Locks::Lock lock = workspace_.locks().Try(to_retry_.front());
      Trial trial;
      workspace_.store().Read(
          [&](const Records& records) { trial = records.Find(to_retry_.front()).value(); });
      if (!lock || trial.state != State::kFailed) continue;
      const std::optional<Values> variables = workspace_.searcher().VariablesOf(trial);
      const char* obstacle =
          !variables || !workspace_.searcher().Contains(*variables) ? "lies outside the space as it is now"
          : !MeetsRestrictions(*variables)                     ? "is ruled out by what is fixed or excluded"
          : !workspace_.searcher().IsKnownFeasible(*variables) ? "is not known to be feasible"
                                                               : nullptr;
      if (obstacle == nullptr) {
        to_retry_.pop_front();
        trial.variables = *variables;
        return Claim{Afresh(trial), std::move(lock), /*is_retry=*/true};
      }
      workspace_.Remark(fmt::format("trial {} stays failed, since it {}", trial.id, obstacle));
    }
    return std::nullopt;
  }

  bool MeetsRestrictions(const Values& variables) {
    if (options_.restrictions == Restrictions()) return true;
    engine_.LoadSnapshot(options_.restrictions);
    return workspace_.searcher().MeetsRestrictions(variables);
  }

  bool HasReachedGoal() {
    if (!options_.until_gain && !options_.until_accuracy) return false;
    const search::History history = engine_.LoadSnapshot(options_.restrictions).history;
    workspace_.searcher().CheckModelLimit(history.observed());
    const std::optional<search::Answer> answer = search::AnswerToStopOn(
        workspace_.searcher().strategy(), workspace_.searcher().space(), history, Rng(workspace_.seed()));
    if (!answer) return false;
    return options_.until_gain ? answer->expected_gain.value_or(HUGE_VAL) <= *options_.until_gain
                               : answer->expected_accuracy.value_or(0) >= *options_.until_accuracy;
  }

  // Reads a pending trial again, since its job may have finished it meanwhile. Cancels it if an edit of the
  // problem has left it outside the space.
  Trial Reread(std::int64_t id) {
    Trial trial;
    bool is_outside = false;
    workspace_.store().Write([&](Records& records) {
      trial = records.Find(id).value();
      if (trial.state != State::kPending) return;
      const std::optional<Values> variables = workspace_.searcher().VariablesOf(trial);
      if (variables && workspace_.searcher().Contains(*variables)) {
        trial.variables = *variables;
        return;
      }
      trial.state = State::kCancelled;
      records.Put(trial);
      is_outside = true;
    });
    if (is_outside)
      workspace_.Remark(fmt::format("cancelled trial {}, which lies outside the space as it is now", id));
    return trial;
  }

  // Cancels an abandoned trial that is not known to meet the hidden rules. They may have changed since it was
  // suggested.
  bool MayEvaluate(Trial trial) {
    // One that this run's restrictions rule out waits for another run.
    if (!MeetsRestrictions(trial.variables)) return false;
    if (workspace_.searcher().IsKnownFeasible(trial.variables)) return true;
    trial.state = State::kCancelled;
    workspace_.store().Write([&](Records& records) {
      if (records.Find(trial.id).value().state == State::kPending) records.Put(trial);
    });
    workspace_.Remark(fmt::format("cancelled trial {}, which is not known to be feasible", trial.id));
    return false;
  }

  // Storing does not wait for another job's report, which may be stuck on a full pipe.
  void Record(Trial trial, bool is_retry) {
    try {
      workspace_.store().WriteEvaluated(trial, is_retry);
    } catch (const std::exception& error) {
      throw std::runtime_error(fmt::format("{}. Not recorded: {} gave {}", error.what(),
                                           ToJson(trial.variables), ToJson(trial.outputs)));
    }
    const std::scoped_lock lock(mutex_);
    if (!trial.is_finished())
      return workspace_.Remark(fmt::format("trial {} stays pending: {}", trial.id, trial.reason));
    options_.on_finished(trial);
    if (const std::optional<std::string> remark = failures_.Note(trial)) workspace_.Remark(*remark);
    if (failures_.should_stop()) end_ = RunEnd::kTooManyFailures;
  }

  Workspace& workspace_;
  StrategyEngine& engine_;
  const EvaluatorFactory& make_evaluator_;
  const RunOptions& options_;
  // Guarded by Locks::kAsking.
  std::deque<std::int64_t> to_retry_;
  std::mutex mutex_;
  FailureWatch failures_{options_};
  std::exception_ptr error_;
  std::atomic<bool> has_error_ = false;
  std::atomic<RunEnd> end_ = RunEnd::kBudgetSpent;
};

}  // namespace

RunEnd RunJobs(Workspace& workspace, StrategyEngine& engine, const EvaluatorFactory& make_evaluator,
               const RunOptions& options) {
  return Runner(workspace, engine, make_evaluator, options).Run();
}

}  // namespace sonde::study
