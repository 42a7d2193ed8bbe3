#include "sonde/search/optimizers.h"

#include "sonde/core/sampling.h"
#include "sonde/search/loop.h"
#include "support/errors.h"
#include "support/numerics.h"

namespace sonde::search {
namespace {

Space UnitBox(Index dimension) { return Space::Box(Vector::Zero(dimension), Vector::Ones(dimension)); }

struct Outcome {
  History history;
  Answer answer;
};

Outcome Optimize(const Task& task, const BlackBox& black_box, const LoopOptions& loop,
                 const StrategyOptions& strategy_options = {}, const OptimizerOptions& options = {}) {
  const auto strategy = MakeOptimizer(task, strategy_options, options);
  Outcome outcome;
  RunLoop(*strategy, black_box, loop, Rng(1), outcome.history);
  outcome.answer = strategy->CurrentAnswer(outcome.history, Rng(1), Detail::kEstimate);
  return outcome;
}

Vector Bowl(const Vector& x) { return Vector{{-(x.array() - 0.3).square().sum()}}; }

TEST(Optimizer, EveryCriterionFindsTheTopOfABowlInBatches) {
  using enum OptimizerOptions::Criterion;
  for (const OptimizerOptions& options : std::vector<OptimizerOptions>{{.criterion = kLogEi},
                                                                       {.criterion = kEi},
                                                                       {.criterion = kEi, .joint = true},
                                                                       {.criterion = kPi},
                                                                       {.criterion = kUcb}}) {
    const Outcome outcome = Optimize({UnitBox(2)}, Bowl, {.budget = 24, .batch_size = 3}, {}, options);
    EXPECT_GT(outcome.answer.outputs(0, 0), -1e-3) << static_cast<int>(options.criterion);
  }
}

TEST(Optimizer, FindsAnOptimumOnAConstraintFromAnInfeasibleStart) {
  const Task task = {UnitBox(2), {.minimize = true, .constraints = {{.output = 1, .upper = 0.01}}}, 2};
  const auto black_box = [](const Vector& x) { return Vector{{x.sum(), (x.array() - 0.8).square().sum()}}; };
  History history;
  for (const double x : {0.0, 0.1, 0.2}) {
    for (const double y : {0.0, 0.3}) history.Record(Vector{{x, y}}, black_box(Vector{{x, y}}));
  }
  const auto strategy = MakeOptimizer(task);
  RunLoop(*strategy, black_box, {.budget = 30}, Rng(1), history);
  const Matrix best = strategy->CurrentAnswer(history, Rng(1), Detail::kEstimate).outputs;
  EXPECT_NEAR(best(0, 0), 1.6 - 0.1 * std::sqrt(2), 5e-3);
  EXPECT_LE(best(0, 1), 0.01);
}

TEST(Optimizer, NothingFeasibleIsNoAnswer) {
  const Task task = {UnitBox(1), {.constraints = {{.output = 0, .lower = 1, .upper = 1}}}};
  EXPECT_EQ(Optimize(task, Bowl, {.budget = 8}).answer.points.rows(), 0);
}

TEST(Optimizer, FindsTheOptimumOfAMixedSpace) {
  const Space space({Variable::Real("rate", 1e-5, 1, true), Variable::Integer("layers", 1, 9),
                     Variable::Ordered("size", {1, 2, 4, 8}, true),
                     Variable::Categorical("kind", {"a", "b", "c"})});
  const auto loss = [](const Vector& x) {
    return Vector{{std::pow(std::log10(x[0]) + 3, 2) + std::pow(x[1] - 6, 2) / 4 +
                   std::pow(std::log2(x[2]) - 2, 2) + (x[3] == 1 ? 0 : 2)}};
  };
  const Matrix best = Optimize({space, {.minimize = true}}, loss, {.budget = 45}).answer.points;
  EXPECT_NEAR(std::log10(best(0, 0)), -3, 0.1);
  EXPECT_EQ(best.rightCols(3), Matrix({{6, 4, 1}}));
}

TEST(Optimizer, AHugePenaltyDoesNotHideTheOptimum) {
  const auto penalised = [](const Vector& x) { return x[0] > 0.75 ? Vector{{-1e20}} : Bowl(x); };
  EXPECT_GT(Optimize({UnitBox(2)}, penalised, {.budget = 35}).answer.outputs(0, 0), -1e-3);
}

TEST(Optimizer, ReachesABoundExactly) {
  const Space space({Variable::Real("x", 0.3, 0.9), Variable::Real("y", 1e-5, 10, true)});
  const auto slope = [](const Vector& x) { return Vector{{10 * x[0] - std::log(x[1])}}; };
  EXPECT_EQ(Optimize({space}, slope, {.budget = 12}).answer.points, Matrix({{0.9, 1e-5}}));
}

TEST(Optimizer, WithDeclaredNoiseTheAnswerIsNotTheLuckiestMeasurement) {
  Rng noise(2);
  const auto noisy = [&](const Vector& x) { return Vector(Bowl(x).array() + 0.02 * noise.Normal()); };
  const Outcome outcome = Optimize({UnitBox(1)}, noisy, {.budget = 40}, {.noise_deviation = 0.02});
  EXPECT_FALSE(outcome.answer.observation);
  EXPECT_NEAR(outcome.answer.outputs(0, 0), 0, 0.015);
  EXPECT_GT(outcome.history.outputs.maxCoeff(), 0.015);
}

TEST(Optimizer, ThePredictedOptimumLiesBetweenTheObservations) {
  const Outcome outcome =
      Optimize({UnitBox(1)}, Bowl, {.budget = 9}, {.initial_points = 9, .predict_optimum = true});
  EXPECT_NEAR(outcome.answer.points(0, 0), 0.3, 0.005);
}

TEST(Diagnosis, ImportanceIsEachVariablesShareOfTheVariance) {
  const Task task = {UnitBox(3), {.minimize = true}};
  const auto linear = [](const Vector& x) { return Vector{{100 + 2 * x[0] + x[2]}}; };
  const History history = Optimize(task, linear, {.budget = 20}, {.initial_points = 20}).history;
  const Diagnosis diagnosis = MakeOptimizer(task)->Diagnose(history, 0);
  EXPECT_TRUE(testing::Near(diagnosis.importance, Vector{{0.8, 0, 0.2}}, 0.01));
  EXPECT_TRUE(testing::Near(diagnosis.held_out_mean, history.outputs, 1e-3));
}

TEST(Optimizer, NonsenseIsRefused) {
  EXPECT_REFUSED(MakeOptimizer({UnitBox(1), {.constraints = {{.output = 1, .upper = 0}}}}), "on output 1");
  EXPECT_REFUSED(MakeOptimizer({UnitBox(1), {.constraints = {{.lower = 1, .upper = 0}}}}), "min <= max");
  EXPECT_REFUSED(MakeOptimizer({UnitBox(1)}, {.noise_deviation = -1}), "at least 0, got -1");
  EXPECT_REFUSED(MakeOptimizer({UnitBox(1)})->Suggest({.points = Matrix::Zero(2, 1)}, 1, Rng(1)),
                 "2 points but 0 rows");
  EXPECT_REFUSED(MakeOptimizer({UnitBox(1)})->Predict({}, Matrix::Zero(1, 1)), "nothing has been observed");
}

// The first point of a batch is chosen from the scores of all candidates.
TEST(Optimizer, BoundsOnTheScoresDoNotChangeTheChoice) {
  for (const std::uint64_t seed : {1, 2, 3}) {
    Rng rng(seed);
    const Matrix candidates = UniformMatrix(6000, 4, rng);
    const History history = {.points = candidates.topRows(120),
                             .outputs = (6 * candidates.topRows(120)).array().sin().rowwise().sum()};
    const Task task = {Space(Space::Box(Vector::Zero(4), Vector::Ones(4)).variables(), candidates)};
    const auto first_of = [&](Index count) {
      return Vector(MakeOptimizer(task)->Suggest(history, count, rng).points.row(0));
    };
    EXPECT_EQ(first_of(1), first_of(2));
  }
}

}  // namespace
}  // namespace sonde::search
