#include "study_parts.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <utility>

#include <fmt/format.h>

#include "outcomes/recorder.h"
#include "problem/folder.h"
#include "sonde/study/internal/values.h"
#include "sonde/tables/internal/json_reader.h"

namespace sonde::study {
namespace {

void CheckStoppingRule(const CheckedProblem& problem, const RunOptions& options) {
  const bool seeks_set = search::SeeksSet(problem.goal);
  if (options.until_accuracy && !seeks_set) {
    throw InputError("--until-accuracy needs a goal that is a set: level-set, top-k, diverse-set or region");
  }
  if (!options.until_gain) return;
  if (!search::TraitsOf(problem.goal).ranks_observations) {
    throw InputError(fmt::format("--until-gain needs the goal minimize or maximize, target or desirability{}",
                                 seeks_set ? "; for a set, use --until-accuracy" : ""));
  }
  if (problem.examples) {
    throw InputError(
        "--until-gain cannot be used with examples: hidden rules may forbid the gain that the model expects");
  }
}

void CheckRunOptions(const RunOptions& options) {
  const auto require = [](bool holds, std::string_view name, std::string_view expected, auto found) {
    if (!holds) throw InputError(fmt::format("{} must be {}, got {}", name, expected, found));
  };
  require(options.budget >= 1, "budget", "at least 1", options.budget);
  require(options.jobs >= 1 && options.jobs <= kMostJobs, "jobs", fmt::format("from 1 to {}", kMostJobs),
          options.jobs);
  const double timeout = options.timeout_in_seconds.value_or(1);
  const double gain = options.until_gain.value_or(1);
  const double accuracy = options.until_accuracy.value_or(1);
  require(options.max_failures.value_or(1) >= 1, "max_failures", "at least 1",
          options.max_failures.value_or(1));
  require(timeout > 0, "timeout_in_seconds", "above 0", timeout);
  require(gain > 0, "until_gain", "above 0", gain);
  require(accuracy > 0 && accuracy <= 1, "until_accuracy", "above 0 and at most 1", accuracy);
}

}  // namespace

Study::Parts::Parts(CheckedProblem problem, std::optional<std::filesystem::path> folder, StudyOptions options)
    : workspace(std::move(problem), std::move(folder), std::move(options)),
      engine(workspace.problem().method_traits().runs_own_loop ? MakeGoEngine(workspace)
                                                               : MakeStrategyEngine(workspace)) {}

std::unique_ptr<Study::Parts> Study::Parts::Open(const std::filesystem::path& folder,
                                                 const StudyOptions& options) {
  std::unique_ptr<Parts> parts;
  try {
    parts = std::make_unique<Parts>(LoadProblem(folder), folder, options);
    parts->workspace.OpenStore();
    if (parts->workspace.problem().candidates && parts->IsFromLiteralRelease()) parts->CheckTrialsFit();
    return parts;
  } catch (const InputError& error) {
    if (std::unique_ptr<Parts> literal = OpenLiterally(folder, options)) {
      literal->workspace.Remark(fmt::format(
          "this study's tables are read as sonde 0.1.0 read them, since otherwise: {}", error.what()));
      return literal;
    }
    // Trials that fit neither reading can still be exported.
    if (!parts || !parts->workspace.has_store()) throw;
    return parts;
  }
}

std::unique_ptr<Study::Parts> Study::Parts::OpenLiterally(const std::filesystem::path& folder,
                                                          const StudyOptions& options) try {
  if (std::error_code ignored; !std::filesystem::exists(folder / "study.db", ignored)) return nullptr;
  auto parts = std::make_unique<Parts>(LoadProblem(folder, /*is_literal=*/true), folder, options);
  parts->workspace.OpenStore();
  if (!parts->IsFromLiteralRelease()) return nullptr;
  parts->CheckTrialsFit();
  return parts;
} catch (const InputError&) {
  return nullptr;
}

bool Study::Parts::IsFromLiteralRelease() {
  bool is_so = false;
  workspace.store().Read(
      [&](const Records& records) { is_so = records.IsFromLiteralRelease() && records.LastId() > 0; });
  return is_so;
}

void Study::Parts::CheckTrialsFit() {
  const std::vector<Trial> trials = workspace.Trials();
  workspace.searcher().CheckData(trials);
  if (std::ranges::none_of(
          trials, [&](const Trial& trial) { return workspace.searcher().VariablesOf(trial).has_value(); }))
    throw InputError("no trial has the variables that the tables now give");
}

// What earlier results say of the size of each output helps to read the likes of 85%.
tables::TableOptions Study::Parts::OptionsForTable() {
  constexpr std::int64_t kSampledTrials = 1000;
  tables::TableOptions table_options = {workspace.problem().ExpectedColumns()};
  std::map<std::string, double> largest;
  workspace.store().Read([&](const Records& records) {
    records.ForEachTrial(0, kSampledTrials, [&](const Trial& trial) {
      for (const auto& [name, value] : trial.state == State::kDone ? trial.outputs : Values())
        largest[name] = std::max(largest[name], value.is_number() ? std::abs(value.number()) : 0);
    });
  });
  for (tables::ExpectedColumn& column : table_options.expected) {
    if (column.holds_numbers && largest[column.name] > 0) column.magnitude = largest[column.name];
  }
  return table_options;
}

TellSummary Study::Parts::Tell(const std::function<std::unique_ptr<OutcomeSource>()>& make_source,
                               const TellOptions& options) {
  engine->BeforeTell();
  TellSummary summary;
  bool is_first_use = false;
  const auto lock = workspace.LockSearcher();
  const std::unique_ptr<OutcomeSource> source = make_source();
  EarlierTrials earlier = std::exchange(earlier_trials_, {});
  workspace.store().Write([&](Records& records) {
    is_first_use = records.LastId() == 0;
    summary = RecordOutcomes(workspace.searcher(), *source, records, earlier, options.overwrite);
  });
  earlier_trials_ = std::move(earlier);
  if (is_first_use) workspace.RemarkOnProblem();
  for (const std::string& remark : summary.remarks) workspace.Remark(remark);
  return summary;
}

void Study::Parts::Cancel(const std::vector<std::int64_t>& trials, const CancelOptions& options) {
  const auto lock = workspace.LockSearcher();
  if (options.overwrite) earlier_trials_ = {};
  workspace.store().Write([&](Records& records) {
    for (const std::int64_t id : trials) {
      std::optional<Trial> trial = records.Find(id);
      if (!trial) throw InputError(fmt::format("there is no trial {}", id));
      if (trial->state == State::kCancelled) continue;
      if (trial->is_finished() && !options.overwrite)
        throw InputError(
            fmt::format("trial {} is {}; use --overwrite to withdraw it", id, StateName(trial->state)));
      // As outputs, they would finish the trial again when an export is told.
      for (const auto& [name, value] : std::exchange(trial->outputs, {}))
        trial->notes["withdrawn_" + name] = ToText(value);
      if (trial->is_finished()) trial->reason = trial->error_output = "";
      trial->state = State::kCancelled;
      records.Put(*trial);
    }
  });
}

TellSummary Study::Parts::TellFile(tables::TableFile file, const TellOptions& options) {
  if (!options.sheet.empty()) file.sheet = options.sheet;
  return Tell(
      [&] {
        if (tables::LooksLikeJson(file.bytes) && file.sheet.empty())
          return OutcomesInJson(workspace.problem(), std::move(file));
        return OutcomesInTable(workspace.problem(), tables::Table(std::move(file), OptionsForTable()));
      },
      options);
}

RunOptions Study::Parts::Completed(RunOptions options) const {
  options.should_stop = [this, own = std::move(options.should_stop)] {
    return (own && own()) || workspace.IsToldToStop();
  };
  if (!options.on_finished) options.on_finished = [](const Trial& /*trial*/) {};
  if (!options.on_go_progress) options.on_go_progress = [](const GoProgress& /*progress*/) {};
  return options;
}

Supervision Study::Parts::SupervisionOf(const RunOptions& options) {
  const auto said = std::make_shared<std::pair<std::mutex, std::set<std::string>>>();
  const auto remark = [this, said](const std::string& text) {
    const std::scoped_lock lock(said->first);
    if (said->second.insert(text).second) workspace.Remark(text);
  };
  const auto retract = [this](const std::vector<std::int64_t>& ids, const std::string& reason) {
    for (const std::int64_t id : ids) {
      std::optional<Trial> trial;
      workspace.store().Read([&](const Records& records) { trial = records.Find(id); });
      if (!trial || trial->state != State::kDone) continue;
      trial->reason = fmt::format("{}; it had {}", reason, ToJson(std::exchange(trial->outputs, {})));
      trial->state = State::kFailed;
      workspace.store().Write([&](Records& records) { records.Put(*trial); });
    }
  };
  return {options.timeout_in_seconds, options.should_stop, remark, retract};
}

RunSummary Study::Parts::Run(const EvaluatorFactory& make_evaluator, const RunOptions& options) try {
  if (workspace.is_dry_run()) throw InputError("a dry run cannot evaluate, since it would lose the results");
  workspace.CheckFeasibilityCommand();
  CheckRunOptions(options);
  CheckStoppingRule(workspace.problem(), options);
  if (is_running.exchange(true))
    throw InputError("this Study is already running; give that run more jobs, or open the folder again");
  const std::unique_ptr<Parts, void (*)(Parts*)> ends_run(this, [](Parts* parts) {
    parts->workspace.Supervise({});
    parts->is_running = false;
  });
  workspace.Supervise(SupervisionOf(options));
  return engine->Run(make_evaluator, options);
} catch (const Interruption&) {
  return SummaryOf(RunEnd::kInterrupted);
}

}  // namespace sonde::study
