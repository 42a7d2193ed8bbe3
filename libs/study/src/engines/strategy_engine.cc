#include "engines/strategy_engine.h"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/format.h>

#include "results/remarks.h"
#include "results/result.h"
#include "sonde/tables/internal/text.h"

namespace sonde::study {

using tables::Quoted;

std::unique_ptr<Engine> MakeStrategyEngine(Workspace& workspace) {
  return std::make_unique<StrategyEngine>(workspace);
}

const TrialCache& StrategyEngine::CurrentTrials() {
  cache_.Refresh(workspace_.store());
  return cache_;
}

Snapshot StrategyEngine::LoadSnapshot(const Restrictions& restrictions, const std::vector<Values>& queries) {
  Searcher& searcher = workspace_.searcher();
  // Counted before the trials are read, so that a memory is never stored under a later count than its data
  // had.
  std::int64_t corrections = 0;
  workspace_.store().Read([&](const Records& records) { corrections = records.Corrections(); });
  Snapshot snapshot = searcher.ToHistory(CurrentTrials().trials(), queries, restrictions);
  memory_key_ = fmt::format("{}-{}", searcher.Fingerprint(), corrections);
  search::Memory memory;
  workspace_.store().Read([&](const Records& records) {
    memory = records.LoadMemory(memory_key_);
    is_first_suggestion_ = !records.MemoryKey().starts_with(searcher.Fingerprint());
  });
  searcher.strategy().Restore(std::move(memory));
  return snapshot;
}

std::vector<Trial> StrategyEngine::Ask(Index count, const Restrictions& restrictions) {
  workspace_.CheckFeasibilityCommand();
  const Locks::Lock asking = workspace_.locks().Wait(Locks::kAsking);
  const auto computation = workspace_.Compute();
  return Suggest(count, restrictions, /*is_automatic=*/false);
}

std::vector<Trial> StrategyEngine::UntriedStart(const std::vector<Trial>& trials, Index count) {
  Searcher& searcher = workspace_.searcher();
  std::vector<Trial> untried;
  if (workspace_.problem().start.empty()) return untried;
  std::set<Values> tried;
  for (const Trial& trial : trials) {
    const std::optional<Values> variables = searcher.VariablesOf(trial);
    if (variables && trial.state != State::kCancelled) tried.insert(*variables);
  }
  for (const Values& variables : workspace_.problem().start) {
    if (std::ssize(untried) < count && tried.insert(variables).second &&
        searcher.MeetsRestrictions(variables))
      untried.push_back({.variables = variables, .notes = searcher.CarriedAt(variables)});
  }
  return untried;
}

// No transaction is open while the strategy thinks, so results can be told meanwhile.
std::vector<Trial> StrategyEngine::Suggest(Index count, const Restrictions& restrictions, bool is_automatic) {
  const CheckedProblem& problem = workspace_.problem();
  Searcher& searcher = workspace_.searcher();
  if (problem.method_traits().needs_model) {
    // Before any trial is read, since far too many would not fit into memory.
    workspace_.store().Read([&](const Records& records) {
      if (records.LastId() > searcher.most_observations()) searcher.CheckModelLimit(records.CountDone());
    });
  }
  Snapshot snapshot = LoadSnapshot(restrictions);
  if (is_first_suggestion_) workspace_.RemarkOnProblem();
  if (snapshot.trials.empty() && !problem.seed)
    workspace_.Remark(fmt::format("drew the seed {}, which the study keeps", workspace_.seed()));
  std::vector<Trial> trials = UntriedStart(snapshot.trials, count);
  if (!trials.empty()) {
    // The strategy takes them for pending.
    snapshot.trials.insert(snapshot.trials.end(), trials.begin(), trials.end());
    snapshot = searcher.ToHistory(std::move(snapshot.trials), {}, restrictions);
  }
  const Index rest = count - std::ssize(trials);
  const search::Suggestion suggestion =
      rest > 0 ? searcher.strategy().Suggest(snapshot.history, rest, Rng(workspace_.seed()))
               : search::Suggestion();
  for (const std::string& remark : suggestion.remarks) {
    if (!is_automatic || std::ranges::count(last_remarks_, remark) == 0) workspace_.Remark(remark);
  }
  last_remarks_ = suggestion.remarks;

  // Without replicates, only a suspect is ever suggested twice.
  std::optional<search::RowIndex> observed;
  if (!problem.options.allow_repeats && suggestion.parts.empty() && problem.method_traits().needs_model)
    observed.emplace(snapshot.history.points);
  for (Index row = 0; row < suggestion.points.rows(); ++row) {
    trials.push_back(searcher.TrialAt(suggestion.points.row(row)));
    if (const std::optional<Index> earlier =
            observed ? observed->Find(suggestion.points.row(row)) : std::nullopt) {
      workspace_.Remark(fmt::format(
          "suggesting the point of trial {} again: its result is a suspect that would change the answer",
          snapshot.TrialOf(*earlier).id));
    }
    if (!suggestion.parts.empty()) trials.back().notes[kLevelKey] = LevelName(suggestion.parts[row].level);
  }
  if (trials.empty()) return trials;
  workspace_.store().Write([&](Records& records) {
    for (Trial& trial : trials) {
      trial.is_automatic = is_automatic;
      records.Put(trial);
    }
    records.SaveMemory(memory_key_, searcher.strategy().memory());
  });
  return trials;
}

RunSummary StrategyEngine::Run(const EvaluatorFactory& make_evaluator, const RunOptions& options) {
  {
    const auto lock = workspace_.LockSearcher();
    const CheckedProblem& problem = workspace_.problem();
    if (problem.method_traits().needs_model || options.until_gain || options.until_accuracy) {
      const auto budget = static_cast<double>(options.budget);
      const double most = problem.options.allow_repeats ? budget : workspace_.searcher().space().size();
      workspace_.searcher().CheckModelLimit(static_cast<Index>(std::min(budget, most)));
    }
    workspace_.searcher().ToHistory(CurrentTrials().trials(), {}, options.restrictions);
  }
  return SummaryOf(RunJobs(workspace_, *this, make_evaluator, options));
}

Analysis StrategyEngine::Analyze(const Restrictions& restrictions, const ResultOptions& options) {
  auto computation = workspace_.Compute();
  Analysis analysis =
      AnalyzeSnapshot(workspace_.searcher(), LoadSnapshot(restrictions), Rng(workspace_.seed()), options);
  analysis.computation = std::move(computation);
  return analysis;
}

std::vector<Prediction> StrategyEngine::Predict(const std::vector<Values>& points,
                                                const PredictOptions& options) {
  const auto computation = workspace_.Compute();
  const std::vector<std::string>& outputs = workspace_.problem().outputs;
  const Snapshot snapshot = LoadSnapshot({}, points);
  if (snapshot.history.observed() == 0)
    throw InputError("there is nothing to predict from yet: the study has no successful evaluation");
  for (Index output = 0; output < std::ssize(outputs); ++output) {
    if (snapshot.history.RowsWith({output}).empty())
      throw InputError(fmt::format("there is nothing to predict {} from yet", Quoted(outputs[output])));
  }
  workspace_.searcher().CheckModelLimit(snapshot.history.observed());
  if (points.empty()) return {};
  return PredictAt(workspace_.searcher(), snapshot.history, snapshot.queries, options);
}

// A slip is easiest to mend while the notebook is still open. A large study leaves this to its result, since
// the fit would make every `sonde tell` slow.
std::vector<std::string> StrategyEngine::ReviewReadings() {
  constexpr Index kMostTrials = 1000;
  constexpr Index kMostCells = 100'000;
  const auto computation = workspace_.Compute();
  Searcher& searcher = workspace_.searcher();
  Index trials = 0;
  workspace_.store().Read([&](const Records& records) { trials = records.CountTrials(); });
  if (trials > kMostTrials || trials * searcher.space().feature_count() > kMostCells) return {};
  const Snapshot snapshot = LoadSnapshot();
  return SuspectRemarks(searcher.problem(), searcher.space(), snapshot,
                        searcher.strategy().FindSuspects(snapshot.history));
}

}  // namespace sonde::study
