#include <fcntl.h>
#include <unistd.h>

#include <array>
#include <charconv>
#include <cstdio>
#include <limits>
#include <set>

#include <CLI/CLI.hpp>
#include <fmt/format.h>

#include "commands.h"
#include "output.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/names.h"
#include "sonde/tables/internal/text.h"

namespace sonde::cli {

using tables::Printable;
using tables::Quoted;

namespace {

constexpr int kBadInput = 2;

// Decimal only: CLI11 by itself would read 010 as 8.
CLI::Validator WholeNumber(std::int64_t least, std::int64_t most) {
  const auto check = [=](std::string& text) {
    std::int64_t number = 0;
    const auto [end, error] = std::from_chars(text.data(), text.data() + text.size(), number);
    if (error != std::errc() || end != text.data() + text.size() || number < least || number > most) {
      return fmt::format("expected a whole number from {} to {}, found {}", least, most, Quoted(text));
    }
    text = std::to_string(number);
    return std::string();
  };
  return {check, ""};
}

// Accepts a number above 0 and up to `most`, which `expected` describes.
CLI::Validator PositiveNumber(const std::string& expected, double most = std::numeric_limits<double>::max()) {
  const auto check = [=](const std::string& text) {
    double number = 0;
    const bool is_valid = CLI::detail::lexical_cast(text, number) && number > 0 && number <= most;
    return is_valid ? "" : fmt::format("expected {}, found {}", expected, Quoted(text));
  };
  return {check, ""};
}

// From items such as "3" and "5-8". Each trial comes once, in order.
std::vector<std::int64_t> TrialsIn(const std::vector<std::string>& items) {
  constexpr std::int64_t kMostInRange = 1'000'000;
  std::set<std::int64_t> trials;
  for (const std::string& item : items) {
    const std::size_t dash = item.find('-', 1);
    std::array<std::string, 2> ends = {item.substr(0, dash), item.substr(dash + 1)};
    for (std::string& end : ends) {
      const std::string objection = WholeNumber(1, 1'000'000'000'000'000)(end);
      if (!objection.empty()) throw CLI::ValidationError("--trial", objection);
    }
    const std::int64_t first = std::stoll(ends[0]);
    const std::int64_t last = std::stoll(ends[1]);
    if (last < first || last - first >= kMostInRange)
      throw CLI::ValidationError(
          "--trial",
          fmt::format("expected a rising range of at most {} trials, found {}", kMostInRange, Quoted(item)));
    for (std::int64_t trial = first; trial <= last; ++trial) trials.insert(trial);
  }
  return {trials.begin(), trials.end()};
}

// Recent versions of CLI11 reflow a footer unless told not to, which would garble the examples.
void KeepFooterLayout(auto& formatter) {
  if constexpr (requires { formatter.enable_footer_formatting(false); })
    formatter.enable_footer_formatting(false);
}

class Program {
 public:
  Program() : app_("Finds things out about an expensive function in few evaluations.", "sonde") {
    app_.set_version_flag("--version", "sonde " SONDE_VERSION);
    KeepFooterLayout(*app_.get_formatter());
    app_.require_subcommand(0, 1);
    app_.footer(
        "A study is a folder with a problem.json. `sonde COMMAND --help` says more.\n\nExample:\n"
        "  sonde init demo --example maximize\n  sonde run demo --budget 40\n  sonde report demo");
    AddStudyCommands();
    AddRun();
    AddAnswerCommands();
  }

  int Main(int count, char** words) {
    if (count > 1 && words[1][0] != '-') CheckCommandName(words[1]);
    try {
      app_.parse(count, words);
    } catch (const CLI::Success& request) {
      return app_.exit(request);
    } catch (const CLI::ParseError& error) {
      const std::vector<CLI::App*> chosen = app_.get_subcommands();
      throw InputError(fmt::format("{}; see `sonde {}--help`", error.what(),
                                   chosen.empty() ? "" : chosen[0]->get_name() + " "));
    }
    if (command_ == nullptr) {
      Remark(app_.help());
      return kBadInput;
    }
    command_(arguments_);
    return 0;
  }

 private:
  using Command = void (*)(const Arguments&);

  CLI::App& Add(const std::string& name, Command command, const std::string& purpose,
                const std::string& example) {
    names_.push_back(name);
    CLI::App& app = *app_.add_subcommand(name, purpose);
    app.footer("Example:\n  " + example);
    app.callback([this, command] { command_ = command; });
    app.add_option("DIR", arguments_.folder, "The study's folder")->required()->type_name("");
    return app;
  }

  CLI::Option& AddTrials(CLI::App& app, const std::string& description) {
    const auto take = [this](const std::vector<std::string>& items) { arguments_.trials = TrialsIn(items); };
    return *app.add_option_function<std::vector<std::string>>("--trial", take, description)
                ->allow_extra_args(false)
                ->delimiter(',')
                ->type_name("N");
  }

  void AddOut(CLI::App& app) {
    app.add_option("--out", arguments_.out, "Write a .csv, .json or .xlsx file, rather than print")
        ->type_name("FILE");
  }

  void AddSheet(CLI::App& app) {
    app.add_option("--sheet", arguments_.sheet, "The sheet of a workbook (default: the one with the columns)")
        ->type_name("NAME");
  }

  void AddRestrictions(CLI::App& app) {
    app.add_option("--fix", arguments_.fixed, "Hold a variable at this value, for this call; repeatable")
        ->allow_extra_args(false)
        ->type_name("NAME=VALUE");
    app.add_option("--exclude", arguments_.excluded,
                   "Do without this value of a variable, for this call; repeatable")
        ->allow_extra_args(false)
        ->type_name("NAME=LABEL");
  }

  void AddStudyCommands() {
    CLI::App& init =
        Add("init", Init, "Write a problem.json to edit, or a complete example",
            "sonde init demo --example level-set\n\nThe examples, all synthetic:\n" + ListExamples());
    CLI::Option* example =
        init.add_option("--example", arguments_.example, "Write this example")->type_name("NAME");
    init.add_option("--nomad", arguments_.nomad_file, "Take the problem from a parameter file of NOMAD's")
        ->excludes(example)
        ->type_name("FILE");

    CLI::App& check = Add("check", Check, "Show how the problem and a table would be read; changes nothing",
                          "sonde check lab results.xlsx");
    check.add_option("FILE", arguments_.inputs, "A table of results ('-' is standard input)")
        ->expected(0, 1)
        ->type_name("");
    AddSheet(check);
    check.add_flag("--overwrite", arguments_.overwrite, "As `sonde tell` would with this flag");

    CLI::App& ask =
        Add("ask", Ask, "Suggest points, as a table to fill in", "sonde ask lab -n 8 --out batch.xlsx");
    ask.add_option("-n,--count", arguments_.count, "How many (default: 1)")
        ->transform(WholeNumber(1, study::kLargestBatch))
        ->type_name("Q");
    AddRestrictions(ask);
    AddOut(ask);
    ask.add_flag("--json", arguments_.json, "Print JSON rather than CSV");

    CLI::App& tell = Add("tell", Tell, "Record results, or earlier data",
                         "sonde tell lab batch.xlsx\n  sonde tell lab --trial 3 yield=61.5\n"
                         "  sonde tell lab --trial 4-6 --failed");
    tell.add_option("FILE", arguments_.inputs, "A table ('-' is standard input), or NAME=VALUE...")
        ->type_name("");
    AddTrials(tell, "The trial that NAME=VALUE... is about, or the trials that --failed is");
    AddSheet(tell);
    tell.add_flag("--failed", arguments_.failed, "The evaluation gave no result");
    tell.add_flag("--overwrite", arguments_.overwrite, "Replace what finished trials had");

    CLI::App& cancel = Add("cancel", Cancel, "Give up pending trials, or withdraw finished ones",
                           "sonde cancel lab --trial 2,5-8");
    AddTrials(cancel, "Which").required();
    cancel.add_flag("--overwrite", arguments_.overwrite,
                    "Withdraw finished trials too; their results become notes");
  }

  void AddRun() {
    CLI::App& run = Add("run", Run, "Evaluate with the study's command; run again to resume",
                        "sonde run demo --budget 60 --jobs 4 --timeout 600");
    run.add_option("--budget", arguments_.budget, "Stop when the study has this many evaluations")
        ->required()
        ->transform(WholeNumber(1, 1'000'000'000))
        ->type_name("N");
    run.add_option("-j,--jobs", arguments_.jobs, "How many to evaluate at once (default: 1)")
        ->transform(WholeNumber(1, study::kMostJobs))
        ->type_name("J");
    run.add_option("--timeout", arguments_.timeout_in_seconds, "Fail an evaluation after this many seconds")
        ->check(PositiveNumber("a number of seconds above 0"))
        ->type_name("S");
    run.add_option("--until-gain", arguments_.until_gain,
                   "Stop early once the best possible point is expected to be at most G better")
        ->check(PositiveNumber("a number above 0, in the output's units"))
        ->type_name("G");
    run.add_option("--until-accuracy", arguments_.until_accuracy,
                   "Stop early once the expected accuracy of a set or a region is at least A")
        ->check(PositiveNumber("a number above 0 and at most 1, such as 0.95", 1))
        ->type_name("A");
    AddRestrictions(run);
    run.add_option("--max-failures", arguments_.max_failures,
                   "Stop once this many evaluations of this run have failed")
        ->transform(WholeNumber(1, 1'000'000'000))
        ->type_name("N");
    run.add_flag("--retry-failed", arguments_.retry_failed, "Evaluate the failed trials again");
    run.add_flag("--report", arguments_.report, "Keep report.html fresh during the run");
    run.add_flag("-q,--quiet", arguments_.quiet, "Show no progress");
    run.add_flag("--json", arguments_.json, "Print the result as JSON");
  }

  void AddAnswerCommands() {
    CLI::App& result =
        Add("result", ShowResult, "Show the current answer, and how sure it is", "sonde result demo");
    AddRestrictions(result);
    AddOut(result);
    CLI::Option* json = result.add_flag("--json", arguments_.json, "Print JSON");
    result.add_flag("--csv", arguments_.csv, "Print the best point, or the whole set, as CSV")
        ->excludes(json);

    CLI::App& predict = Add("predict", Predict, "Add the model's mean and deviation to a table of points",
                            "sonde predict demo points.csv > predictions.csv");
    predict.add_option("FILE", arguments_.inputs, "A table ('-' is standard input)")
        ->required()
        ->expected(1)
        ->type_name("");
    AddSheet(predict);
    AddOut(predict);
    predict.add_flag("--intervals", arguments_.intervals, "Add the ends of the 95% intervals too");

    Add("report", WriteReport, "Write report.html: the answer, the model and the trials, to explore",
        "sonde report demo");

    CLI::App& all = Add("export", Export, "Print every trial, as a table that `tell` reads",
                        "sonde export demo > trials.csv");
    AddOut(all);
    all.add_flag("--json", arguments_.json, "Print JSON rather than CSV");
    all.add_flag("--all", arguments_.all, "Add the other columns of told tables, and why trials failed");
  }

  void CheckCommandName(const std::string& name) const {
    if (std::ranges::find(names_, name) != names_.end()) return;
    throw InputError(UnknownNameMessage("command", Printable(name), names_));
  }

  CLI::App app_;
  std::vector<std::string> names_;
  Arguments arguments_;
  Command command_ = nullptr;
};

// Were a standard stream closed, the next file opened would take its number, and receive what is meant for
// it.
void OccupyStandardStreams() {
  int spare = 0;
  while ((spare = open("/dev/null", O_RDONLY)) >= 0 && spare <= STDERR_FILENO) continue;
  if (spare >= 0) close(spare);
}

}  // namespace
}  // namespace sonde::cli

int main(int count, char** words) try {
  sonde::cli::OccupyStandardStreams();
  return sonde::cli::Program().Main(count, words);
} catch (const std::bad_alloc&) {
  std::fputs("sonde: out of memory\n", stderr);
  return 1;
} catch (const std::exception& error) {
  std::fprintf(stderr, "sonde: %s\n", error.what());
  return dynamic_cast<const sonde::InputError*>(&error) != nullptr ? sonde::cli::kBadInput : 1;
}
