#pragma once

#include <cstddef>
#include <functional>

namespace sonde {

// The number of processors that this process may use, or fewer if its container's CPU quota allows fewer.
int AvailableThreads();

// Calls body(0), ..., body(count - 1) on up to `threads` threads, starting them in that order. After an
// exception no more are started, and it is thrown again here.
void ParallelFor(std::size_t count, int threads, const std::function<void(std::size_t)>& body);

// While one of these lives, ForEachTask on its thread may use this many threads. Without one it uses only the
// caller's, which suits a program that runs whole trials in parallel.
class ThreadAllowance {
 public:
  explicit ThreadAllowance(int threads);
  ThreadAllowance(const ThreadAllowance&) = delete;
  ThreadAllowance& operator=(const ThreadAllowance&) = delete;
  ~ThreadAllowance();

 private:
  int outer_;
};

// ParallelFor for tasks of a tenth of a millisecond or more within one computation. The caller cuts the work
// up in a way that does not depend on the number of threads, so neither does the result.
void ForEachTask(std::ptrdiff_t count, const std::function<void(std::ptrdiff_t)>& body);

}  // namespace sonde
