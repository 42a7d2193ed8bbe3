#pragma once

#include <chrono>
#include <filesystem>
#include <functional>
#include <string>

#include "sonde/core/interruption.h"

namespace sonde::study {

// How a wait for another process is made known, and ended.
struct WaitHooks {
  std::function<bool()> should_stop = [] { return false; };
  std::function<void(const std::string&)> remark = [](const std::string& /*remark*/) {};
};

// One wait for something that another process holds.
class Waiting {
 public:
  // `describe` says what is waited for. The hooks must outlive this.
  Waiting(const WaitHooks& hooks, std::function<std::string()> describe)
      : hooks_(hooks), describe_(std::move(describe)) {}

  // Sleeps before the next try, a little longer each time, and remarks once if the wait drags on. Throws
  // Interruption if it is to stop.
  void Pause();

 private:
  const WaitHooks& hooks_;
  std::function<std::string()> describe_;
  std::chrono::steady_clock::time_point start_ = std::chrono::steady_clock::now();
  std::chrono::microseconds pause_{500};
  bool has_remarked_ = false;
};

// "sqlite3 (process 4711)", for another process that has a lock on the file, or else "another program".
std::string DescribeLockHolder(const std::filesystem::path& file);

}  // namespace sonde::study
