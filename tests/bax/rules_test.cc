#include <set>

#include "sonde/bax/info_bax.h"
#include "sonde/bax/lse.h"
#include "sonde/bax/ps_bax.h"
#include "sonde/gp/fit.h"
#include "sonde/search/loop.h"
#include "support/errors.h"

namespace sonde::bax {
namespace {

using search::Goal;
using search::History;
using search::Space;
using search::StrategyOptions;
using search::Task;

// Nothing is fitted, and the model takes over at once.
StrategyOptions FixedModel(double length_scale, double noise) {
  return {.initial_points = 0,
          .allow_repeats = true,
          .surrogate = gp::MakeSurrogate({.model = {.standardize = false},
                                          .length_scale = gp::Parameter::Fixed(length_scale),
                                          .output_scale = gp::Parameter::Fixed(1),
                                          .noise_variance = gp::Parameter::Fixed(noise),
                                          .mean = 0})};
}

Vector Wave(const Vector& x) { return Vector{{10 * std::sin(9 * x[0])}}; }

Task WaveTask() {
  return {Space::Box(Vector::Zero(1), Vector::Ones(1)).WithCandidates(101),
          {.kind = Goal::Kind::kLevelSet, .threshold = 3}};
}

History WaveData() {
  History history;
  for (const double x : {0.05, 0.42, 0.5, 0.93}) history.Record(Vector{{x}}, Wave(Vector{{x}}));
  return history;
}

TEST(PsBax, EachPointOfABatchIsTheMostUncertainInTheDrawnSets) {
  const Task task = WaveTask();
  for (int seed = 0; seed < 10; ++seed) {
    std::set<Index> drawn;
    int draws = 0;
    const auto on_draw = [&](const Vector& values, const std::vector<Index>& rows) {
      EXPECT_EQ(rows, LevelSet(values, 3));
      drawn.insert(rows.begin(), rows.end());
      ++draws;
    };
    const auto strategy = MakePsBax(task, FixedModel(0.15, 1e-8), {.on_draw = on_draw});
    History history = WaveData();
    const Matrix batch = strategy->Suggest(history, 3, Rng(seed)).points;
    EXPECT_EQ(draws, 3);
    const Matrix pool = task.space.candidates()(std::vector(drawn.begin(), drawn.end()), Eigen::all);
    for (const Vector point : batch.rowwise()) {
      Index widest = 0;
      strategy->Predict(history, pool).deviation.col(0).maxCoeff(&widest);
      EXPECT_EQ(point[0], pool(widest, 0));
      history.Record(point, Wave(point));
    }
  }
}

// Theorem 2 of Cheng et al.: f(±1) = 0 is known, and the sign of f(0) decides between them. The target set
// depends on a point outside it, which PS-BAX never evaluates.
TEST(PsBax, NeverLearnsATargetSetThatIsNotComplementIndependent) {
  const Task task = {Space({search::Variable::Integer("x", -1, 1)}).WithCandidates(3)};
  const auto decide = [](const Vector& f) { return std::vector<Index>{f[1] < 0 ? 0 : 2}; };
  const auto strategy = MakePsBax(task, FixedModel(1e-3, 1e-8), {.algorithm = decide});
  const auto truth = [](const Vector& x) { return Vector{{x[0] == 0 ? 1.5 : 0}}; };
  History history;
  for (const double x : {-1.0, 1.0}) history.Record(Vector{{x}}, truth(Vector{{x}}));
  search::RunLoop(*strategy, truth, {.budget = 150}, Rng(1), history);

  EXPECT_EQ((history.points.array() == 0).count(), 0);
  EXPECT_NEAR(static_cast<double>((history.points.array() == 1).count()) / 150, 0.5, 0.15);
  EXPECT_NEAR(strategy->CurrentAnswer(history, Rng(1), search::Detail::kConfidence).probability[0], 0.5,
              0.12);
  history.Record(Vector{{0.0}}, Vector{{1.5}});
  const search::Answer informed = strategy->CurrentAnswer(history, Rng(1), search::Detail::kConfidence);
  EXPECT_EQ(informed.points(0, 0), 1);
  EXPECT_NEAR(informed.probability[0], 1, 1e-9);
}

TEST(PsBax, ABaseAlgorithmsBadRowIsRefused) {
  const auto strategy = MakePsBax(WaveTask(), FixedModel(0.1, 1e-4),
                                  {.algorithm = [](const Vector&) { return std::vector<Index>{101}; }});
  EXPECT_REFUSED(strategy->Suggest(WaveData(), 1, Rng(1)), "returned row 101 of 101");
}

// The algorithm as its authors state it, with intervals and classes.
TEST(Lse, FollowsThePublishedSteps) {
  constexpr double kEpsilon = 0.5;
  const Task task = WaveTask();
  const auto strategy = MakeLse(task, FixedModel(0.3, 1e-4), {.accuracy = kEpsilon});
  History history = WaveData();
  Eigen::ArrayXd low = Eigen::ArrayXd::Constant(101, -HUGE_VAL);
  Eigen::ArrayXd high = -low;
  Eigen::ArrayX<bool> is_open = Eigen::ArrayX<bool>::Constant(101, true);
  int steps_with_open_points = 0;
  for (int step = 0; step < 15; ++step) {
    const auto [mean, deviation] = strategy->Predict(history, task.space.candidates());
    low = low.max((mean - 3 * deviation).array());
    high = high.min((mean + 3 * deviation).array());
    is_open = is_open && !(low + kEpsilon > 3) && !(high - kEpsilon < 3);
    Index expected = 0;
    if (is_open.any()) {
      is_open.select((high - 3).min(3 - low), -HUGE_VAL).maxCoeff(&expected);
      ++steps_with_open_points;
    } else {
      (3 * deviation.array() - (mean.array() - 3).abs()).col(0).maxCoeff(&expected);
    }
    const Vector point = strategy->Suggest(history, 1, Rng(1)).points.row(0);
    EXPECT_EQ(point[0], task.space.candidates()(expected, 0)) << "step " << step;
    history.Record(point, Wave(point));
  }
  EXPECT_GT(steps_with_open_points, 2);
  EXPECT_LT(steps_with_open_points, 15);
}

TEST(InfoBax, ThinningTheSetsChoosesMuchTheSamePlace) {
  const Task task = {Space::Box(Vector::Zero(1), Vector::Ones(1)).WithCandidates(600), WaveTask().goal};
  const auto choice = [&](double max_set_size) {
    return MakeInfoBax(task, FixedModel(0.15, 1e-4), {.max_set_size = max_set_size})
        ->Suggest(WaveData(), 1, Rng(1))
        .points(0, 0);
  };
  EXPECT_NEAR(choice(40), choice(HUGE_VAL), 0.03);
}

TEST(InfoBax, AShortlistChoosesAsScoringEveryCandidateDoes) {
  const Task task = {Space::Box(Vector::Zero(2), Vector::Ones(2)).WithCandidates(400), WaveTask().goal};
  const auto run = [&](Index max_scored) {
    History history;
    const auto strategy = MakeInfoBax(task, {}, {.max_scored = max_scored});
    search::RunLoop(
        *strategy, [](const Vector& x) { return Wave(Vector{{x.norm()}}); }, {.budget = 20}, Rng(1), history);
    return history.points;
  };
  EXPECT_EQ(run(100), run(400));
}

TEST(Answer, ExpectedAccuracyAndProbabilitiesRiseToCertainty) {
  const Task task = WaveTask();
  const auto strategy = MakePsBax(task);
  History history = WaveData();
  const search::Answer early = strategy->CurrentAnswer(history, Rng(1), search::Detail::kConfidence);
  search::RunLoop(*strategy, Wave, {.budget = 101}, Rng(1), history);
  const search::Answer late = strategy->CurrentAnswer(history, Rng(1), search::Detail::kConfidence);
  EXPECT_LT(*early.expected_accuracy, 0.9);
  EXPECT_GT(*late.expected_accuracy, 0.995);
  EXPECT_GE(early.probability.minCoeff(), 0.5);
  EXPECT_GT(late.probability.mean(), 0.995);
  EXPECT_TRUE(std::ranges::is_sorted(late.outputs.col(0), std::greater()));
}

}  // namespace
}  // namespace sonde::bax
