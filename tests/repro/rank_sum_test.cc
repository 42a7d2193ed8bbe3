#include <cmath>

#include <gtest/gtest.h>

#include "sonde/repro/internal/claims.h"

namespace sonde::repro {
namespace {

TEST(RankSum, AgreesWithWorkedExamples) {
  // Ranks 1, 3, 3 against 3, 5.5, 5.5: U is 1, its mean 4.5 and its variance 0.75 (7 - 30 / 30).
  EXPECT_NEAR(RankSumPValue({1, 2, 2}, {2, 3, 3}), std::erfc(3 / std::sqrt(2 * 4.5)), 1e-12);
  EXPECT_EQ(RankSumPValue({1, 1}, {1, 1}), 1);
}

// Of the 70 orders of 4 and 4, the exact test at 0.05 accepts only the two without overlap.
TEST(RankSum, DecidesInBothDirections) {
  const Sample low = {"low", {1, 2, 3, 4}}, high = {"high", {5, 6, 7, 1e9}}, near = {"near", {3.5, 6, 7, 8}};
  EXPECT_EQ(RanksBelow(low, high).verdict, Verdict::kReproduced);
  EXPECT_EQ(RanksBelow(high, low).verdict, Verdict::kContradicted);
  EXPECT_EQ(RanksBelow(low, near).verdict, Verdict::kInconclusive);
}

}  // namespace
}  // namespace sonde::repro
