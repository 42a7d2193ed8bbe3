#include "sonde/gp/internal/adaptive.h"

#include <gmock/gmock.h>

#include "sonde/core/internal/normal.h"
#include "sonde/core/sampling.h"
#include "sonde/gp/internal/classifier.h"
#include "sonde/gp/internal/ensemble.h"
#include "support/numerics.h"

namespace sonde::gp {
namespace {

using ::testing::ElementsAre;
using ::testing::IsEmpty;
using testing::Near;

class Adaptive : public ::testing::Test {
 protected:
  static Vector Wave(const Matrix& at) {
    return (4 * at.col(0)).array().sin() + (3 * at.col(1)).array().cos();
  }
  static FitOptions Priors() {
    FitOptions priors = LogNormalPreset(2);
    priors.model.kernel = Kernel::kMatern52;
    priors.output_scale = {.start = 1, .prior = Prior::Gamma(2, 0.15)};
    priors.noise_variance = {.start = 0.01, .prior = Prior::Gamma(1, 1)};
    return priors;
  }
  AdaptiveFit Fit(const Vector& values, const std::vector<double>& warm_start = {}) const {
    return FitAdaptively(points, values, options, warm_start);
  }

  Rng rng{3};
  AdaptiveOptions options = {.fit = Priors()};
  const Matrix points = SobolPoints(40, 2, rng);
  const Matrix others = 0.1 + 0.8 * UniformMatrix(20, 2, rng).array();
  const Vector noise = NormalMatrix(40, 1, rng);
};

TEST_F(Adaptive, UndoesAnExponentialInEitherDirectionAndLeavesAPlainOutputAlone) {
  EXPECT_EQ(Fit(Wave(points)).warp.form(), WarpForm());
  for (const double sign : {1, -1}) {
    const AdaptiveFit fit = Fit(sign * (3 * Wave(points)).array().exp());
    EXPECT_EQ(fit.warp.form().shape, WarpForm::Shape::kLogarithm);
    const Vector logs =
        fit.process->Mean(others).unaryExpr([&](double z) { return std::log(sign * fit.warp.Value(z)); });
    EXPECT_TRUE(Near(logs, 3 * Wave(others), 0.03));
  }
}

TEST_F(Adaptive, IgnoresADamagedWarmStart) {
  const Vector values = Wave(points).array().exp();
  const std::vector<double> cold = Fit(values).warm_start;
  for (const double junk : {std::nan(""), 1e300, -1.0})
    EXPECT_EQ(Fit(values, std::vector(cold.size(), junk)).warm_start, cold);
}

TEST_F(Adaptive, SetsAsideGrossErrorsAndThenPredictsAsWithoutThem) {
  Vector values = 10 + Wave(points).array() + 0.02 * noise.array();
  EXPECT_THAT(Fit(values).suspects, IsEmpty());
  values[7] *= 10;
  values[30] /= 10;
  const AdaptiveFit fit = Fit(values);
  EXPECT_THAT(fit.suspects, ElementsAre(7, 30));
  const Vector predicted =
      fit.process->Mean(others).unaryExpr([&](double z) { return fit.warp.Value(z) - 10; });
  EXPECT_TRUE(Near(predicted, Wave(others), 0.05));
  options.may_set_aside = false;
  EXPECT_THAT(Fit(values).suspects, IsEmpty());
}

TEST_F(Adaptive, TellsNoiseFromAKink) {
  EXPECT_TRUE(ShowsNoise(Fit(Wave(points) + 0.2 * noise)));
  EXPECT_FALSE(ShowsNoise(Fit(Wave(points))));
  EXPECT_FALSE(ShowsNoise(Fit(Wave(points).cwiseAbs())));
}

TEST_F(Adaptive, TheEnsembleKeepsTheMeanAndAddsDoubt) {
  const AdaptiveFit fit = Fit(Wave(points) + 0.2 * noise);
  const Marginals alone = fit.process->Predict(others);
  const Marginals pooled = Ensemble(fit).Predict(others);
  EXPECT_TRUE(Near(pooled.mean, alone.mean, 1e-12));
  EXPECT_TRUE((pooled.variance.array() > alone.variance.array()).all());
}

// A reading with half the noise variance says as much as two equal readings.
TEST_F(Adaptive, ANoiseFactorOfAHalfIsAReplicate) {
  const Hyperparameters h = {Vector{{0.3, 0.5}}, 1.5, 0.2, 0.1};
  const Observations halved = {points, Wave(points), Vector::Constant(40, 0.5)};
  const Observations doubled = {points.replicate(2, 1), Wave(points).replicate(2, 1)};
  const auto [mean, variance] = MakeProcess(halved, h, {}).Predict(others);
  EXPECT_TRUE(Near(mean, MakeProcess(doubled, h, {}).Predict(others).mean, 1e-10));
  EXPECT_TRUE(Near(variance, MakeProcess(doubled, h, {}).Predict(others).variance, 1e-10));
}

TEST_F(Adaptive, EqualNoiseFactorsOnlyRescaleTheFittedNoise) {
  FitOptions flat = Priors();
  flat.noise_variance.prior = {};
  const Vector values = Wave(points) + 0.2 * noise;
  const FitSummary plain = FitHyperparameters(points, values, flat);
  const FitSummary scaled = FitHyperparameters({points, values, Vector::Constant(40, 4)}, flat);
  EXPECT_NEAR(scaled.objective, plain.objective, 1e-6);
  EXPECT_NEAR(4 * scaled.hyperparameters.noise_variance / plain.hyperparameters.noise_variance, 1, 0.01);
}

TEST_F(Adaptive, TheClassifierFindsARegionOfFailuresAndForgivesAChanceOne) {
  std::vector<Index> succeeded;
  std::vector<Index> failed;
  for (Index row = 0; row < points.rows(); ++row) (points(row, 0) > 0.7 ? failed : succeeded).push_back(row);
  Matrix failures = points(failed, Eigen::all);
  failures.row(0) << 0.25, 0.5;
  const auto [mean, variance] = FitViability(points(succeeded, Eigen::all), failures, Priors())
                                    ->Predict(Matrix{{0.9, 0.5}, {0.26, 0.5}});
  EXPECT_LT(NormalCdf(mean[0] / std::sqrt(variance[0])), 0.05);
  EXPECT_GT(NormalCdf(mean[1] / std::sqrt(variance[1])), 0.7);
}

// Γ(172) is beyond a double. A prior so narrow leaves the fit at its mode, (shape - 1) / rate.
TEST_F(Adaptive, AGammaPriorMayHaveAHugeShape) {
  for (const double shape : {172.0, 1e4}) {
    FitOptions narrow = Priors();
    narrow.length_scale.prior = Prior::Gamma(shape, (shape - 1) / 0.7);
    const FitSummary fit = FitHyperparameters(points.topRows(6), Wave(points.topRows(6)), narrow);
    EXPECT_TRUE(fit.succeeded);
    EXPECT_TRUE(Near(fit.hyperparameters.length_scales, Vector::Constant(2, 0.7), 0.03));
  }
}

}  // namespace
}  // namespace sonde::gp
