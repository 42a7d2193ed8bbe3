#include <set>

#include "sonde/core/internal/statistics.h"
#include "sonde/core/sampling.h"
#include "support/errors.h"

namespace sonde {
namespace {

TEST(Rng, AStreamDependsOnItsDerivationAlone) {
  Rng used(7);
  used.Normal();
  EXPECT_EQ(used.Stream("step", 3)(), Rng(7).Stream("step", 3)());
  const std::set<std::uint64_t> firsts = {Rng(7)(),
                                          Rng(7).Stream("step", 3)(),
                                          Rng(7).Stream("step", 4)(),
                                          Rng(8).Stream("step", 3)(),
                                          Rng(7).Stream("stop", 3)(),
                                          Rng(7).Stream("st").Stream("ep", 3)()};
  EXPECT_EQ(firsts.size(), 6U);
}

TEST(Rng, DrawsHaveTheirDistributionsMoments) {
  Rng rng(1);
  const auto expect_moments = [](auto draw, double mean, double deviation) {
    std::vector<double> values(100000);
    for (double& value : values) value = static_cast<double>(draw());
    EXPECT_NEAR(Mean(values), mean, 0.015 * deviation);
    EXPECT_NEAR(StandardDeviation(values), deviation, 0.015 * deviation);
  };
  expect_moments([&] { return rng.Uniform(); }, 0.5, std::sqrt(1.0 / 12));
  expect_moments([&] { return rng.Normal(); }, 0, 1);
  expect_moments([&] { return rng.Gamma(2.5, 4); }, 2.5 / 4, std::sqrt(2.5) / 4);
  expect_moments([&] { return rng.Below(6); }, 2.5, std::sqrt(35.0 / 12));
}

TEST(Sampling, WithoutReplacementNothingRepeats) {
  Rng rng(2);
  const std::vector<Index> drawn = SampleWithoutReplacement(50, 50, rng);
  EXPECT_EQ(std::set(drawn.begin(), drawn.end()).size(), 50U);
  EXPECT_FALSE(std::ranges::is_sorted(drawn));
  EXPECT_REFUSED(SampleWithoutReplacement(3, 4, rng), "4 different things from 3");
}

TEST(Sampling, SobolPointsPutOneInEveryStratum) {
  Rng rng(3);
  const Matrix points = SobolPoints(64, 10, rng);
  for (Index j = 0; j < points.cols(); ++j) {
    std::set<int> strata;
    for (const double x : points.col(j)) strata.insert(static_cast<int>(64 * x));
    EXPECT_EQ(strata.size(), 64U);
  }
  std::set<int> cells;
  for (const auto& point : points.rowwise()) cells.insert(8 * int(8 * point[0]) + int(8 * point[1]));
  EXPECT_EQ(cells.size(), 64U);
}

TEST(Sampling, MoreSobolPointsExtendFewer) {
  Rng first(4);
  Rng again(4);
  Rng other(5);
  const Matrix points = SobolPoints(5, 3, first);
  EXPECT_EQ(SobolPoints(20, 3, again).topRows(5), points);
  EXPECT_NE(SobolPoints(5, 3, other), points);
}

}  // namespace
}  // namespace sonde
