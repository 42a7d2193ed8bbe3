#include "sonde/core/internal/parallel.h"

#include <latch>
#include <stdexcept>
#include <vector>

#include <gtest/gtest.h>

namespace sonde {
namespace {

TEST(ParallelFor, CallsEveryIndexOnce) {
  for (const int threads : {1, 2, 5}) {
    std::vector<int> calls(1000);
    ParallelFor(calls.size(), threads, [&](std::size_t i) { ++calls[i]; });
    EXPECT_EQ(calls, std::vector<int>(1000, 1));
  }
}

TEST(ParallelFor, RunsAsManyAtOnceAsAsked) {
  std::latch all_started(3);
  ParallelFor(3, 3, [&](std::size_t) { all_started.arrive_and_wait(); });
  EXPECT_TRUE(all_started.try_wait());
}

TEST(ParallelFor, PassesAnExceptionOn) {
  EXPECT_THROW(ParallelFor(100, 2, [](std::size_t) { throw std::range_error("no"); }), std::range_error);
}

}  // namespace
}  // namespace sonde
