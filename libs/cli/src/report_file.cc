#include "report_file.h"

#include <algorithm>
#include <exception>
#include <utility>

#include "output.h"
#include "sonde/commands/launcher.h"
#include "sonde/core/internal/files.h"
#include "sonde/views/views.h"

namespace sonde::cli {

std::filesystem::path WriteReportFile(study::Study& study, const std::filesystem::path& folder) {
  std::filesystem::path file = (folder / "report.html").lexically_normal();
  WriteFileAtomically(file, views::ReportHtml(study, std::filesystem::canonical(folder / ".").filename()));
  return file;
}

ReportRefresher::ReportRefresher(std::filesystem::path folder)
    : folder_(std::move(folder)), thread_([this] { Refresh(); }) {}

ReportRefresher::~ReportRefresher() { StopThread(); }

void ReportRefresher::NoteNewResults() {
  const std::scoped_lock lock(mutex_);
  if (!std::exchange(is_stale_, true)) changed_.notify_one();
}

void ReportRefresher::Finish() {
  StopThread();
  deadline_ = Clock::time_point::max();
  Write();
}

void ReportRefresher::FinishPromptly() try {
  constexpr std::chrono::seconds kLongestWait(3);
  StopThread();
  deadline_ = Clock::now() + kLongestWait;
  Write();
} catch (const Interruption&) {
  Remark("the report may lack the latest results; `sonde report` brings it up to date");
} catch (const std::exception& error) {
  Remark(std::string("cannot refresh the report: ") + error.what());
}

// The run's own Study makes the remarks, so this one keeps quiet.
void ReportRefresher::Write() {
  study::Study study(folder_, {.on_remark = [](const std::string& /*remark*/) {},
                               .launcher = commands::ProcessLauncher(),
                               .is_dry_run = true,
                               .should_stop = [this] { return Clock::now() > deadline_.load(); }});
  WriteReportFile(study, folder_);
}

void ReportRefresher::Refresh() {
  constexpr Clock::duration kShortestRest = std::chrono::seconds(1);
  constexpr int kRestPerWork = 9;
  Clock::duration rest = kShortestRest;
  std::string last_error;
  while (true) {
    {
      std::unique_lock lock(mutex_);
      changed_.wait_for(lock, rest, [&] { return is_ending_; });
      changed_.wait(lock, [&] { return is_ending_ || is_stale_; });
      if (is_ending_) return;
      is_stale_ = false;
    }
    const Clock::time_point start = Clock::now();
    try {
      Write();
    } catch (const Interruption&) {
      return;
    } catch (const std::exception& error) {  // A report is no reason to end the run.
      if (std::exchange(last_error, error.what()) != error.what())
        Remark("cannot refresh the report: " + last_error);
    }
    rest = std::max(kShortestRest, kRestPerWork * (Clock::now() - start));
  }
}

void ReportRefresher::StopThread() {
  if (!thread_.joinable()) return;
  deadline_ = Clock::time_point::min();
  {
    const std::scoped_lock lock(mutex_);
    is_ending_ = true;
  }
  changed_.notify_one();
  thread_.join();
}

}  // namespace sonde::cli
