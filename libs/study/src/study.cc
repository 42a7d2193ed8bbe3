#include "sonde/study/study.h"

#include <fmt/format.h>

#include "command_review.h"
#include "engines/function_evaluator.h"
#include "problem/folder.h"
#include "study_parts.h"

namespace sonde::study {

using tables::Table;

RunSummary SummaryOf(RunEnd end) {
  switch (end) {
    case RunEnd::kBudgetSpent:
      return {end, "budget spent"};
    case RunEnd::kGoalReached:
      return {end, "goal reached"};
    case RunEnd::kSpaceExhausted:
      return {end, "space exhausted"};
    case RunEnd::kMethodEnded:
      return {end, "method ended"};
    case RunEnd::kTooManyFailures:
      return {end, "too many failures"};
    case RunEnd::kInterrupted:
      break;
  }
  return {end, "interrupted"};
}

Study::Study(const std::filesystem::path& folder, StudyOptions options)
    : parts_(Parts::Open(folder, options)) {}

Study::Study(const Problem& problem, StudyOptions options)
    : parts_(std::make_unique<Parts>(CheckProblem(problem, std::nullopt), std::nullopt, std::move(options))) {
  parts_->workspace.OpenStore();
}

Study::Study(const Problem& problem, const std::filesystem::path& folder, StudyOptions options)
    : parts_(std::make_unique<Parts>(CheckProblem(problem, folder), folder, std::move(options))) {
  Workspace& workspace = parts_->workspace;
  if (workspace.is_dry_run()) {
    workspace.OpenStore();
    return;
  }
  std::filesystem::create_directories(folder);
  workspace.OpenStore();
  if (HoldsProblem(folder, problem)) return;
  const Locks::Lock lock = workspace.locks().Wait(Locks::kAsking);
  workspace.searcher().CheckData(workspace.Trials());
  for (const std::string& remark : SaveProblem(folder, problem)) workspace.Remark(remark);
}

Study::Study(std::unique_ptr<Parts> parts) : parts_(std::move(parts)) {}
Study::Study(Study&& other) noexcept = default;
Study& Study::operator=(Study&& other) noexcept = default;
Study::~Study() = default;

std::string Study::Serialize() const { return parts_->workspace.store().Serialize(); }

Study Study::Deserialize(const Problem& problem, std::string_view bytes, StudyOptions options) {
  auto parts = std::make_unique<Parts>(CheckProblem(problem, std::nullopt), std::nullopt, std::move(options));
  parts->workspace.Adopt(Store::Deserialize(bytes));
  return Study(std::move(parts));
}

std::vector<std::string> Study::variable_names() const { return parts_->workspace.problem().VariableNames(); }
std::vector<std::string> Study::carried_names() const { return parts_->workspace.problem().CarriedNames(); }
std::vector<std::string> Study::output_names() const { return parts_->workspace.problem().measured; }

std::vector<Trial> Study::Ask(std::int64_t count, const Restrictions& restrictions) {
  if (count < 1 || count > kLargestBatch)
    throw InputError(fmt::format("count must be from 1 to {}, got {}", kLargestBatch, count));
  return parts_->engine->Ask(count, restrictions);
}

TellSummary Study::Tell(std::int64_t trial, const Values& outputs, const TellOptions& options) {
  if (trial == 0)
    throw InputError("there is no trial 0; tell earlier data as an Outcome, with its variables");
  return Tell({Outcome{.trial = trial, .outputs = outputs}}, options);
}

TellSummary Study::Tell(const std::vector<Outcome>& outcomes, const TellOptions& options) {
  return parts_->Tell([&] { return OutcomesInList(parts_->workspace.problem(), outcomes); }, options);
}

TellSummary Study::TellFile(const std::filesystem::path& table, const TellOptions& options) {
  return parts_->TellFile(tables::TableFile::Read(table), options);
}

TellSummary Study::TellContent(const std::string& name, std::string content, const TellOptions& options) {
  return parts_->TellFile({std::move(content), name}, options);
}

TellSummary Study::TellRow(const std::vector<std::pair<std::string, std::string>>& cells,
                           const TellOptions& options) {
  const CheckedProblem& problem = parts_->workspace.problem();
  return parts_->Tell(
      [&] { return OutcomesInTable(problem, Table::FromArguments(cells, parts_->OptionsForTable())); },
      options);
}

void Study::Fail(std::int64_t trial, const std::string& reason) {
  Tell({Outcome{.trial = trial, .state = State::kFailed, .reason = reason}});
}

void Study::Cancel(const std::vector<std::int64_t>& trials, const CancelOptions& options) {
  parts_->Cancel(trials, options);
}

void Study::Check() {
  Workspace& workspace = parts_->workspace;
  workspace.RemarkOnProblem();
  const auto lock = workspace.LockSearcher();
  workspace.searcher().CheckData(workspace.Trials());
  workspace.CheckFeasibilityCommand();
  if (!workspace.problem().command.arguments.empty()) ReviewCommand(workspace);
}

RunSummary Study::RunTrials(const TrialFunction& function, const RunOptions& options) {
  if (!function) throw InputError("the function to run is null");
  if (options.timeout_in_seconds)
    throw InputError("a function cannot be stopped, so only a command can have a time-out");
  return parts_->Run([&] { return MakeFunctionEvaluator(parts_->workspace.problem(), function); },
                     parts_->Completed(options));
}

RunSummary Study::Run(const Function& function, const RunOptions& options) {
  return RunTrials(function ? OnWholeTrials(parts_->workspace.problem(), function) : nullptr, options);
}

RunSummary Study::Run(const ScalarFunction& function, const RunOptions& options) {
  const std::vector<std::string>& outputs = parts_->workspace.problem().measured;
  if (outputs.size() > 1)
    throw InputError(fmt::format("the problem has {} outputs, so its function has to return them by name",
                                 outputs.size()));
  const Function by_name = [&](const Values& variables) { return Values{{outputs[0], function(variables)}}; };
  return Run(function ? by_name : nullptr, options);
}

RunSummary Study::Run(const RunOptions& options) {
  const CheckedProblem& problem = parts_->workspace.problem();
  if (problem.command.arguments.empty()) {
    throw InputError(
        fmt::format(R"({} has no "command" to run; add one, such as ["python3", "simulate.py"], )"
                    "or use `sonde ask` and `sonde tell`",
                    problem.file_name));
  }
  const Launcher& launcher = parts_->workspace.LauncherFor("command");
  ReviewCommand(parts_->workspace);
  const RunOptions complete = parts_->Completed(options);
  const Supervision supervision = parts_->SupervisionOf(complete);
  RememberTemplates(parts_->workspace);
  return parts_->Run([&] { return launcher.Start(problem.command, supervision); }, complete);
}

std::vector<Trial> Study::Trials() const { return parts_->workspace.Trials(); }

Result Study::CurrentResult(const Restrictions& restrictions, const ResultOptions& options) {
  return StudyAccess::Analyze(*this, restrictions, options).result;
}

std::vector<Prediction> Study::Predict(const std::vector<Values>& points, const PredictOptions& options) {
  const auto lock = parts_->workspace.LockSearcher();
  return parts_->engine->Predict(ReadPoints(parts_->workspace.problem(), points, Trials()), options);
}

std::vector<std::string> Study::ReviewReadings() { return parts_->engine->ReviewReadings(); }

const CheckedProblem& StudyAccess::ProblemOf(const Study& study) { return study.parts_->workspace.problem(); }

Analysis StudyAccess::Analyze(Study& study, const Restrictions& restrictions, const ResultOptions& options) {
  const Workspace& workspace = study.parts_->workspace;
  Analysis analysis = study.parts_->engine->Analyze(restrictions, options);
  analysis.result.goal = workspace.problem().DescribeGoal();
  analysis.result.method = workspace.problem().method.name;
  analysis.result.seed = workspace.seed();
  return analysis;
}

void StudyAccess::Remark(const Study& study, const std::string& remark) {
  study.parts_->workspace.Remark(remark);
}

}  // namespace sonde::study
