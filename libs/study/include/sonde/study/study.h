#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <utility>
#include <vector>

#include "sonde/core/errors.h"
#include "sonde/core/interruption.h"
#include "sonde/study/problem.h"
#include "sonde/study/result.h"
#include "sonde/study/trial.h"

namespace sonde::study {

// The most trials of one call of Ask, and the most jobs of a run.
inline constexpr std::int64_t kLargestBatch = 5000;
inline constexpr int kMostJobs = 128;

// Starts the commands that a problem names. sonde/commands/launcher.h has one.
class Launcher;

// By the name of an output, its value at each candidate.
using Columns = std::map<std::string, std::vector<double>>;
// Given the candidates' variables and outputs, the positions of the candidates that are sought. It is called
// many times, on outputs that the model draws, and from one thread at a time.
using Algorithm =
    std::function<std::vector<std::size_t>(const std::vector<Values>& candidates, const Columns& outputs)>;

struct StudyOptions {
  // Receives what is worth telling the user and is no result. If null, that goes to standard error.
  std::function<void(const std::string& remark)> on_remark;
  // Without one the study starts no program, whatever its problem says.
  std::shared_ptr<const Launcher> launcher;
  // For a problem with "examples": takes the place of its "feasibility_command".
  std::function<bool(const Values& variables)> is_feasible;
  // For a goal of the type "algorithm". Without it, such a study can be told and exported, but has no answer.
  Algorithm algorithm;
  // Works on a copy of the folder's trials, so that asking and telling change nothing there. It cannot Run.
  bool is_dry_run = false;
  // Polled while a call computes, or waits for another process, on that call's thread. Once it says so, the
  // call throws Interruption and changes nothing, and a run ends as interrupted. May be null.
  std::function<bool()> should_stop;
};

// Narrows the space for one call. The model still learns from all the data.
struct Restrictions {
  bool operator==(const Restrictions&) const = default;

  // The one value that each of these variables is to take.
  Values fix;
  // Pairs of a variable and a value that it is not to take.
  std::vector<std::pair<std::string, Value>> exclude;
};

struct TellOptions {
  // Whether an outcome may replace what a finished trial has. The study keeps the earlier values too.
  bool overwrite = false;
  // Of a workbook. If empty, it is the sheet that has the problem's columns.
  std::string sheet;
};

struct CancelOptions {
  // Whether finished trials are withdrawn too. Each output then becomes a note, "withdrawn_" and its name.
  bool overwrite = false;
};

// How many outcomes did what.
struct TellSummary {
  std::int64_t done = 0;
  std::int64_t failed = 0;
  std::int64_t still_pending = 0;
  std::int64_t cancelled = 0;
  // Changed a trial that had finished.
  std::int64_t revised = 0;
  std::int64_t unchanged = 0;
  // They have also gone to StudyOptions::on_remark.
  std::vector<std::string> remarks;
  // For a file: its form in words, and for each column its name as written and what was made of it.
  std::string form;
  std::vector<std::pair<std::string, std::string>> columns;
};

struct RunOptions {
  // The number of finished trials, earlier and failed ones included, at which the study is complete.
  std::int64_t budget = 0;
  // How many to evaluate at once, each on a thread of its own.
  int jobs = 1;
  // Fails a command that takes longer. A function cannot be given one, since it cannot be stopped.
  std::optional<double> timeout_in_seconds;
  // Evaluates the failed trials again, whatever the budget. Each stays as it is until it has a new outcome.
  bool retry_failed = false;
  // Stop before the budget once the answer's expected gain is at most this, or its expected accuracy at least
  // this.
  std::optional<double> until_gain;
  std::optional<double> until_accuracy;
  // Polled from several threads. A trial that is cut short stays pending, for the next run. May be null.
  std::function<bool()> should_stop;
  // Called once a trial is stored, for one at a time. May be null.
  std::function<void(const Trial&)> on_finished;
  // In place of that for the method go, which stores its many evaluations in batches. May be null.
  std::function<void(const GoProgress&)> on_go_progress;
  Restrictions restrictions;
  // Stop once this many evaluations of this run have failed.
  std::optional<std::int64_t> max_failures;
  // Stop if the first few evaluations all fail in the same way. Either way, their error is remarked on in
  // full.
  bool stop_if_broken = false;
};

enum class RunEnd {
  kBudgetSpent,
  kGoalReached,
  kSpaceExhausted,
  kMethodEnded,
  kInterrupted,
  kTooManyFailures
};

struct RunSummary {
  RunEnd end = RunEnd::kBudgetSpent;
  // In words, such as "budget spent".
  std::string reason;
};

struct ResultOptions {
  // An optimum's expected gain costs as much as some tens of suggestions. Without it, that figure is unset.
  bool expected_gain = true;
};

struct PredictOptions {
  // The intervals cost as much again as the rest. Without them, the ends of each Estimate are NaN.
  bool intervals = true;
};

// A problem with its trials: all that the `sonde` program does with a study goes through here. Any number of
// processes may work on one folder at once, and any number of threads on one Study, though only one may Run
// it. Bad input throws InputError, and changes nothing.
class Study {
 public:
  // Gives the outputs for a trial's variables, which come with the other columns of its candidate's row and
  // with its "level", if it has those. A std::exception, or an output that is missing or not finite, fails
  // the trial.
  using Function = std::function<Values(const Values& variables)>;
  // The same for a problem with one output.
  using ScalarFunction = std::function<double(const Values& variables)>;
  // For an evaluation that needs the whole trial, or words its own failures. Of the Outcome, `outputs`,
  // `reason` and `error_output` count. With the `state` pending, the trial stays so: return that only once
  // `should_stop` says so. An exception ends the run, and leaves the trial pending too.
  using TrialFunction = std::function<Outcome(const Trial& trial)>;

  // Opens a folder that holds a problem.json.
  explicit Study(const std::filesystem::path& folder, StudyOptions options = {});
  // A study in memory, which ends with this object.
  explicit Study(const Problem& problem, StudyOptions options = {});
  // Writes the problem to the folder, and opens that. The trials that it already holds are kept, so running a
  // program again resumes its study. If the folder held another problem, a copy of that is kept too.
  Study(const Problem& problem, const std::filesystem::path& folder, StudyOptions options = {});
  Study(Study&& other) noexcept;
  Study& operator=(Study&& other) noexcept;
  ~Study();

  // The bytes of a study.db that holds all that this study does, and a study in memory that goes on from
  // them.
  std::string Serialize() const;
  static Study Deserialize(const Problem& problem, std::string_view bytes, StudyOptions options = {});

  // In the problem's order. The carried columns are those of the candidates that are neither of the others.
  std::vector<std::string> variable_names() const;
  std::vector<std::string> carried_names() const;
  // Those that an evaluation gives, and so not those that are known beforehand.
  std::vector<std::string> output_names() const;

  // Suggests points, and stores them as pending trials. Fewer than `count` only if the space has no more.
  std::vector<Trial> Ask(std::int64_t count = 1, const Restrictions& restrictions = {});

  // Each records all that it is given, or nothing.
  TellSummary Tell(std::int64_t trial, const Values& outputs, const TellOptions& options = {});
  TellSummary Tell(const std::vector<Outcome>& outcomes, const TellOptions& options = {});
  // From a table, a workbook or JSON, in any form of docs/tables.md. The path "-" is standard input.
  TellSummary TellFile(const std::filesystem::path& table, const TellOptions& options = {});
  // From the content of such a file. `name` stands for it in messages.
  TellSummary TellContent(const std::string& name, std::string content, const TellOptions& options = {});
  // From one row of such a table, as pairs of a column's name and the text that was typed for it.
  TellSummary TellRow(const std::vector<std::pair<std::string, std::string>>& cells,
                      const TellOptions& options = {});
  void Fail(std::int64_t trial, const std::string& reason);
  // Gives up pending trials.
  void Cancel(const std::vector<std::int64_t>& trials, const CancelOptions& options = {});

  // Remarks on what was decided in reading the problem. Throws the InputError that Ask would for trials that
  // do not fit it, and that Run would for a command that cannot be started.
  void Check();

  // Asks, evaluates and records, until the budget is spent. It first takes up the trials of an earlier run
  // that was cut short.
  RunSummary Run(const Function& function, const RunOptions& options);
  RunSummary Run(const ScalarFunction& function, const RunOptions& options);
  RunSummary RunTrials(const TrialFunction& function, const RunOptions& options);
  // The same with the problem's "command", which needs StudyOptions::launcher.
  RunSummary Run(const RunOptions& options);

  // By id, whether or not they fit the problem as it is now.
  std::vector<Trial> Trials() const;
  Result CurrentResult(const Restrictions& restrictions = {}, const ResultOptions& options = {});
  // One for each point, which needs a value for every variable.
  std::vector<Prediction> Predict(const std::vector<Values>& points, const PredictOptions& options = {});
  // The remarks of a Result that name possible slips, and none if the study is too large to check quickly.
  std::vector<std::string> ReviewReadings();

 private:
  friend struct StudyAccess;
  struct Parts;

  explicit Study(std::unique_ptr<Parts> parts);

  std::unique_ptr<Parts> parts_;
};

}  // namespace sonde::study
