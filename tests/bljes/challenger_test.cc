#include "bljes/games.h"
#include "disputes.h"
#include "sonde/bljes/internal/adaptive_model.h"
#include "support/numerics.h"
#include "warp.h"

namespace sonde::bljes {
namespace {

using testing::CentralDifferences;
using testing::Near;

// Three choices of each level. The means reply on the diagonal, and prefer its first point. The draw replies
// to the first choice with row 1, and to the last with row 6, which it prefers and alone finds feasible.
class ThreeByThree : public ::testing::Test {
 protected:
  Rng rng{1};
  const Vector axis{{0.2, 0.5, 0.7}};
  const Pool pool{UnitSpace(1, 1), axis, axis};
  const Game game =
      Game::Of({.kind = search::Goal::Kind::kBilevel, .constraints = {{.output = 2, .lower = 0}}});
  const std::vector<gp::GaussianProcess> models = {SomeProcess(2, gp::Kernel::kRbf, rng),
                                                   SomeProcess(2, gp::Kernel::kMatern52, rng),
                                                   SomeProcess(2, gp::Kernel::kRbf, rng)};
  const Matrix means =
      Matrix{{3, 0, 0, 0, 2, 0, 0, 0, 1}, {1, 0, 0, 0, 1, 0, 0, 0, 1}, {1, 1, 1, 1, 1, 1, -1, 1, 1}}
          .transpose();
  const Disputes disputes{pool,
                          game,
                          means,
                          {{&models[0], Vector{{9, 1, 0, 0, 2, 0, 5, 0, 0}}},
                           {&models[1], Vector{{0, 1, 0, 0, 1, 0, 1, 0, 0}}},
                           {&models[2], Vector::Ones(9)}}};
};

TEST_F(ThreeByThree, DisputesAreWhereADrawAndTheMeansDiffer) {
  EXPECT_EQ(disputes.answer(), 0);
  std::vector<std::array<Index, 3>> found;
  for (const auto& [level, output, first, second] : disputes.all())
    found.push_back({output, disputes.contenders()[first], second ? disputes.contenders()[*second] : -1});
  EXPECT_EQ(found, (std::vector<std::array<Index, 3>>{{0, 6, 1}, {1, 1, 0}, {1, 6, 8}, {2, 6, -1}}));

  const Disputes none(pool, game, means,
                      {{&models[0], means.col(0)}, {&models[1], means.col(1)}, {&models[2], means.col(2)}});
  EXPECT_TRUE(none.all().empty());
}

TEST_F(ThreeByThree, TheGainIsWhatConditioningRemoves) {
  const Matrix queries = UniformMatrix(5, 2, rng);
  Matrix expected = Matrix::Zero(5, 2);
  for (Index q = 0; q < queries.rows(); ++q) {
    const auto share = [&](Index output, Index first, Index second, double weight) {
      const Matrix ends = pool.points()(std::vector{first, second}, Eigen::all);
      const auto variance = [&](const gp::Posterior& belief) {
        const Matrix joint = belief.Covariance(ends, ends);
        return joint(0, 0) + weight * (joint(1, 1) - 2 * joint(0, 1));
      };
      return 1 - variance(*models[output].Condition(queries.row(q), Vector{{7}})) / variance(models[output]);
    };
    expected.row(q) << share(0, 6, 1, 1) + share(2, 6, 6, 0), share(1, 1, 0, 1) + share(1, 6, 8, 1);
  }
  EXPECT_TRUE(Near(disputes.Gains(queries), expected, 1e-8));
}

TEST(Warp, HasItsSlopesAndItsInverseInsideAndOutside) {
  const Vector y{{-3, -0.9, 0.4, 1.9, 5}};
  for (const Warp& warp :
       {Warp{Warp::Shape::kExponential, 3, -1, 2}, Warp{Warp::Shape::kLogarithm, 3, -1, 2}}) {
    EXPECT_TRUE(Near(ValuesOf(warp.Inverse(), ValuesOf(warp, y)), y, 1e-12));
    EXPECT_NEAR(warp.At(2).slope / warp.At(-1).slope, std::exp(3), 1e-10);
    const auto sum = [&](const Vector& at) { return ValuesOf(warp, at).sum(); };
    EXPECT_TRUE(Near(SlopesOf(warp, y), CentralDifferences(sum, y, 1e-6), 1e-6));
  }
}

TEST(Warp, ThePosteriorsGradientsMatchDifferences) {
  Rng rng(2);
  const auto latent = std::make_shared<gp::GaussianProcess>(SomeProcess(2, gp::Kernel::kRbf, rng));
  const Vector point{{0.3, 0.6}};
  const Matrix other{{0.5, 0.4}};
  for (const Warp::Shape shape : {Warp::Shape::kExponential, Warp::Shape::kLogarithm}) {
    const WarpedPosterior belief(latent, {shape, -2, -10, 10}, 0.1);
    const auto matches = [&](const Vector& gradient, const std::function<double(const Matrix&)>& value) {
      return Near(gradient,
                  CentralDifferences([&](const Vector& at) { return value(at.transpose()); }, point, 1e-5),
                  1e-5);
    };
    const gp::MarginalWithGradient here = belief.PredictWithGradient(point);
    EXPECT_TRUE(matches(here.mean_gradient, [&](const Matrix& at) { return belief.Mean(at)[0]; }));
    EXPECT_TRUE(
        matches(here.variance_gradient, [&](const Matrix& at) { return belief.Predict(at).variance[0]; }));
    EXPECT_TRUE(matches(belief.CovarianceGradient(point, other),
                        [&](const Matrix& at) { return belief.Covariance(at, other)(0, 0); }));
    const auto path = belief.Sample(rng);
    Vector slope;
    path->ValueAndGradient(point, slope);
    EXPECT_TRUE(matches(slope, [&](const Matrix& at) { return path->Values(PointSet(at))[0]; }));
  }
}

class AdaptiveModelTest : public ::testing::Test {
 protected:
  gp::FittedModel Fit(const Vector& values, const gp::FitRequest& request = {}) const {
    return MakeAdaptiveModel(2)->Fit(points, values, request);
  }
  static Vector Wave(const Matrix& at) {
    return (4 * at.col(0)).array().sin() + (3 * at.col(1)).array().cos();
  }
  static double BendOf(const gp::FittedModel& fitted) {
    const auto* warped = dynamic_cast<const WarpedPosterior*>(fitted.posterior.get());
    return warped != nullptr ? warped->warp().bend : 0;
  }

  Rng rng{3};
  const Matrix points = SobolPoints(40, 2, rng);
  const Vector skewed = Wave(points).array().exp();
};

// The logarithm that undoes the exponential has a slope that falls by the ratio of the extreme values.
TEST_F(AdaptiveModelTest, FindsTheWarpThatMadeTheValuesAndPredictsInTheirUnits) {
  EXPECT_EQ(BendOf(Fit(Wave(points))), 0);
  const gp::FittedModel fitted = Fit(skewed);
  EXPECT_NEAR(BendOf(fitted), -std::log(skewed.maxCoeff() / skewed.minCoeff()), 0.75);
  const Matrix others = 0.1 + 0.8 * UniformMatrix(20, 2, rng).array();
  EXPECT_TRUE(Near(fitted.posterior->Mean(others), Vector(Wave(others).array().exp()), 0.01));
}

TEST_F(AdaptiveModelTest, LeavesDeclaredNoiseUnwarpedAndIgnoresADamagedWarmStart) {
  const gp::FittedModel fitted = Fit(skewed);
  const gp::FittedModel noisy = Fit(skewed, {.noise_variance = 1e-4, .warm_start = fitted.warm_start});
  EXPECT_EQ(BendOf(noisy), 0);
  EXPECT_NEAR(noisy.posterior->noise_variance(), 1e-4, 1e-10);
  for (const double junk : {std::nan(""), 1e300}) {
    EXPECT_EQ(Fit(skewed, {.warm_start = std::vector(fitted.warm_start.size(), junk)}).warm_start,
              fitted.warm_start);
  }
}

}  // namespace
}  // namespace sonde::bljes
