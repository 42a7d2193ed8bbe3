#include "sonde/core/internal/stop_check.h"

#include <ctime>
#include <utility>

namespace sonde {
namespace {

constexpr std::chrono::milliseconds kTimeBetweenPolls(30);

thread_local StopCheck* newest_check = nullptr;

// Several times cheaper than std::chrono::steady_clock, and exact to a few milliseconds.
std::chrono::nanoseconds CoarseTime() {
  timespec time = {};
  clock_gettime(CLOCK_MONOTONIC_COARSE, &time);
  return std::chrono::seconds(time.tv_sec) + std::chrono::nanoseconds(time.tv_nsec);
}

}  // namespace

StopCheck::StopCheck(std::function<bool()> should_stop)
    : should_stop_(std::move(should_stop)),
      outer_(std::exchange(newest_check, this)),
      next_poll_(CoarseTime() + kTimeBetweenPolls) {}

StopCheck::~StopCheck() { newest_check = outer_; }

void StopCheck::Poll() {
  StopCheck* check = newest_check;
  if (check == nullptr || CoarseTime() < check->next_poll_) return;
  if (check->should_stop_()) throw Interruption();
  check->next_poll_ = CoarseTime() + kTimeBetweenPolls;
}

}  // namespace sonde
