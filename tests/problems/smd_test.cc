#include <numbers>
#include <tuple>

#include "sonde/core/sampling.h"
#include "sonde/problems/bilevel.h"
#include "support/errors.h"
#include "support/numerics.h"
#include "support/reference.h"

namespace sonde::problems {
namespace {

struct Evaluation {
  bool is_feasible() const { return (constraints.array() <= 1e-12).all(); }

  Vector constraints;
  double objective = 0;
};

Evaluation Evaluate(const BilevelProblem::Level& level, const Vector& point) {
  Evaluation evaluation{Vector(level.num_constraints)};
  evaluation.objective = level.evaluate(point, evaluation.constraints);
  return evaluation;
}

Vector Join(const Vector& leader, const Vector& follower) {
  return (Vector(leader.size() + follower.size()) << leader, follower).finished();
}

BilevelBenchmark SmdOf(const nlohmann::json& golden) {
  return MakeSmd(golden.at("problem"), golden.at("nu"), golden.at("nl"));
}

TEST(SmdReference, Bounds) {
  const auto cases = testing::ReadReference("smd.json").at("bounds");
  ASSERT_FALSE(cases.empty());
  for (const auto& golden : cases) {
    const BilevelProblem problem = SmdOf(golden).problem;
    EXPECT_TRUE(testing::Near(problem.lower, testing::ToVector(golden.at("lower")), 1e-15)) << golden;
    EXPECT_TRUE(testing::Near(problem.upper, testing::ToVector(golden.at("upper")), 1e-15)) << golden;
  }
}

TEST(SmdReference, ObjectivesConstraintsAndOptima) {
  using testing::Near, testing::ToVector;
  const auto cases = testing::ReadReference("smd.json").at("cases");
  ASSERT_FALSE(cases.empty());
  for (const auto& golden : cases) {
    SCOPED_TRACE(golden.dump());
    const BilevelBenchmark smd = SmdOf(golden);
    const Vector point = Join(ToVector(golden.at("xu")), ToVector(golden.at("xl")));
    const Evaluation leader = Evaluate(smd.problem.leader, point);
    const Evaluation follower = Evaluate(smd.problem.follower, point);
    EXPECT_TRUE(Near(leader.objective, golden.at("F").get<double>(), 1e-11));
    EXPECT_TRUE(Near(follower.objective, golden.at("f").get<double>(), 1e-11));
    EXPECT_TRUE(Near(leader.constraints, ToVector(golden.at("G")), 1e-11));
    EXPECT_TRUE(Near(follower.constraints, ToVector(golden.at("g")), 1e-11));
    if (golden.at("kind") != "optimum") continue;
    EXPECT_TRUE(Near(smd.optimum, point, 1e-12));
    EXPECT_TRUE(Near(smd.leader_optimum, golden["F"].get<double>(), 1e-11));
    EXPECT_TRUE(Near(smd.follower_optimum, golden["f"].get<double>(), 1e-11));
  }
}

TEST(Smd, NoFeasibleNeighbourBeatsTheResponse) {
  Rng rng(1);
  for (int number = 1; number <= 12; ++number) {
    SCOPED_TRACE(number);
    const Index size = number == 12 ? 3 : 5;
    const BilevelBenchmark smd = MakeSmd(number, size, size);
    const Eigen::ArrayXd lower = smd.problem.lower, upper = smd.problem.upper;
    int responses = 0;
    for (int trial = 0; trial < 40; ++trial) {
      const Vector leader = (lower + (upper - lower) * UniformMatrix(2 * size, 1, rng).array()).head(size);
      const std::optional<Vector> response = smd.response(leader);
      if (!response) continue;
      ++responses;
      const Evaluation best = Evaluate(smd.problem.follower, Join(leader, *response));
      ASSERT_TRUE(best.is_feasible());
      for (int i = 0; i < 50; ++i) {
        const Vector moved = Join(leader, *response + std::pow(0.8, i) * NormalMatrix(size, 1, rng));
        const Evaluation other = Evaluate(smd.problem.follower, moved.array().max(lower).min(upper));
        EXPECT_TRUE(!other.is_feasible() || other.objective >= best.objective - 1e-11);
      }
    }
    EXPECT_GE(responses, 5);
  }
}

TEST(Smd, ThePublishedSolutionOfSmd12CanBeBeaten) {
  for (const auto& [size, published, best] :
       {std::tuple(2, 5.0, 5.0), {10, 28.5971790886, 28.4398004369}, {100, 362.8748752986, 361.4391618360}}) {
    const BilevelBenchmark smd = MakeSmd(12, size, size);
    EXPECT_NEAR(smd.leader_optimum, published, 1e-9);
    EXPECT_NEAR(smd.best_known_leader_value, best, 1e-9);
  }
}

TEST(Smd, IsEvaluatedOutsideItsBounds) {
  const Vector point{{20, 3, -7, std::numbers::e * std::numbers::e}};
  EXPECT_NEAR(Evaluate(MakeSmd(2, 2, 2).problem.leader, point).objective, 400 - 49 + 9 - 1, 1e-12);
}

TEST(Smd, RefusesWrongNumbersAndSizes) {
  EXPECT_REFUSED(MakeSmd(13, 2, 2), "there is no SMD13");
  EXPECT_REFUSED(MakeSmd(1, 1, 2), "got 1+2");
  EXPECT_REFUSED(MakeSmd(1, 10, 5), "got 10+5");
  const BilevelBenchmark smd = MakeSmd(9, 2, 2);
  Vector none;
  EXPECT_REFUSED(Evaluate(smd.problem.leader, Vector::Zero(3)), "has 4 variables, got 3");
  EXPECT_REFUSED(smd.problem.follower.evaluate(smd.optimum, none), "constraints of the follower, got 0");
  EXPECT_REFUSED(smd.response(smd.optimum), "2 variables of the leader, got 4");
}

}  // namespace
}  // namespace sonde::problems
