#include "sonde/bax/base_algorithm.h"

#include <bit>

#include "sonde/core/sampling.h"
#include "support/numerics.h"

namespace sonde::bax {
namespace {

using Rows = std::vector<Index>;

std::vector<Rows> AllSubsets(Index size, int k) {
  std::vector<Rows> subsets;
  for (unsigned bits = 0; bits < (1U << size); ++bits) {
    if (std::popcount(bits) != k) continue;
    Rows& rows = subsets.emplace_back();
    for (Index row = 0; row < size; ++row) {
      if ((bits >> row & 1U) != 0) rows.push_back(row);
    }
  }
  return subsets;
}

TEST(BaseAlgorithm, ALevelSetIsStrict) { EXPECT_EQ(LevelSet(Vector{{3, 1, 2, 5}}, 2), (Rows{0, 3})); }

TEST(BaseAlgorithm, TopKIsTheSubsetWithTheLargestSum) {
  Rng rng(1);
  for (int k = 1; k <= 9; ++k) {
    const Vector values = NormalMatrix(9, 1, rng);
    const Rows best =
        std::ranges::max(AllSubsets(9, k), {}, [&](const Rows& rows) { return values(rows).sum(); });
    EXPECT_EQ(F1Score(TopK(values, k), best), 1);
  }
}

TEST(BaseAlgorithm, ADiverseSetHedgesWhereTopKDoesNot) {
  const Vector values{{1, 0.9, 0.5}};
  const Matrix disturbances{{1, -1}, {1, -1}, {-1, 1}};
  EXPECT_EQ(DiverseSet(values, disturbances, 2), (Rows{0, 2}));
  EXPECT_DOUBLE_EQ(ExpectedBest(values, disturbances, {0, 2}), (2 + 1.5) / 2);
  EXPECT_EQ(DiverseSet(values, disturbances, 5), (Rows{0, 2, 1}));
}

TEST(BaseAlgorithm, ADiverseSetIsGreedyAndWithinItsGuaranteeOfTheBestSubset) {
  Rng rng(2);
  for (int problem = 0; problem < 30; ++problem) {
    const Vector values = UniformMatrix(10, 1, rng);
    const Matrix disturbances = 3 * UniformMatrix(10, 20, rng);
    const auto worth = [&](const Rows& rows) { return ExpectedBest(values, disturbances, rows); };
    const Rows chosen = DiverseSet(values, disturbances, 4);
    for (int k = 1; k <= 4; ++k) {
      Rows rival(chosen.begin(), chosen.begin() + k);
      const double greedy = worth(rival);
      for (rival.back() = 0; rival.back() < 10; ++rival.back()) EXPECT_LE(worth(rival), greedy + 1e-12);
    }
    EXPECT_GE(worth(chosen), (1 - std::exp(-1)) * worth(std::ranges::max(AllSubsets(10, 4), {}, worth)));
  }
}

TEST(BaseAlgorithm, DisturbancesHaveTheKernelsCovariance) {
  // 300 pairs, each far from the others and one length scale wide.
  Matrix features(600, 2);
  for (Index i = 0; i < 600; ++i) features.row(i) << double(10 * (i % 300)), i < 300 ? 0 : 0.7;
  const Eigen::ArrayXXd draws = StandardDisturbances(features, 0.7);
  EXPECT_NEAR(draws.square().mean(), 1, 0.03);
  EXPECT_NEAR((draws.topRows(300) * draws.bottomRows(300)).mean(), std::exp(-0.5), 0.05);
}

TEST(BaseAlgorithm, ScoresOfWorkedSets) {
  EXPECT_DOUBLE_EQ(F1Score({5, 1, 2}, {2, 7, 5, 8}), 4.0 / 7);
  EXPECT_DOUBLE_EQ(JaccardDistance({5, 1, 2}, {2, 7, 5, 8}), 1 - 2.0 / 5);
  EXPECT_EQ(F1Score({}, {}), 1);
  EXPECT_EQ(JaccardDistance({}, {1}), 1);
}

}  // namespace
}  // namespace sonde::bax
