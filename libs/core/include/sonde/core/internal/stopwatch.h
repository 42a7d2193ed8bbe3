#pragma once

#include <ctime>

namespace sonde {

// The CPU time of the calling thread, which other work on the machine barely affects.
class CpuStopwatch {
 public:
  double Seconds() const { return Now() - start_; }

 private:
  static double Now() {
    timespec time{};
    clock_gettime(CLOCK_THREAD_CPUTIME_ID, &time);
    return static_cast<double>(time.tv_sec) + 1e-9 * static_cast<double>(time.tv_nsec);
  }

  double start_ = Now();
};

}  // namespace sonde
