#include "sonde/core/internal/parallel.h"

#include <unistd.h>

#include <algorithm>
#include <atomic>
#include <utility>

#include <oneapi/tbb/global_control.h>
#include <oneapi/tbb/info.h>
#include <oneapi/tbb/task_arena.h>
#include <oneapi/tbb/task_group.h>

#include "cpu_quota.h"

namespace sonde {
namespace {

thread_local int allowed_threads = 1;

// A forked child has none of its parent's workers, and may find their locks held for ever.
bool HasOwnWorkers() {
  static const pid_t first_user = getpid();
  return getpid() == first_user;
}

}  // namespace

int AvailableThreads() {
  const int processors = tbb::info::default_concurrency();
  return std::min(processors, CpuQuota().value_or(processors));
}

void ParallelFor(std::size_t count, int threads, const std::function<void(std::size_t)>& body) {
  const std::size_t workers = std::min<std::size_t>(count, std::max(threads, 1));
  if (workers <= 1) {
    for (std::size_t i = 0; i < count; ++i) body(i);
    return;
  }
  // Workers draw from one counter, where TBB would split the range: callers put the longest work first.
  std::atomic<std::size_t> next = 0;
  const auto work = [&] {
    for (std::size_t i = next++; i < count && !tbb::is_current_task_group_canceling(); i = next++) body(i);
  };
  const tbb::global_control limit(tbb::global_control::max_allowed_parallelism, workers);
  tbb::task_arena(static_cast<int>(workers)).execute([&] {
    tbb::task_group group;
    for (std::size_t i = 0; i < workers; ++i) group.run(work);
    group.wait();
  });
}

ThreadAllowance::ThreadAllowance(int threads) : outer_(std::exchange(allowed_threads, threads)) {}
ThreadAllowance::~ThreadAllowance() { allowed_threads = outer_; }

void ForEachTask(std::ptrdiff_t count, const std::function<void(std::ptrdiff_t)>& body) {
  const std::ptrdiff_t workers = std::min<std::ptrdiff_t>(count, allowed_threads);
  if (workers <= 1 || !HasOwnWorkers()) {
    for (std::ptrdiff_t i = 0; i < count; ++i) body(i);
    return;
  }
  const ThreadAllowance within_tasks(1);
  std::atomic<std::ptrdiff_t> next = 0;
  const auto work = [&] {
    for (std::ptrdiff_t i = next++; i < count && !tbb::is_current_task_group_canceling(); i = next++) body(i);
  };
  // Isolated, so that a thread that waits here takes up no other computation's task while it holds a lock.
  tbb::this_task_arena::isolate([&] {
    tbb::task_group group;
    for (std::ptrdiff_t i = 1; i < workers; ++i) group.run(work);
    group.run_and_wait(work);
  });
}

}  // namespace sonde
