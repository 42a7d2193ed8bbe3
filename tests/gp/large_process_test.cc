#include "sonde/gp/internal/large_process.h"

#include <gmock/gmock.h>

#include "sonde/core/internal/parallel.h"
#include "sonde/core/sampling.h"
#include "sonde/gp/internal/adaptive.h"
#include "support/posterior_checks.h"

namespace sonde::gp {
namespace {

using testing::Near;

class Large : public ::testing::Test {
 protected:
  static Vector Ripples(const Matrix& at) {
    return (7 * at.col(0)).array().sin() * (5 * at.col(1)).array().cos();
  }

  Observations Sample(Index size) {
    const Matrix points = UniformMatrix(size, 2, rng);
    return {points, Ripples(points) + 0.1 * NormalMatrix(size, 1, rng)};
  }

  std::shared_ptr<const Posterior> Make(const Observations& observations, const LargeOptions& sizes) const {
    return MakeLargeProcess(std::make_shared<GaussianProcess>(Matrix(), Vector(), known), known.length_scales,
                            observations, sizes);
  }

  static AdaptiveOptions DefaultLike() {
    FitOptions priors = GammaPreset();
    priors.tolerance = 1e-6;
    return {.fit = priors};
  }

  Rng rng{5};
  const Hyperparameters known = {
      .length_scales = Vector{{0.3, 0.4}}, .output_scale = 0.7, .noise_variance = 0.01, .mean = 0.2};
  const LargeOptions small = {.inducing = 12, .cell = 30, .neighbors = 60};
  const Matrix others = UniformMatrix(200, 2, rng);
};

TEST_F(Large, WithOneCellItIsTheExactPosterior) {
  Observations data = Sample(80);
  data.noise_factors = 0.5 + UniformMatrix(80, 1, rng).array();
  const auto large = Make(data, {.inducing = 12, .cell = 80});
  const GaussianProcess exact = MakeProcess(data, known, {});
  EXPECT_TRUE(Near(large->Mean(others), exact.Mean(others), 1e-8));
  EXPECT_TRUE(Near(large->Predict(others).variance, exact.Predict(others).variance, 1e-8));
  EXPECT_TRUE(
      Near(large->Covariance(others, others.topRows(3)), exact.Covariance(others, others.topRows(3)), 1e-8));
}

TEST_F(Large, WithManyCellsItIsCloseToIt) {
  const Observations data = Sample(900);
  const auto [mean, variance] = Make(data, {.inducing = 32, .cell = 40, .neighbors = 120})->Predict(others);
  const Marginals exact = MakeProcess(data, known, {}).Predict(others);
  EXPECT_LT(((mean - exact.mean).array() / exact.variance.array().sqrt()).square().mean(), 0.05);
  EXPECT_NEAR((variance.array() / exact.variance.array()).mean(), 1, 0.1);
}

TEST_F(Large, ItsGradientsAndPathsAgreeWithItsMoments) {
  const auto large = Make(Sample(200), small)->Condition(others.bottomRows(5), Vector::Ones(5));
  Matrix points = others.topRows(4);
  points.row(1) = points.row(0).array() + 0.01;
  testing::ExpectGradientsMatchDifferences(*large, points);
  Matrix paths(points.rows(), 600);
  Matrix draws(points.rows(), 600);
  for (Index j = 0; j < paths.cols(); ++j) {
    paths.col(j) = large->Sample(rng)->Values(PointSet(points));
    draws.col(j) = large->SampleValues(PointSet(points), 2, rng).col(1);
  }
  testing::ExpectPosteriorMoments(*large, points, paths);
  testing::ExpectPosteriorMoments(*large, points, draws);
}

TEST_F(Large, AnExactObservationIsKeptWhateverTheOrder) {
  const auto large = Make(Sample(300), small);
  const Matrix added = others.topRows(6);
  const auto at_once = ConditionExactly(*large, added, Ripples(added));
  const auto in_turn =
      ConditionExactly(*ConditionExactly(*large, added.topRows(2), Ripples(added.topRows(2))),
                       added.bottomRows(4), Ripples(added.bottomRows(4)));
  EXPECT_TRUE(Near(at_once->Mean(added), Ripples(added), 1e-4));
  EXPECT_LT(at_once->Predict(added).variance.maxCoeff(), 1e-7);
  EXPECT_TRUE(Near(in_turn->Mean(others), at_once->Mean(others), 1e-9));
}

TEST_F(Large, LeavingOneOutIsCloseToTheExactWay) {
  const Observations data = Sample(600);
  const Marginals exact = MakeProcess(data, known, {}).LeaveOneOut();
  const Vector errors =
      Make(data, {.inducing = 16, .cell = 40, .neighbors = 120})->LeaveOneOut().mean - exact.mean;
  EXPECT_LT(std::sqrt(errors.squaredNorm() / 600), 0.1 * std::sqrt(known.noise_variance));
}

TEST_F(Large, ItTakesFewDistinctPoints) {
  Observations data = Sample(400);
  data.points = data.points.array().round();
  data.points.topRows(150).setZero();
  const GaussianProcess exact = MakeProcess(data, known, {});
  EXPECT_TRUE(Near(Make(data, small)->Mean(data.points), exact.Mean(data.points), 1e-3));
}

TEST_F(Large, TheDefaultModelKeepsItsHyperparametersAndFindsNewGrossErrors) {
  Observations data = Sample(kMostExactObservations + 300);
  data.values[7] = 9;
  data.values[data.size() - 1] = -9;
  const Index earlier = data.size() - 100;
  const auto fit_both = [&](int threads) {
    const ThreadAllowance allowance(threads);
    const AdaptiveFit first =
        FitAdaptively(data.points.topRows(earlier), data.values.head(earlier), DefaultLike());
    return std::pair(first, FitAdaptively(data.points, data.values, DefaultLike(), first.warm_start));
  };
  const auto [first, second] = fit_both(1);
  EXPECT_THAT(first.suspects, ::testing::ElementsAre(7));
  EXPECT_THAT(second.suspects, ::testing::ElementsAre(7, data.size() - 1));
  EXPECT_EQ(second.hyperparameters.length_scales, first.hyperparameters.length_scales);
  const Vector means = second.process->Mean(others);
  EXPECT_TRUE(
      Near(means.unaryExpr([&warp = second.warp](double z) { return warp.Value(z); }), Ripples(others), 0.1));
  EXPECT_EQ(fit_both(3).second.process->Mean(others), means);
}

TEST_F(Large, ADamagedWarmStartIsIgnored) {
  const Observations data = Sample(320);
  const std::vector<double> stored = FitAdaptively(data.points, data.values, DefaultLike()).warm_start;
  for (const double junk : {-1.0, 1e300, std::nan("")}) {
    for (const std::size_t position : {std::size_t{0}, stored.size() - 8, stored.size() - 7}) {
      std::vector<double> damaged = stored;
      damaged[position] = junk;
      EXPECT_TRUE(FitAdaptively(data.points, data.values, DefaultLike(), damaged).succeeded);
    }
  }
}

}  // namespace
}  // namespace sonde::gp
