#pragma once

#include <exception>
#include <functional>
#include <mutex>
#include <utility>

#include "sonde/core/internal/parallel.h"
#include "sonde/core/internal/stop_check.h"
#include "sonde/study/internal/searcher.h"

namespace sonde::study {

// Those that the process may use, or fewer if the environment's SONDE_THREADS or OMP_NUM_THREADS says so.
// Throws InputError if the first is no number above 0.
int ThreadsForOneComputation();

// One thread's use of a searcher's strategy. While it lives, other threads wait, and the strategy's work
// throws Interruption once `should_stop` says so. A strategy that any exception leaves half-way is not used
// again.
class Computation {
 public:
  Computation(std::unique_lock<std::recursive_mutex> lock, Searcher& searcher,
              std::function<bool()> should_stop)
      : lock_(std::move(lock)), searcher_(searcher), check_(std::move(should_stop)) {}
  Computation(const Computation&) = delete;
  Computation& operator=(const Computation&) = delete;
  ~Computation() {
    if (std::uncaught_exceptions() > exceptions_at_start_) searcher_.DiscardStrategy();
  }

 private:
  std::unique_lock<std::recursive_mutex> lock_;
  Searcher& searcher_;
  StopCheck check_;
  ThreadAllowance threads_{ThreadsForOneComputation()};
  int exceptions_at_start_ = std::uncaught_exceptions();
};

}  // namespace sonde::study
