#include "sonde/gp/gaussian_process.h"

#include "sonde/core/sampling.h"
#include "sonde/gp/internal/joint.h"
#include "sonde/gp/internal/path.h"
#include "support/errors.h"
#include "support/posterior_checks.h"

namespace sonde::gp {
namespace {

using testing::Near;

class EachKernel : public ::testing::TestWithParam<Kernel> {
 protected:
  GaussianProcess Model(Index n, PathOptions paths = {}, bool standardize = true) const {
    return {points.topRows(n),
            values.head(n),
            hyperparameters,
            {.kernel = GetParam(), .standardize = standardize, .paths = paths}};
  }

  // Three points where the data says little, and one of the data's own, where the noise matters.
  Matrix Probes() {
    Matrix probes = UniformMatrix(4, 3, rng);
    probes.row(3) = points.row(0);
    return probes;
  }

  Rng rng{1};
  Matrix points = UniformMatrix(40, 3, rng);
  Vector values = 5 + 3 * (4 * points.rowwise().sum()).array().sin();
  Hyperparameters hyperparameters = {
      .length_scales = Vector{{0.3, 0.5, 0.8}}, .output_scale = 1.7, .noise_variance = 0.05, .mean = 0.4};
};

INSTANTIATE_TEST_SUITE_P(Gp, EachKernel, ::testing::Values(Kernel::kRbf, Kernel::kMatern52));

TEST_P(EachKernel, GradientsAgreeWithFiniteDifferences) {
  testing::ExpectGradientsMatchDifferences(Model(40), Probes());
  testing::ExpectGradientsMatchDifferences(Model(40), points.topRows(3));
  testing::ExpectGradientsMatchDifferences(Model(40, {.method = PathMethod::kWeightSpace}), Probes());
  testing::ExpectGradientsMatchDifferences(Model(0), Probes());
}

TEST_P(EachKernel, UpdatingEqualsBuildingAfresh) {
  std::unique_ptr<Posterior> grown = Model(0, {}, false).Condition(points.topRows(25), values.head(25));
  for (Index i = 25; i < 40; ++i) grown = grown->Condition(points.row(i), values.segment(i, 1));
  const Matrix probes = UniformMatrix(500, 3, rng);
  const Marginals expected = Model(40, {}, false).Predict(probes);
  EXPECT_TRUE(Near(grown->Predict(probes).mean, expected.mean, 1e-10));
  EXPECT_TRUE(Near(grown->Predict(probes).variance, expected.variance, 1e-10));
  testing::ExpectConditioningIsBayesRule(Model(40), Probes());
}

TEST_P(EachKernel, LeaveOneOutEqualsLeavingOneOut) {
  const Marginals held_out = Model(40, {}, false).LeaveOneOut();
  const Marginals expected = Model(39, {}, false).Predict(points.bottomRows(1));
  EXPECT_NEAR(held_out.mean[39], expected.mean[0], 1e-10);
  EXPECT_NEAR(held_out.variance[39], expected.variance[0], 1e-10);
}

TEST_P(EachKernel, MatheronPathsHaveThePosteriorsMoments) {
  const GaussianProcess model = Model(8, {.features = 32});
  const PointSet probes(Probes());
  Matrix single(4, 20000);
  Matrix shared(4, 20000);
  for (Index j = 0; j < single.cols(); ++j) {
    single.col(j) = model.Sample(rng)->Values(probes);
    shared.col(j) = model.SampleValues(probes, 2, rng).col(1);
  }
  testing::ExpectPosteriorMoments(model, probes.points(), single);
  testing::ExpectPosteriorMoments(model, probes.points(), shared);
}

TEST_P(EachKernel, WeightSpacePathsApproachThemGivenManyFeatures) {
  hyperparameters.mean = 0;
  const GaussianProcess model = Model(8, {.method = PathMethod::kWeightSpace, .features = 1000});
  const PointSet probes(Probes());
  testing::ExpectPosteriorMoments(model, probes.points(), model.SampleValues(probes, 3000, rng));
}

TEST_P(EachKernel, TheGridShortcutChangesNoValue) {
  const Matrix listed =
      PointSet::Grid({Vector::LinSpaced(7, 0, 1), Vector{{0.1, 0.2, 0.9}}, Vector::LinSpaced(11, -1, 2)})
          .points();
  for (const PointSet& grid :
       {PointSet::DetectGrid(listed), PointSet::DetectGrid(listed.rowwise().reverse())}) {
    ASSERT_EQ(grid.axes().size(), 3U);
    const GaussianProcess model = Model(40, {.features = 300});
    Rng same = rng;
    const auto path = model.Sample(rng);
    const Vector expected = path->Values(PointSet(grid.points()));
    EXPECT_TRUE(Near(path->Values(grid), expected, 1e-11));
    if (GetParam() == Kernel::kRbf) continue;  // Its values are drawn exactly, and tested below.
    EXPECT_TRUE(Near(model.SampleValues(grid, 1, same), expected, 1e-11));
  }
}

TEST_P(EachKernel, DrawsOnAProductHaveThePosteriorsMoments) {
  const GaussianProcess model = Model(8, {.features = 32});
  const Matrix slow = UniformMatrix(2, 1, rng);
  const Matrix fast = UniformMatrix(3, 2, rng);
  Matrix product(6, 3);
  for (Index i = 0; i < 6; ++i) product.row(i) << fast(i % 3, 0), slow(i / 3), fast(i % 3, 1);
  testing::ExpectPosteriorMoments(model, product,
                                  model.SampleValues(PointSet::Product(product, 3), 20000, rng));
}

TEST_P(EachKernel, APathsHessianAgreesWithFiniteDifferences) {
  const Matrix probes = Probes();
  const PathsWithValues drawn = DrawPaths(Model(40), PointSet(probes), 2, rng);
  for (Index i = 0; i < probes.rows(); ++i) {
    const Expansion expansion = drawn.paths[1]->Expand(probes.row(i));
    EXPECT_NEAR(expansion.value, drawn.values(i, 1), 1e-10);
    for (Index j = 0; j < 3; ++j) {
      const auto slope = [&](const Vector& x) { return drawn.paths[1]->Expand(x).gradient[j]; };
      EXPECT_TRUE(Near(expansion.hessian.col(j), testing::CentralDifferences(slope, probes.row(i)), 1e-5));
    }
  }
}

TEST_P(EachKernel, AJointAgreesWithItsPosterior) {
  const GaussianProcess model = Model(40);
  const Matrix probes = UniformMatrix(500, 3, rng);
  const Joint joint(model, probes);
  const std::vector<Index> these = {3, 499, 200};
  const std::vector<Index> those = {200, 7};
  EXPECT_EQ(joint.variance(), model.Predict(probes).variance);
  EXPECT_TRUE(Near(joint.Covariance(these, those),
                   model.Covariance(probes(these, Eigen::all), probes(those, Eigen::all)), 1e-11));
}

TEST_P(EachKernel, RepeatedPointsWithoutNoiseGetJitter) {
  hyperparameters.noise_variance = 0;
  points.topRows(30).rowwise() = points.row(39);
  const GaussianProcess model = Model(40);
  EXPECT_GT(model.jitter(), 0);
  EXPECT_LE(model.jitter(), 1e-3);
  const auto again = Model(1).Condition(points.topRows(2), values.head(2));
  EXPECT_TRUE(again->Predict(points).mean.allFinite());
  EXPECT_GT(model.Predict(points).variance.minCoeff(), 0);
  EXPECT_TRUE(model.SampleValues(PointSet(points), 2, rng).allFinite());
}

TEST_P(EachKernel, BadInputIsRefusedByName) {
  EXPECT_REFUSED(Model(5).Mean(Matrix::Zero(1, 2)), "2 coordinates, but the model has 3");
  EXPECT_REFUSED(Model(5).Condition(points, values.head(3)), "40 points but 3 values");
  values[2] = std::nan("");
  EXPECT_REFUSED(Model(5), "observation 2");
  hyperparameters.length_scales[1] = 0;
  EXPECT_REFUSED(Model(1), "a length scale must be positive, got 0");
}

}  // namespace
}  // namespace sonde::gp
