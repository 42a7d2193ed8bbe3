// The commands that hand trials out, take them in and list them.

#include <algorithm>
#include <filesystem>

#include <fmt/format.h>

#include "commands.h"
#include "output.h"
#include "remarks.h"
#include "sonde/core/errors.h"
#include "sonde/study/internal/study.h"
#include "sonde/study/internal/text.h"

namespace sonde::cli {
namespace {

using study::Counted;
using study::CsvLine;
using study::Study;
using study::Trial;

bool NamesATable(const Arguments& arguments) {
  if (arguments.inputs.size() != 1 || !arguments.trials.empty() || arguments.failed) return false;
  std::error_code ignored;
  const std::string& input = arguments.inputs[0];
  return input.find('=') == std::string::npos || std::filesystem::exists(input, ignored);
}

study::Table RowOfArguments(const Arguments& arguments, const std::vector<std::string>& columns) {
  if (arguments.trials.size() > 1)
    throw InputError("tell takes one --trial at a time; for several, use a table");
  if (arguments.inputs.empty() && (!arguments.failed || arguments.trials.empty())) {
    throw InputError("tell needs a table, or --trial N with NAME=VALUE... or --failed");
  }
  std::vector<std::pair<std::string, std::string>> cells;
  if (!arguments.trials.empty()) cells.emplace_back("trial", std::to_string(arguments.trials[0]));
  if (arguments.failed) cells.emplace_back("state", "failed");
  for (const std::string& input : arguments.inputs) {
    // A name may itself hold an equals sign.
    std::size_t equals = input.find('=');
    for (const std::string& column : columns) {
      if (input.starts_with(column + '=')) equals = std::max(equals, column.size());
    }
    if (equals == 0 || equals == std::string::npos || study::Trim(input.substr(equals + 1)).empty()) {
      throw InputError(fmt::format("expected NAME=VALUE, found {}; a table goes alone, without --trial",
                                   study::Quoted(input)));
    }
    cells.emplace_back(input.substr(0, equals), input.substr(equals + 1));
  }
  return study::Table::FromArguments(cells, columns);
}

std::string Describe(const study::TellSummary& summary) {
  std::string text = "recorded " + Counted(summary.done, "result");
  for (const auto& [count, what] : {std::pair{summary.failed, "failed"},
                                    {summary.revised, "revised"},
                                    {summary.cancelled, "cancelled"},
                                    {summary.still_pending, "still pending"},
                                    {summary.unchanged, "already known"}}) {
    if (count > 0) text += fmt::format(", {} {}", count, what);
  }
  return text;
}

// A slip is easiest to mend while the notebook is still open. A large study leaves this to `result`, since
// its fit would make every `tell` slow.
void NameSuspects(Study& study) try {
  constexpr Index kMostTrials = 1000;
  constexpr Index kMostCells = 100'000;
  const Index trials = std::ssize(study.Trials());
  if (study.problem().uses_go() || trials > kMostTrials ||
      trials * study.searcher().space().feature_count() > kMostCells)
    return;
  const study::Snapshot snapshot = study.Look();
  const std::vector<search::Suspect> suspects = study.searcher().strategy().FindSuspects(snapshot.history);
  for (const std::string& remark : SuspectRemarks(study.problem(), snapshot, suspects)) Remark(remark);
} catch (const std::exception& error) {
  Remark(
      fmt::format("the results are recorded, but could not be checked for gross errors: {}", error.what()));
}

// The columns of an export: the problem's own first, then whatever else the trials hold.
struct ExportColumns {
  ExportColumns(const study::Problem& problem, const std::vector<Trial>& trials, bool with_notes) {
    std::vector<std::string> names = Joined(problem.outputs, problem.InputNames());
    const auto has_level = [](const Trial& trial) { return trial.notes.contains(study::kLevelKey); };
    if (problem.is_bilevel() && std::ranges::any_of(trials, has_level)) level = {study::kLevelKey};
    names = Joined(names, level);
    const auto gather = [&](study::Values Trial::* part) {
      const std::ptrdiff_t known = std::ssize(names);
      for (const Trial& trial : trials) names = WithKeysOf(std::move(names), trial.*part);
      return std::vector<std::string>(names.begin() + known, names.end());
    };
    variables = Joined(problem.InputNames(), gather(&Trial::variables));
    outputs = Joined(problem.outputs, gather(&Trial::outputs));
    if (with_notes) notes = gather(&Trial::notes);
  }

  std::vector<std::string> level;  // Empty unless some trial is for one level.
  std::vector<std::string> variables;
  std::vector<std::string> outputs;
  std::vector<std::string> notes;
};

// The key that says which level a trial is for, with its comma, if it is for one.
std::string LevelJson(const Trial& trial) {
  const auto level = trial.notes.find(study::kLevelKey);
  return level == trial.notes.end() ? "" : fmt::format(R"(, "level": {})", study::ToJson(level->second));
}

std::string ExportJson(const Trial& trial, const ExportColumns& columns) {
  std::string json = fmt::format(R"({{"trial": {}, "state": "{}", "variables": {}, "outputs": {})", trial.id,
                                 StateName(trial.state), JsonObject(trial, columns.variables),
                                 JsonObject(trial, columns.outputs));
  if (!columns.level.empty()) json += LevelJson(trial);
  if (!columns.notes.empty()) json += R"(, "notes": )" + JsonObject(trial, columns.notes);
  if (!trial.reason.empty()) json += R"(, "reason": )" + study::ToJson(trial.reason);
  if (!trial.error_output.empty()) json += R"(, "stderr": )" + study::ToJson(trial.error_output);
  return json + '}';
}

}  // namespace

void Ask(const Arguments& arguments) {
  Study study(arguments.folder, Remark);
  const std::vector<std::string> inputs = study.problem().InputNames();
  std::vector<std::string> columns = Joined(inputs, study.problem().outputs);
  const bool is_decoupled = study.problem().is_decoupled();
  if (is_decoupled) columns.insert(columns.begin(), study::kLevelKey);
  std::vector<std::string> objects;
  std::string csv = CsvLine(Joined({"trial"}, columns));
  for (const Trial& trial : study.Ask(arguments.count)) {
    objects.push_back(fmt::format(R"({{"trial": {}, "variables": {}{}}})", trial.id,
                                  JsonObject(trial, inputs), is_decoupled ? LevelJson(trial) : ""));
    csv += CsvLine(Joined({std::to_string(trial.id)}, Cells(trial, columns)));
  }
  Print(arguments.json ? JsonArray(objects) + '\n' : csv);
}

void Tell(const Arguments& arguments) {
  Study study(arguments.folder, Remark);
  const study::Table table = NamesATable(arguments)
                                 ? study::Table::Read(arguments.inputs[0], study.ColumnNames())
                                 : RowOfArguments(arguments, study.ColumnNames());
  const study::TellSummary summary = study.Tell(table, arguments.overwrite);
  for (const std::string& remark : summary.remarks) Remark(remark);
  Remark(Describe(summary));
  if (summary.done + summary.revised > 0) NameSuspects(study);
}

void Cancel(const Arguments& arguments) {
  Study(arguments.folder, Remark).Cancel(arguments.trials);
  Remark("cancelled " + Counted(std::ssize(arguments.trials), "trial"));
}

void Export(const Arguments& arguments) {
  Study study(arguments.folder, Remark);
  const std::vector<Trial> trials = study.Trials();
  const ExportColumns columns(study.problem(), trials, arguments.all);
  if (arguments.json) {
    std::vector<std::string> objects;
    objects.reserve(trials.size());
    for (const Trial& trial : trials) objects.push_back(ExportJson(trial, columns));
    return Print(JsonArray(objects) + '\n');
  }
  const std::vector<std::string> names =
      Joined(Joined(Joined(columns.level, columns.variables), columns.outputs), columns.notes);
  const auto line = [&](std::vector<std::string> cells, const std::string& reason) {
    if (arguments.all) cells.push_back(reason);
    return CsvLine(cells);
  };
  std::string csv = line(Joined({"trial", "state"}, names), "why_failed");
  for (const Trial& trial : trials) {
    csv += line(Joined({std::to_string(trial.id), std::string(StateName(trial.state))}, Cells(trial, names)),
                trial.reason);
  }
  Print(csv);
}

}  // namespace sonde::cli
