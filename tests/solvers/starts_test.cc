#include "sonde/solvers/internal/starts.h"

#include <gmock/gmock.h>

namespace sonde::solvers {
namespace {

TEST(Starts, LargestBreaksTiesByPositionAndPutsNanLast) {
  EXPECT_THAT(Largest(Vector{{std::nan(""), 2, 5, 2}}, 9), ::testing::ElementsAre(2, 1, 3, 0));
}

TEST(Starts, TheBestAlwaysStartsAndTheRestFollowTheirWeights) {
  const Vector values{{1, -1, std::nan(""), 3}};  // The deviation is 2, so the odds of 0 against 1 are e.
  Rng rng(1);
  int first = 0;
  for (int i = 0; i < 20000; ++i) {
    const std::vector<Index> starts = DrawStarts(values, 2, rng);
    ASSERT_EQ(starts[0], 3);
    first += starts[1] == 0 ? 1 : 0;
  }
  EXPECT_NEAR(first / 20000.0, 1 / (1 + std::exp(-1)), 0.012);
  EXPECT_EQ(DrawStarts(values, 4, rng).size(), 3U);
}

}  // namespace
}  // namespace sonde::solvers
