#include "sonde/core/sampling.h"
#include "sonde/problems/bilevel.h"
#include "support/errors.h"

namespace sonde::problems {
namespace {

// The numbers come from an independent implementation.
TEST(EdgePricing, HasTheKnownOptima) {
  const BilevelBenchmark market = MakeEdgePricing();
  EXPECT_NEAR(market.leader_optimum, -90.42018786522962, 1e-7);
  EXPECT_NEAR(market.follower_optimum, -1887.96758904, 1e-6);
  EXPECT_EQ(market.optimum[0], 20);
  EXPECT_NEAR(market.optimum[20], 0.25228054433976366, 1e-12);
  EXPECT_NEAR(market.optimum[40], 0.38745636472237244, 1e-9);
  // This one is the best on a grid of 0.001, which falls up to 0.001 a user short of the peaks at kinks.
  EXPECT_NEAR(MakeEdgePricing(1e-27).leader_optimum, -155.768 - 0.01, 0.01);
  EXPECT_NEAR(MakeEdgePricing(1e-26).leader_optimum, -520.24119905, 1e-6);
  EXPECT_REFUSED(MakeEdgePricing(-1), "capacitance must be between 0 and 1e-20, got -1");
}

TEST(EdgePricing, NoUserCanDoBetterThanTheResponseNorTheProviderThanTheOptimum) {
  Rng rng(1);
  for (const double capacitance : {1e-28, 1e-27}) {
    const BilevelBenchmark market = MakeEdgePricing(capacitance);
    const BilevelProblem& problem = market.problem;
    Vector point(60), none, constraints(40);
    for (int trial = 0; trial < 10; ++trial) {
      point.head(20) = 1 + 19 * UniformMatrix(20, 1, rng).array();
      point.tail(40) = *market.response(point.head(20));
      EXPECT_GE(problem.leader.evaluate(point, none), market.leader_optimum);
      const double cost = problem.follower.evaluate(point, constraints);
      ASSERT_LT(constraints.maxCoeff(), 1e-12);
      for (int i = 0; i < 2000; ++i) {
        Vector other = point;
        for (const int part : {20, 40}) other[part + i % 20] += std::pow(0.997, i) * rng.Normal();
        other = other.cwiseMax(problem.lower).cwiseMin(problem.upper);
        const double other_cost = problem.follower.evaluate(other, constraints);
        ASSERT_TRUE(constraints.maxCoeff() > 1e-12 || other_cost >= cost - 1e-9);
      }
    }
  }
}

}  // namespace
}  // namespace sonde::problems
