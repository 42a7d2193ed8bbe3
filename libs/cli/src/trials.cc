// The commands that hand trials out, take them in and list them.

#include <algorithm>
#include <csignal>
#include <filesystem>
#include <utility>

#include <fmt/format.h>

#include "commands.h"
#include "destination.h"
#include "output.h"
#include "sonde/commands/launcher.h"
#include "sonde/core/errors.h"
#include "sonde/tables/internal/text.h"
#include "sonde/views/views.h"

namespace sonde::cli {

using tables::Counted;
using tables::Quoted;
using tables::Trim;

namespace {

using study::Study;

// Splits NAME=VALUE. `advice` ends the error for anything else.
std::pair<std::string, std::string> SplitAssignment(const std::string& input, const Study& study,
                                                    std::string_view advice) {
  // A name may itself hold an equals sign.
  std::size_t equals = input.find('=');
  for (const auto& names : {study.variable_names(), study.carried_names(), study.output_names()}) {
    for (const std::string& name : names) {
      if (input.starts_with(name + '=')) equals = std::max(equals, name.size());
    }
  }
  if (equals == 0 || equals == std::string::npos || Trim(input.substr(equals + 1)).empty())
    throw InputError(fmt::format("expected NAME=VALUE, found {}{}", Quoted(input), advice));
  return {input.substr(0, equals), input.substr(equals + 1)};
}

bool NamesATable(const Arguments& arguments) {
  if (arguments.inputs.size() != 1 || !arguments.trials.empty() || arguments.failed) return false;
  std::error_code ignored;
  const std::string& input = arguments.inputs[0];
  return input.find('=') == std::string::npos || std::filesystem::exists(input, ignored);
}

std::vector<std::pair<std::string, std::string>> RowOfArguments(const Arguments& arguments,
                                                                const Study& study) {
  if (arguments.trials.size() > 1)
    throw InputError("NAME=VALUE goes with one --trial at a time; for several, use a table");
  if (!arguments.sheet.empty()) throw InputError("--sheet goes with a workbook");
  if (arguments.inputs.empty() && (!arguments.failed || arguments.trials.empty())) {
    throw InputError("tell needs a table, or --trial N with NAME=VALUE... or --failed");
  }
  std::vector<std::pair<std::string, std::string>> cells;
  if (!arguments.trials.empty()) cells.emplace_back("trial", std::to_string(arguments.trials[0]));
  if (arguments.failed) cells.emplace_back("state", "failed");
  for (const std::string& input : arguments.inputs) {
    cells.push_back(SplitAssignment(input, study, "; a table goes alone, without --trial"));
  }
  return cells;
}

std::string Describe(const study::TellSummary& summary) {
  std::string text = Counted(summary.done, "result");
  for (const auto& [count, what] : {std::pair{summary.failed, "failed"},
                                    {summary.revised, "revised"},
                                    {summary.cancelled, "cancelled"},
                                    {summary.still_pending, "still pending"},
                                    {summary.unchanged, "already known"}}) {
    if (count > 0) text += fmt::format(", {} {}", count, what);
  }
  return text;
}

study::TellSummary TellArguments(const Arguments& arguments, Study& study) {
  const study::TellOptions options = {.overwrite = arguments.overwrite, .sheet = arguments.sheet};
  if (NamesATable(arguments)) {
    AnnounceTyping(arguments.inputs[0]);
    return study.TellFile(arguments.inputs[0], options);
  }
  if (!arguments.failed || !arguments.inputs.empty() || arguments.trials.size() < 2)
    return study.TellRow(RowOfArguments(arguments, study), options);
  std::vector<study::Outcome> failures;
  for (const std::int64_t trial : arguments.trials)
    failures.push_back({.trial = trial, .state = study::State::kFailed});
  return study.Tell(failures, options);
}

void NameSuspects(Study& study) try {
  for (const std::string& remark : study.ReviewReadings()) Remark(remark);
} catch (const std::exception& error) {
  Remark(
      fmt::format("the results are recorded, but could not be checked for gross errors: {}", error.what()));
}

}  // namespace

Study OpenStudy(const Arguments& arguments) {
  return Study(arguments.folder, {.on_remark = Remark, .launcher = commands::ProcessLauncher()});
}

Study OpenForDryRun(const Arguments& arguments, std::function<void(const std::string&)> on_remark) {
  return Study(
      arguments.folder,
      {.on_remark = std::move(on_remark), .launcher = commands::ProcessLauncher(), .is_dry_run = true});
}

study::Restrictions RestrictionsOf(const Arguments& arguments, const Study& study) {
  study::Restrictions restrictions;
  for (const std::string& input : arguments.fixed) {
    const auto [name, value] = SplitAssignment(input, study, ", after --fix");
    if (!restrictions.fix.emplace(name, value).second)
      throw InputError(fmt::format("--fix names {} twice", Quoted(name)));
  }
  for (const std::string& input : arguments.excluded)
    restrictions.exclude.emplace_back(SplitAssignment(input, study, ", after --exclude"));
  return restrictions;
}

void Check(const Arguments& arguments) {
  // Here the remarks are part of the result.
  std::string remarks;
  const auto print_remarks = [&] { Print(std::exchange(remarks, "")); };
  Study study = OpenForDryRun(arguments, [&](const std::string& remark) {
    if (remark.starts_with("waiting for ")) return Remark(remark);
    remarks += "Note: " + remark + '\n';
  });
  Print(views::ProblemText(study));
  // A table can be checked on a machine that lacks the simulator, and may be what makes the trials fit again.
  try {
    study.Check();
  } catch (const InputError& error) {
    if (arguments.inputs.empty()) {
      print_remarks();
      throw;
    }
    remarks += fmt::format("Note: {}\n", error.what());
  }
  print_remarks();
  if (arguments.inputs.empty()) return;
  const std::vector<study::Trial> before = study.Trials();
  AnnounceTyping(arguments.inputs[0]);
  const study::TellSummary summary =
      study.TellFile(arguments.inputs[0], {.overwrite = arguments.overwrite, .sheet = arguments.sheet});
  Print('\n' + views::TellText(study, summary, before));
  print_remarks();
  Print(fmt::format("`sonde tell` would record {}. Nothing has been changed.\n", Describe(summary)));
}

void Ask(const Arguments& arguments) {
  const Destination destination(arguments);
  Study study = OpenStudy(arguments);
  const std::vector<study::Trial> trials = study.Ask(arguments.count, RestrictionsOf(arguments, study));
  // A reader that has gone has to come up as an error, and not end the program.
  std::signal(SIGPIPE, SIG_IGN);
  try {
    destination.SetAsideUntold();
    destination.Write(views::AskedFile(study, trials, destination.format()));
  } catch (const std::exception& error) {
    // Nobody has seen them, so nobody would ever tell them.
    std::vector<std::int64_t> ids;
    for (const study::Trial& trial : trials) ids.push_back(trial.id);
    study.Cancel(ids);
    throw std::runtime_error(fmt::format("{}; the suggested trials are cancelled", error.what()));
  }
}

void Tell(const Arguments& arguments) {
  Study study = OpenStudy(arguments);
  const study::TellSummary summary = TellArguments(arguments, study);
  Remark("recorded " + Describe(summary));
  if (summary.done + summary.revised > 0) NameSuspects(study);
}

void Cancel(const Arguments& arguments) {
  OpenStudy(arguments).Cancel(arguments.trials, {.overwrite = arguments.overwrite});
  Remark("cancelled " + Counted(std::ssize(arguments.trials), "trial"));
}

void Export(const Arguments& arguments) {
  const Destination destination(arguments);
  const std::string content =
      views::ExportFile(OpenStudy(arguments), destination.format(), {.all = arguments.all});
  destination.SetAsideUntold();
  destination.Write(content);
}

}  // namespace sonde::cli
