#include <unistd.h>

#include <atomic>
#include <chrono>
#include <csignal>
#include <optional>

#include <fmt/format.h>

#include "commands.h"
#include "output.h"
#include "report_file.h"
#include "sonde/tables/internal/text.h"
#include "sonde/views/views.h"

namespace sonde::cli {

using tables::Printable;

namespace {

std::atomic<bool> is_stopping = false;

void Stop(int /*signal*/) { is_stopping = true; }
void CarryOn(int /*signal*/) {}

// The first Ctrl-C stops the run cleanly, and a second at once. Signals that nohup ignores stay ignored.
void HandleSignals() {
  for (const int number : {SIGINT, SIGTERM, SIGHUP}) {
    struct sigaction action = {};
    sigaction(number, nullptr, &action);
    if (number == SIGHUP && action.sa_handler == SIG_IGN) continue;
    action.sa_handler = Stop;
    action.sa_flags = SA_RESTART | (number == SIGINT ? SA_RESETHAND : 0);
    sigaction(number, &action, nullptr);
  }
  // Nobody reading the progress is no reason to stop. Unlike ignoring it, this is not passed on to commands.
  std::signal(SIGPIPE, CarryOn);
  std::signal(SIGCHLD, SIG_DFL);
}

// A line for each finished trial.
class Progress {
 public:
  Progress(const study::Study& study, const Arguments& arguments) : study_(study), budget_(arguments.budget) {
    std::int64_t finished = 0;
    for (const study::Trial& trial : study.Trials()) {
      finished += trial.is_finished() ? 1 : 0;
      if (arguments.retry_failed ? trial.state == study::State::kDone : trial.is_finished()) ++earlier_;
    }
    budget_ = std::max(budget_, finished);
  }

  void Show(const study::Trial& trial) {
    ++shown_;
    const std::string head = fmt::format("[{:>{}}/{}] trial {}", earlier_ + shown_,
                                         std::to_string(budget_).size(), budget_, trial.id);
    if (trial.state == study::State::kFailed) {
      Remark(fmt::format("{} failed: {}{}", head, trial.reason, ErrorTail(trial.error_output)));
    } else {
      Remark(fmt::format("{}: {}{}", head, views::TrialLine(study_, trial), TimeLeft()));
    }
  }

 private:
  static std::string ErrorTail(std::string_view text) {
    constexpr int kMostLines = 3;
    constexpr std::size_t kLongestLine = 300;
    std::string tail;
    for (int line = 0; line < kMostLines && !text.empty(); ++line) {
      const std::size_t start = text.rfind('\n') + 1;
      tail.insert(0, "\n    " + Printable(text.substr(start, kLongestLine)));
      text = text.substr(0, start > 0 ? start - 1 : 0);
    }
    return tail;
  }

  std::string TimeLeft() const {
    const std::chrono::duration<double, std::ratio<60>> elapsed = std::chrono::steady_clock::now() - start_;
    const double minutes = elapsed.count() / double(shown_) * double(budget_ - earlier_ - shown_);
    if (minutes < 2 || shown_ < 3) return "";
    return minutes < 120 ? fmt::format("  ({:.0f} min left)", minutes)
                         : fmt::format("  ({:.1f} h left)", minutes / 60);
  }

  const study::Study& study_;
  std::int64_t budget_;
  std::int64_t earlier_ = 0;
  std::int64_t shown_ = 0;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
};

}  // namespace

void Run(const Arguments& arguments) {
  study::Study study = OpenStudy(arguments);
  study::RunOptions options{.budget = arguments.budget,
                            .jobs = arguments.jobs,
                            .timeout_in_seconds = arguments.timeout_in_seconds,
                            .retry_failed = arguments.retry_failed,
                            .until_gain = arguments.until_gain,
                            .until_accuracy = arguments.until_accuracy,
                            .should_stop = [] { return is_stopping.load(); },
                            .restrictions = RestrictionsOf(arguments, study),
                            .max_failures = arguments.max_failures,
                            .stop_if_broken = !arguments.max_failures && isatty(STDERR_FILENO) != 0};
  Progress progress(study, arguments);
  std::optional<ReportRefresher> report;
  if (arguments.report) report.emplace(arguments.folder);
  options.on_finished = [&](const study::Trial& trial) {
    if (report) report->NoteNewResults();
    if (!arguments.quiet) progress.Show(trial);
  };
  options.on_go_progress = [&](const study::GoProgress& go) {
    if (report) report->NoteNewResults();
    if (arguments.quiet) return;
    Remark(fmt::format("[{}/{}] {}, {} failed", go.total(), arguments.budget,
                       go.groups.empty() ? "finding the groups" : "optimising", go.failed));
  };
  HandleSignals();
  const study::RunSummary summary = study.Run(options);
  if (summary.end == study::RunEnd::kInterrupted) {
    if (report) report->FinishPromptly();
    throw std::runtime_error("interrupted; finished trials are saved, and running again resumes");
  }
  std::signal(SIGINT, SIG_DFL);
  std::signal(SIGTERM, SIG_DFL);

  const study::Result result = study.CurrentResult(options.restrictions);
  Remark("stopped: " + summary.reason);
  Print(arguments.json ? views::ResultJson(study, result, summary.reason) : views::ResultText(study, result));
  for (const std::string& remark : result.remarks) Remark(remark);
  if (report) report->Finish();
  if (summary.end == study::RunEnd::kTooManyFailures) {
    throw std::runtime_error(
        "stopped early because of failures. Once the command is mended, `sonde run --retry-failed` tries "
        "them again; "
        "`--max-failures N` allows more");
  }
  if (result.evaluations == 0 && !result.go) {
    throw std::runtime_error(
        "no evaluation has succeeded; `sonde export --json` says why, and "
        "`sonde run --retry-failed` tries them again");
  }
}

}  // namespace sonde::cli
