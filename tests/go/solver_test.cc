#include "convergence.h"
#include "fixtures.h"
#include "quadratic_model.h"
#include "response_model.h"
#include "sonde/core/internal/statistics.h"
#include "sonde/core/sampling.h"
#include "sonde/problems/bilevel.h"
#include "sonde/solvers/internal/cma_es.h"
#include "support/errors.h"
#include "support/numerics.h"

namespace sonde::go {
namespace {

// The follower wants y = x / 2 and z = 0.3, but must keep y at or above 0.1. The leader's best is then
// x = 0.72, with w = -0.2. Were the two to cooperate, they would take x = 0.8 and y = 0.2.
BilevelProblem Game() {
  BilevelProblem problem = OnCube(
      2, 2, [](const Vector& v) { return Square(v[0] - 0.8) + Square(v[2] - 0.2) + Square(v[1] + 0.2); }, {});
  problem.follower = {1, [](const Vector& v, Vector& g) {
                        g[0] = 0.1 - v[2];
                        return Square(v[2] - v[0] / 2) + Square(v[3] - 0.3);
                      }};
  return problem;
}

const Vector kSolutionOfGame{{0.72, -0.2, 0.36, 0.3}};

class EveryAlgorithm : public ::testing::TestWithParam<std::string> {
 protected:
  Options options = {.algorithm = AlgorithmNamed(GetParam())};
};

INSTANTIATE_TEST_SUITE_P(Go, EveryAlgorithm, ::testing::ValuesIn(AlgorithmNames()));

TEST_P(EveryAlgorithm, SolvesAGameWithAndWithoutGroupsAndCountsExactly) {
  for (const Detection detection : {Detection::kComplete, Detection::kNone}) {
    options.grouping.detection = detection;
    options.budget = {{2000, 1000000}, 1500};
    std::vector<double> errors;
    for (int seed = 0; seed < 3; ++seed) {
      Evaluations calls;
      const Result result = Solve(Counting(Game(), calls), options, Rng(seed));
      EXPECT_EQ(result.evaluations.leader + 1, calls.leader);
      EXPECT_EQ(result.evaluations.follower + 1, calls.follower);
      EXPECT_EQ(result.groups.size(), detection == Detection::kNone ? 1U : 3U);
      EXPECT_EQ(result.follower.violation, 0);
      errors.push_back((result.point - kSolutionOfGame).cwiseAbs().maxCoeff());
    }
    EXPECT_LT(Median(errors), 0.05);
  }
}

TEST_P(EveryAlgorithm, RanksFailuresLast) {
  BilevelProblem problem = Game();
  for (BilevelProblem::Level* level : {&problem.leader, &problem.follower}) {
    level->evaluate = [f = level->evaluate](const Vector& v, Vector& g) {
      return v[0] < -0.6 || v[1] > 0.3 || v[2] > 0.9 || v[3] < -0.7 ? std::nan("") : f(v, g);
    };
  }
  options.budget = {{2000, 300000}, 500};
  const Result result = Solve(problem, options, Rng(1));
  EXPECT_TRUE(testing::Near(result.point, kSolutionOfGame, 0.15));

  problem.follower.evaluate = [](const Vector&, Vector&) { return std::nan(""); };
  const Result hopeless = Solve(problem, options, Rng(1));
  EXPECT_TRUE(hopeless.point.allFinite());
  EXPECT_TRUE(std::isinf(hopeless.follower.objective));
}

TEST_P(EveryAlgorithm, SharesItsBudgetsAndRepeatsItself) {
  const BilevelProblem problem = problems::MakeSmd(8, 10, 10).problem;
  options.budget = {{600, 1000000}, 100};
  const Result result = Solve(problem, options, Rng(1));
  EXPECT_EQ(result.state, State::kOutOfBudget);
  EXPECT_GE(result.evaluations.leader, 600);
  EXPECT_LE(result.evaluations.leader, 650);
  EXPECT_EQ(Solve(problem, options, Rng(1)).point, result.point);
  EXPECT_NE(Solve(problem, options, Rng(2)).point, result.point);

  options.budget = {{5000, 2000}, 100};
  const Evaluations spent = Solve(problem, options, Rng(1)).evaluations;
  EXPECT_GE(spent.follower, 2000);
  EXPECT_LE(spent.follower, 2000 + 11 * 110);
}

TEST(Go, SolvesSmdAtTwentyVariablesForAFractionOfTheEvaluations) {
  for (const int number : {1, 2, 3, 4, 5, 6}) {
    SCOPED_TRACE(number);
    const BilevelProblem problem = problems::MakeSmd(number, 10, 10).problem;
    std::vector<double> errors, evaluations;
    for (int seed = 0; seed < 5; ++seed) {
      const Result result = Solve(problem, {}, Rng(seed));
      errors.push_back(std::abs(result.leader.objective) + std::abs(result.follower.objective));
      evaluations.push_back(static_cast<double>(result.evaluations.total()));
    }
    EXPECT_LT(Median(errors), 1e-4);
    EXPECT_LT(Median(evaluations), 2e5);
  }
}

// DE's small populations are the first to stop by chance.
TEST(Go, SolvesSmdWithDifferentialEvolutionToo) {
  for (const int number : {2, 6}) {
    const BilevelProblem problem = problems::MakeSmd(number, 10, 10).problem;
    std::vector<double> errors;
    for (int seed = 0; seed < 5; ++seed) {
      const Result result = Solve(problem, {.algorithm = Algorithm::kBide}, Rng(seed));
      errors.push_back(std::abs(result.leader.objective) + std::abs(result.follower.objective));
    }
    EXPECT_LT(Median(errors), 1e-4) << number;
  }
}

// The medians that its authors publish for SMD1 at 10+10 are 1,380 and 201,000.
TEST(Go, BlCmaEsTakesThePublishedEvaluationsUnderItsOwnRules) {
  const Result result = Solve(
      problems::MakeSmd(1, 10, 10).problem,
      {.grouping = {Detection::kNone}, .original_stopping = OriginalStopping{.known_optimum = 0}}, Rng(1));
  EXPECT_LT(result.leader.objective, 1e-6);
  EXPECT_NEAR(result.evaluations.leader, 1380, 300);
  EXPECT_NEAR(result.evaluations.follower, 201000, 45000);
}

TEST(Go, PicksTheLeadersFavouriteAmongTheFollowersOptima) {
  const BilevelProblem problem = problems::MakeSmd(6, 10, 10).problem;
  const Result optimistic = Solve(problem, {.multiple_optima = {MultipleOptima::Rule::kPublished}}, Rng(1));
  const Result indifferent = Solve(problem, {.multiple_optima = {MultipleOptima::Rule::kIgnore}}, Rng(1));
  EXPECT_EQ(optimistic.groups_with_multiple_optima.size(), 2U);
  EXPECT_NEAR(optimistic.leader.objective, 0, 1e-4);
  EXPECT_NEAR(indifferent.follower.objective, 0, 1e-4);
  EXPECT_GT(indifferent.leader.objective, 0.1);
}

// These limits make equation 7 fire at once, and equation 10 then has a well at each level's minimum.
TEST(Go, TheCheckedRuleRecoversFromAFalseAlarm) {
  const auto bowl = [](double centre) {
    return [=](const Vector& x) {
      return Square(x[0]) + Square(x[1] + x[2] - centre) + 2 * Square(x[1] - x[2]);
    };
  };
  const auto count_solved = [&](MultipleOptima::Rule rule) {
    int solved = 0;
    for (int seed = 0; seed < 20; ++seed) {
      const Result result =
          Solve(OnCube(1, 2, bowl(1), bowl(-1)), {.multiple_optima = {rule, 0, 100}}, Rng(seed));
      solved += std::abs(result.point[1] + 0.5) < 0.02 ? 1 : 0;
    }
    return solved;
  };
  EXPECT_EQ(count_solved(MultipleOptima::Rule::kChecked), 20);
  EXPECT_LT(count_solved(MultipleOptima::Rule::kPublished), 18);
}

TEST(Go, AGenerationThatIsRepairedToOnePointHasNotConverged) {
  Rng rng(1);
  solvers::CmaEs cma_es({Vector::Zero(1), Vector::Ones(1)}, rng);
  solvers::SearchDistribution wide(1);
  int collapsed = 0;
  for (int trial = 0; trial < 200; ++trial) {
    cma_es.RestartFrom(wide);
    cma_es.Step([](Index) { return solvers::Fitness{0, 0}; }, rng);
    collapsed += Deviation(cma_es, cma_es.front(), 0) == 0 ? 1 : 0;
    ASSERT_FALSE(HasContracted(cma_es, 1));
  }
  EXPECT_GT(collapsed, 0);
}

TEST(Go, RefusesWrongProblemsAndOptions) {
  const auto solve = [](const BilevelProblem& problem, const Options& options) {
    Solve(problem, options, Rng(1));
  };
  BilevelProblem problem = Game();
  EXPECT_REFUSED(solve(problem, {.num_starts = -1}), "num_starts must be at least 0, got -1");
  EXPECT_REFUSED(solve(problem, {.budget = Budget()}), "the leader's budget must be at least 1");
  EXPECT_REFUSED(solve(problem, {.original_stopping = OriginalStopping()}), "BL-CMA-ES without grouping");
  EXPECT_REFUSED(AlgorithmNamed("bl-cmaes"), "did you mean 'bl-cma-es'");
  problem.leader.evaluate = nullptr;
  EXPECT_REFUSED(solve(problem, {}), "no function for the leader");
  problem.upper[2] = HUGE_VAL;
  EXPECT_REFUSED(solve(problem, {}), "variable 2: need lower < upper");
  problem.num_leader_variables = 4;
  EXPECT_REFUSED(solve(problem, {}), "the follower's variables must be at least 1, got 0");
}

TEST(QuadraticModel, RecoversAQuadraticFarFromTheOriginAndIgnoresAFixedInput) {
  const auto truth = [](const Vector& x) { return 3 + x[0] * x[1] - 2 * Square(x[1] - 100) + x[2]; };
  Rng rng(1);
  QuadraticModel model(3, 1, 13);
  model.inputs = 100 + 0.01 * NormalMatrix(3, 13, rng).array();
  model.inputs.row(2).setConstant(0.1);
  for (Index k = 0; k < 13; ++k) model.outputs(0, k) = truth(model.inputs.col(k));
  ASSERT_TRUE(model.Fit());
  const Vector x{{100.1, 99.9, 0.1}};
  EXPECT_NEAR(model.Predict(x)[0], truth(x), 1e-7);
}

TEST(ResponseModel, PredictsOnlyASmoothResponseAndOnlyAmongItsData) {
  Rng rng(1);
  ResponseModel smooth(1, 1), noisy(1, 1);
  Vector response(1);
  EXPECT_FALSE(smooth.Predict(Vector{{0.5}}, response, rng));
  for (int i = 0; i <= 50; ++i) {
    smooth.Add(Vector{{i / 50.0}}, Vector{{std::exp(i / 50.0)}});
    noisy.Add(Vector{{i / 50.0}}, Vector{{10 * rng.Normal()}});
  }
  ASSERT_TRUE(smooth.Predict(Vector{{0.51}}, response, rng));
  EXPECT_NEAR(response[0], std::exp(0.51), 1e-4);
  EXPECT_FALSE(smooth.Predict(Vector{{1.1}}, response, rng));
  EXPECT_FALSE(noisy.Predict(Vector{{0.51}}, response, rng));
}

}  // namespace
}  // namespace sonde::go
