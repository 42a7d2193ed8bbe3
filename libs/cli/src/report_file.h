#pragma once

#include <atomic>
#include <chrono>
#include <condition_variable>
#include <filesystem>
#include <mutex>
#include <string>
#include <thread>

#include "sonde/study/study.h"

namespace sonde::cli {

// Writes the report.html of the study in this folder, atomically, and returns its path.
std::filesystem::path WriteReportFile(study::Study& study, const std::filesystem::path& folder);

// Keeps a folder's report.html fresh during a run. It has a thread of its own and works on a copy of the
// trials, so the run does not wait for it. It rests nine times as long as it works.
class ReportRefresher {
 public:
  explicit ReportRefresher(std::filesystem::path folder);
  ReportRefresher(const ReportRefresher&) = delete;
  ReportRefresher& operator=(const ReportRefresher&) = delete;
  ~ReportRefresher();

  // Returns at once. Any thread may call it.
  void NoteNewResults();

  // Each ends the refreshing, and writes the report once more. The second gives up, with a remark, if that
  // takes more than a few seconds or fails.
  void Finish();
  void FinishPromptly();

 private:
  using Clock = std::chrono::steady_clock;

  void Write();
  void Refresh();
  void StopThread();

  std::filesystem::path folder_;
  // Work on a report is interrupted once this has passed.
  std::atomic<Clock::time_point> deadline_ = Clock::time_point::max();
  std::mutex mutex_;
  std::condition_variable changed_;
  bool is_stale_ = true;
  bool is_ending_ = false;
  std::thread thread_;
};

}  // namespace sonde::cli
