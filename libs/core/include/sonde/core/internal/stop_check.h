#pragma once

#include <chrono>
#include <functional>

#include "sonde/core/interruption.h"

namespace sonde {

// While one of these lives, the long computations of its thread can be interrupted. If there are several, the
// newest counts.
class StopCheck {
 public:
  explicit StopCheck(std::function<bool()> should_stop);
  StopCheck(const StopCheck&) = delete;
  StopCheck& operator=(const StopCheck&) = delete;
  ~StopCheck();

  // Throws Interruption if this thread is to stop. It costs a few nanoseconds, since `should_stop` is asked
  // only some tens of times a second.
  static void Poll();

 private:
  std::function<bool()> should_stop_;
  StopCheck* outer_;
  std::chrono::nanoseconds next_poll_;
};

}  // namespace sonde
