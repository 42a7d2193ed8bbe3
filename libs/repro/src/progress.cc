#include "progress.h"

#include <unistd.h>

#include <algorithm>
#include <cstdio>

#include <fmt/format.h>

namespace sonde::repro {

std::string FormatDuration(double seconds) {
  if (seconds < 10) return fmt::format("{:.1f} s", seconds);
  if (seconds < 100) return fmt::format("{:.0f} s", seconds);
  return seconds < 6000 ? fmt::format("{:.1f} min", seconds / 60) : fmt::format("{:.1f} h", seconds / 3600);
}

Progress::Progress(std::size_t trials, double expected_seconds, int threads)
    : trials_(trials),
      expected_seconds_(expected_seconds),
      threads_(threads),
      is_terminal_(isatty(STDERR_FILENO) != 0) {}

void Progress::Advance(double expected_seconds, double wall_seconds) {
  ++done_;
  expected_of_done_ += expected_seconds;
  wall_of_done_ += wall_seconds;
  const auto now = std::chrono::steady_clock::now();
  if (done_ == trials_ || (!is_terminal_ && now - last_line_ < std::chrono::seconds(10))) return;
  last_line_ = now;
  Clear();
  fmt::print(stderr, "{} of {} trials done, about {} left{}", done_, trials_, FormatDuration(SecondsLeft()),
             is_terminal_ ? "" : "\n");
}

void Progress::Clear() const {
  if (is_terminal_) std::fputs("\r\x1B[K", stderr);
}

double Progress::SecondsLeft() const {
  const double correction = expected_of_done_ > 0 ? wall_of_done_ / expected_of_done_ : 1;
  const auto busy_threads = static_cast<double>(std::clamp<std::size_t>(trials_ - done_, 1, threads_));
  return std::max(0.0, expected_seconds_ - expected_of_done_) * correction / busy_threads;
}

}  // namespace sonde::repro
