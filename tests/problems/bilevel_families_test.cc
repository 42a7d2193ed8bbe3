#include "sonde/problems/internal/bilevel_families.h"

#include <cmath>

#include "sonde/core/sampling.h"
#include "support/errors.h"

namespace sonde::problems {
namespace {

// Infinite where a constraint is broken.
double ValueIfFeasible(const BilevelProblem::Level& level, const Vector& point) {
  Vector constraints(level.num_constraints);
  const double value = level.evaluate(point, constraints);
  return (constraints.array() > 1e-9).any() ? HUGE_VAL : value;
}

TEST(RotatedBlocks, NothingBeatsTheResponseOrTheSolution) {
  using enum Shape;
  for (const Shape shape : {kEllipsoid, kRosenbrock, kRastrigin, kPyramid, kAckley, kWells}) {
    const BilevelBenchmark blocks = MakeRotatedBlocks({2, 2, shape, shape}, Rng(1));
    EXPECT_NEAR(ValueIfFeasible(blocks.problem.leader, blocks.optimum), blocks.leader_optimum, 1e-12);
    EXPECT_NEAR(ValueIfFeasible(blocks.problem.follower, blocks.optimum), blocks.follower_optimum, 1e-12);
    Rng rng(2);
    for (int i = 0; i < 200; ++i) {
      const Vector other = blocks.optimum + std::pow(0.97, i) * NormalMatrix(8, 1, rng);
      Vector answered = other;
      answered.tail(4) = *blocks.response(other.head(4));
      EXPECT_LT(answered.tail(4).cwiseAbs().maxCoeff(), 5);
      EXPECT_LT(ValueIfFeasible(blocks.problem.follower, answered),
                ValueIfFeasible(blocks.problem.follower, other));
      EXPECT_GT(ValueIfFeasible(blocks.problem.leader, answered), blocks.leader_optimum);
    }
  }
  EXPECT_REFUSED(MakeRotatedBlocks({1, 17}, Rng(1)), "1 to 16 variables, got 1 of 17");
}

TEST(Classics, AgreeWithAGridSearchAtBothLevels) {
  using enum Classic;
  for (const Classic classic : {kBard, kClarkWesterberg, kLinear, kMirrlees, kShimizuAiyoshi1}) {
    const BilevelBenchmark benchmark = MakeClassic(classic, 1);
    const BilevelProblem& problem = benchmark.problem;
    double best = HUGE_VAL;
    Vector point(2), best_point;
    // At multiples of 0.1, a response on a constraint lies on the follower's grid.
    const Index num_choices = std::lround(10 * (problem.upper[0] - problem.lower[0])) + 1;
    for (const double x : Vector::LinSpaced(num_choices, problem.lower[0], problem.upper[0])) {
      // The leader's favourite of the follower's best.
      std::pair<double, double> values = {HUGE_VAL, HUGE_VAL};
      double response = 0;
      for (const double y : Vector::LinSpaced(401, problem.lower[1], problem.upper[1])) {
        point << x, y;
        const std::pair<double, double> here = {std::round(1e9 * ValueIfFeasible(problem.follower, point)),
                                                ValueIfFeasible(problem.leader, point)};
        if (here < values) std::tie(values, response) = std::pair(here, y);
      }
      if (std::isinf(values.first) || values.second >= best) continue;
      best = values.second;
      best_point = Vector{{x, response}};
    }
    EXPECT_NEAR(best, benchmark.leader_optimum, 0.01);
    EXPECT_LT((best_point - benchmark.optimum).norm(), 0.05);
  }
  EXPECT_EQ(MakeClassic(kShimizuAiyoshi2, 3).leader_optimum, 3 * 225);
  EXPECT_EQ(MakeClassic(kShimizuAiyoshi2, 3).follower_optimum, 3 * 100);
}

}  // namespace
}  // namespace sonde::problems
