#include "sonde/bax/fewest_errors.h"

#include "error_count.h"
#include "sonde/bax/base_algorithm.h"
#include "sonde/bax/random.h"
#include "sonde/core/sampling.h"
#include "sonde/search/loop.h"
#include "support/errors.h"
#include "support/numerics.h"

namespace sonde::bax {
namespace {

using search::Goal;

// The scale of a normal variable that makes it Student's with 8 degrees of freedom and variance 1.
double DrawScale(Rng& rng) { return std::sqrt(0.75 / rng.Gamma(4, 4)); }

TEST(ErrorDrops, AreWhatASimulationFinds) {
  constexpr int kDraws = 200000;
  const Eigen::ArrayXd margins{{0.0, 0.3, 1.0, 2.5}};
  const ErrorDrops drops(margins);
  Rng rng(1);
  for (const double correlation : {0.2, 0.6, 0.9, 1.0}) {
    for (Index i = 0; i < margins.size(); ++i) {
      double saved = 0;
      for (int draw = 0; draw < kDraws; ++draw) {
        const double scale = DrawScale(rng);
        const double mean = margins[i] + scale * correlation * rng.Normal();
        const double value = mean + scale * std::sqrt(1 - correlation * correlation) * rng.Normal();
        saved += static_cast<int>(value < 0) - static_cast<int>((value < 0) != (mean < 0));
      }
      EXPECT_NEAR(drops.Of(i, correlation), saved / kDraws, 0.005) << margins[i] << ", " << correlation;
    }
  }
}

TEST(ErrorDrops, EndAtStudentsTail) {
  // The 0.5, 0.9, 0.975 and 0.9995 quantiles for 8 degrees of freedom, whose variance is 4/3.
  const Eigen::ArrayXd margins = Eigen::ArrayXd{{0.0, 1.3968, 2.3060, 5.0413}} * std::sqrt(0.75);
  const Eigen::ArrayXd tails{{0.5, 0.1, 0.025, 0.0005}};
  for (Index i = 0; i < margins.size(); ++i) {
    EXPECT_NEAR(ErrorChances(margins)[i] / tails[i], 1, 0.01);
    EXPECT_NEAR(ErrorDrops(margins).Of(i, 1) / tails[i], 1, 0.02);
  }
}

TEST(DrawBySize, EstimatesASumWithoutBias) {
  constexpr int kDraws = 4000;
  Rng rng(2);
  Eigen::ArrayXd sizes = (2 * NormalMatrix(200, 1, rng)).array().exp();
  sizes[7] = 0;
  const Eigen::ArrayXd terms = sizes * UniformMatrix(200, 1, rng).array();
  double sum = 0;
  for (int draw = 0; draw < kDraws; ++draw) {
    const auto [rows, weights] = DrawBySize(sizes, 30, rng);
    ASSERT_NEAR(rows.size(), 30, 1);
    ASSERT_EQ(std::ranges::count(rows, 7), 0);
    for (std::size_t i = 0; i < rows.size(); ++i) sum += weights[i] * terms[rows[i]];
  }
  EXPECT_NEAR(sum / kDraws / terms.sum(), 1, 0.005);
  EXPECT_EQ(DrawBySize(sizes, 199, rng).weights, std::vector<double>(199, 1.0));
}

TEST(ErrorCount, GainsAreThoseOfConditioningAfresh) {
  Rng rng(3);
  const Matrix pool = UniformMatrix(25, 2, rng);
  const gp::GaussianProcess model(UniformMatrix(6, 2, rng), NormalMatrix(6, 1, rng),
                                  {.length_scales = Vector{{0.3, 0.5}}, .noise_variance = 0.02});
  const auto [means, variances] = model.Predict(pool);
  const Eigen::ArrayXd margins = means.array().abs() / variances.array().sqrt();
  const ErrorDrops drops(margins);
  const auto saved_by = [&](const std::vector<Index>& batch) {
    const Vector left =
        model.Condition(pool(batch, Eigen::all), Vector::Zero(std::ssize(batch)))->Predict(pool).variance;
    double saved = 0;
    for (Index i = 0; i < pool.rows(); ++i) saved += drops.Of(i, std::sqrt(1 - left[i] / variances[i]));
    return saved;
  };

  const std::vector<Index> shortlist = {3, 9, 14, 20};
  const auto pending = model.Condition(pool.row(0), Vector::Zero(1));
  ErrorCount count(margins, variances, gp::Joint(*pending, pool), model.noise_variance(),
                   DrawBySize(Eigen::ArrayXd::Ones(25), 25, rng), shortlist);
  for (Index j = 0; j < 4; ++j)
    EXPECT_NEAR(count.Gains()[j], saved_by({0, shortlist[j]}) - saved_by({0}), 1e-7);
  count.Await(1);
  for (Index j = 0; j < 4; ++j)
    EXPECT_NEAR(count.Gains()[j], saved_by({0, 9, shortlist[j]}) - saved_by({0, 9}), 1e-7);
}

// A ring: the set has a hole.
double Ring(const Vector& x) {
  return std::exp(-std::pow(((x.array() - 0.45).matrix().norm() - 0.22) / 0.12, 2));
}

template <typename Make>
double ScoreOnRing(Make make, Goal goal, Index batch_size) {
  const auto space = search::Space::Box(Vector::Zero(2), Vector::Ones(2)).WithCandidates(900);
  Vector values(space.candidates().rows());
  for (Index i = 0; i < values.size(); ++i) values[i] = Ring(space.candidates().row(i));
  const auto strategy = make(search::Task{space, goal});
  search::History history;
  search::RunLoop(
      *strategy, [](const Vector& x) { return Vector{{Ring(x)}}; }, {70, batch_size}, Rng(4), history);
  return F1Score(strategy->CurrentAnswer(history, Rng(4), search::Detail::kEstimate).candidate_rows,
                 LevelSet(values, goal.threshold));
}

TEST(FewestErrors, MapsARingWithFewerThanHalfTheErrorsOfRandomPoints) {
  const Goal goal = {.kind = Goal::Kind::kLevelSet, .threshold = 0.7};
  const double blind = ScoreOnRing([](const search::Task& task) { return MakeRandom(task); }, goal, 1);
  for (const Index batch_size : {1, 8}) {
    EXPECT_LT(
        1 - ScoreOnRing([](const search::Task& task) { return MakeFewestErrors(task); }, goal, batch_size),
        (1 - blind) / 2);
  }
}

TEST(FewestErrors, FindsTheTopOfAPoolThatItOnlySamples) {
  const auto hill = [](const Vector& x) {
    return Vector{{std::exp(-4 * (x.array() - 0.37).square().sum())}};
  };
  Rng rng(6);
  const Matrix pool = UniformMatrix(50000, 2, rng);
  const search::Space space({search::Variable::Real("a", 0, 1), search::Variable::Real("b", 0, 1)}, pool);
  const auto strategy = MakeFewestErrors({space, {.kind = Goal::Kind::kTopK, .k = 20}});
  search::History history;
  search::RunLoop(*strategy, hill, {36, 3}, rng, history);
  const Vector nearness = -(pool.array() - 0.37).square().rowwise().sum();
  EXPECT_GE(F1Score(strategy->CurrentAnswer(history, rng, search::Detail::kEstimate).candidate_rows,
                    TopK(nearness, 20)),
            0.9);
}

TEST(FewestErrors, FillsABatchLargerThanARound) {
  const search::Task task = {search::Space::Box(Vector::Zero(2), Vector::Ones(2)).WithCandidates(400),
                             {.kind = Goal::Kind::kTopK, .k = 400}};
  Rng rng(5);
  search::History history;
  for (const Matrix points = UniformMatrix(12, 2, rng); const Vector x : points.rowwise())
    history.Record(x, Vector{{Ring(x)}});
  const search::Suggestion batch =
      MakeFewestErrors(task, {}, {.sample_size = 20})->Suggest(history, 140, rng);
  EXPECT_EQ(batch.points.rows(), 140);
  EXPECT_TRUE(batch.remarks.empty());
}

TEST(FewestErrors, RefusesWhatItCannotDo) {
  const auto space = search::Space::Box(Vector::Zero(1), Vector::Ones(1));
  EXPECT_REFUSED(MakeFewestErrors({space}), "a level set or the top k");
  EXPECT_REFUSED(MakeFewestErrors({space, {.kind = Goal::Kind::kLevelSet}}, {}, {.caution = 0.5}),
                 "caution >= 1");
}

}  // namespace
}  // namespace sonde::bax
