#include "sonde/lookahead/internal/estimators.h"

#include "lookahead/situations.h"
#include "sonde/lookahead/internal/baselines.h"
#include "sonde/search/loop.h"
#include "support/errors.h"
#include "support/numerics.h"

namespace sonde::lookahead {
namespace {

using ::testing::ElementsAre;

std::vector<Index> FantasyCounts(const LookaheadOptions& options) {
  std::vector<Index> counts;
  for (const Sizes& level : Allocate(options)) counts.push_back(level.fantasies);
  return counts;
}

TEST(Allocation, GivesTheSizesOfTheCodeAndOfTheTheorem) {
  EXPECT_THAT(FantasyCounts({.accuracy = 0.2}), ElementsAre(5, 2));
  EXPECT_THAT(FantasyCounts({.accuracy = 0.05}), ElementsAre(88, 37, 16));
  EXPECT_THAT(FantasyCounts({.accuracy = 0.02}), ElementsAre(666, 280, 118, 50, 21));
  EXPECT_EQ(SampleCost(Allocate({.accuracy = 0.02})), 19472);
  EXPECT_THAT(FantasyCounts({.allocation = Allocation::kTheorem}), ElementsAre(150, 75, 38, 19, 10, 5));
  EXPECT_EQ(SampleCost(Allocate({.allocation = Allocation::kTheorem})), 924);
  EXPECT_EQ(SampleCost(Allocate({.estimator = Estimator::kNested, .accuracy = 0.15})), 1936);
}

TEST(Allocation, BadOrCostlyOptionsAreRefused) {
  EXPECT_REFUSED(CheckOptions({.accuracy = 0}, 2), "accuracy must be between");
  EXPECT_REFUSED(CheckOptions({.accuracy = std::nan("")}, 2), "got nan");
  EXPECT_REFUSED(CheckOptions({.accuracy = 1e-7}, 2), "days and");
  EXPECT_REFUSED(CheckOptions({.estimator = Estimator::kNested, .accuracy = 0.01}, 2), "1e+08 samples");
  EXPECT_REFUSED(CheckOptions({.fantasies = 5}, 2), "only for the nested estimator");
  EXPECT_REFUSED(CheckOptions({.estimator = Estimator::kNested, .samples = 0}, 2), "at least 1, got 0");
  EXPECT_NO_THROW(CheckOptions({.accuracy = 0.02}, 6));
}

TEST(Levels, TelescopeExactlyWhenTheyShareTheirDraws) {
  Rng rng(1);
  Planner planner(SinglePeak(), kPrecise);
  const Draws finest = Draw(Variant::kOneOne, 10, 64, rng);
  const auto first = [&](Index samples) {
    Draws draws = finest;
    for (Matrix& inner : draws.inner) inner.conservativeResize(samples, 1);
    return draws;
  };
  const auto peak = [&](Stage root) { return planner.Climb(root, Vector{{2.8}}); };
  Stage sum = Grow(Variant::kOneOne, first(8));
  Route route = {peak(sum)};
  for (const Index samples : {16, 32, 64}) {
    const Stage coarse = Grow(Variant::kOneOne, first(samples), Part::kFirstHalf);
    const Stage fine = Grow(Variant::kOneOne, first(samples));
    Graft(sum, coarse, -1);
    Graft(sum, fine, 1);
    route.insert(route.end(), {peak(coarse), peak(fine)});
  }
  Stage direct = Grow(Variant::kOneOne, finest);
  EXPECT_NEAR(Telescope(route).x[0], peak(direct).x[0], 1e-14);
  EXPECT_NEAR(planner.Value(sum, Vector{{2.6}}), planner.Value(direct, Vector{{2.6}}), 1e-14);
}

// The mean square of fine less coarse, a fantasy at a time.
double SquaredIncrement(Planner& planner, Variant variant, Index samples, Part part, int runs) {
  Rng rng(samples);
  double sum = 0;
  for (int run = 0; run < runs; ++run) {
    const Draws draws = Draw(variant, 1, samples, rng);
    Stage fine = Grow(variant, draws);
    Stage coarse = Grow(variant, draws, part);
    const Vector x = Vector{{2.683, 1.3}}.head(fine.size);
    sum += std::pow(planner.Value(fine, x) - planner.Value(coarse, x), 2);
  }
  return sum / runs;
}

// An independent implementation measured -1.05 and -1.58.
TEST(Levels, IncrementsShrinkAtTheirRates) {
  Planner planner(Toy(Region::Line(-10, 10, 2), Region::Line(-10, 10, 200)), {.tolerance = 1e-8});
  for (const auto& [part, rate] : {std::pair{Part::kFirstHalf, -1.05}, {Part::kBothHalves, -1.58}}) {
    const double ratio = SquaredIncrement(planner, Variant::kOneOne, 512, part, 2000) /
                         SquaredIncrement(planner, Variant::kOneOne, 8, part, 2000);
    EXPECT_NEAR(std::log(ratio) / std::log(64), rate, 0.15);
  }
}

TEST(Levels, AntitheticTermsDifferFromFineOnesInEveryVariant) {
  Planner planner(Toy(Region::Line(-10, 10, 2), Region::Line(0, 4, 40)), {.tolerance = 1e-8});
  for (const Variant variant : {Variant::kOneTwo, Variant::kTwoTwo, Variant::kThreeStep}) {
    const double fine = SquaredIncrement(planner, variant, 64, Part::kBothHalves, 60);
    EXPECT_GT(fine, 1e-10);
    EXPECT_GT(SquaredIncrement(planner, variant, 4, Part::kBothHalves, 60), 4 * fine);
  }
}

Maximum At(double x, double value) { return {Vector{{x}}, value}; }

TEST(Matching, EachWayFollowsItsOwnRoute) {
  const std::vector<Rung> ladder = {
      {.fine = {At(0, 5), At(10, 4)}},
      {.coarse = {At(1, 5), At(11, 4), At(14, 1)}, .fine = {At(16, 9), At(11.5, 6), At(1.25, 5)}}};
  EXPECT_EQ(Telescope(Match(ladder, Matching::kPoint, 1)).x[0], 0 + 1.25 - 1);
  EXPECT_EQ(Telescope(Match(ladder, Matching::kForward, 1)).x[0], 10 + 11.5 - 11);
  EXPECT_EQ(Telescope(Match(ladder, Matching::kBackward, 1)).x[0], 10 + 16 - 14);
}

TEST(Matching, APairMayBeTurnedRound) {
  const std::vector<Rung> ladder = {{.fine = {{Vector{{0, 8}}}}},
                                    {.coarse = {{Vector{{8, 1}}}}, .fine = {{Vector{{2, 7}}}}}};
  EXPECT_EQ(Telescope(Match(ladder, Matching::kPoint, 2)).x, (Vector{{1, 7}}));
}

TEST(Estimators, AllCloseInOnTheTruePeak) {
  Planner planner(SinglePeak(), {.starts = 2, .tolerance = 1e-7});
  for (LookaheadOptions options :
       std::vector<LookaheadOptions>{{.accuracy = 0.03},
                                     {.accuracy = 0.03, .matching = Matching::kBackward},
                                     {.accuracy = 0.03, .antithetic = false},
                                     {.accuracy = 0.1, .allocation = Allocation::kTheorem},
                                     {.estimator = Estimator::kMultilevelValue, .accuracy = 0.03},
                                     {.estimator = Estimator::kNested, .accuracy = 0.07}}) {
    options.variant = Variant::kOneOne;
    const Maximum maximum = EstimateMaximum(planner, options, Rng(1)).maximum;
    EXPECT_NEAR(maximum.x[0], 2.7918, 0.06);
    EXPECT_NEAR(maximum.value, 0.119059, 0.015);
  }
}

// Sampled variants put off exploiting, since the next step could do that too, so they are held only to
// beating the median of a random search, ln 2 / (20 π).
TEST(Strategies, EveryVariantAndBaselineFindsTheBottomOfABowl) {
  const search::Task task = {search::Space::Box(Vector::Zero(2), Vector::Ones(2)), {.minimize = true}};
  const auto regret = [](search::Strategy& strategy, int seed) {
    search::History history;
    const auto bowl = [](const Vector& x) { return Vector{{(x - Vector{{0.3, 0.6}}).squaredNorm()}}; };
    search::RunLoop(strategy, bowl, {.budget = 20, .batch_size = 2}, Rng(seed), history);
    return history.outputs.minCoeff();
  };
  for (const Variant variant :
       {Variant::kOneOne, Variant::kOneOneExact, Variant::kOneTwo, Variant::kTwoTwo, Variant::kThreeStep}) {
    const auto strategy = MakeLookahead(task, {}, {.variant = variant, .raw_samples = 64, .starts = 1});
    EXPECT_LT(std::cbrt(regret(*strategy, 1) * regret(*strategy, 2) * regret(*strategy, 3)), 0.011);
  }
  EXPECT_LT(regret(*MakeTwoOpt(task, {}), 1), 1e-5);
  EXPECT_LT(regret(*MakeRollout(task, {}, {.horizon = 2, .budget = 20}), 1), 1e-5);
}

}  // namespace
}  // namespace sonde::lookahead
