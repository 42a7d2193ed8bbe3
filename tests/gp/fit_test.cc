#include "sonde/gp/fit.h"

#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/sampling.h"
#include "sonde/gp/internal/likelihood.h"
#include "support/errors.h"
#include "support/numerics.h"

namespace sonde::gp {
namespace {

struct Data {
  Data(Index n, Index dimension, double noise, Rng rng)
      : points(UniformMatrix(n, dimension, rng)),
        values((6 * points.col(0)).array().sin() + noise * NormalMatrix(n, 1, rng).array()) {}

  Matrix points;
  Vector values;
};

// Against ½ (∂ᵢK a)ᵀ K⁻¹ (∂ⱼK a), with each ∂K by differences of the prior's covariances.
TEST(Likelihood, ItsInformationIsTheDefinition) {
  const Data data(270, 2, 0.1, Rng(4));
  const auto covariance = [&](const Vector& logs) -> Matrix {
    const Hyperparameters h = {logs.head(2).array().exp(), std::exp(logs[2])};
    return GaussianProcess(Matrix(), Vector(), h).Covariance(data.points, data.points) +
           std::exp(logs[3]) * Matrix::Identity(270, 270);
  };
  const Vector logs{{-1, 0.3, 0.2, -3}};
  Matrix factor(270, 270);
  CholeskyWithJitter(covariance(logs), factor);
  const Vector weights = SolveCholesky(factor, data.values);
  Matrix whitened(270, 4);
  for (Index j = 0; j < 4; ++j) {
    const Vector step = 1e-5 * Vector::Unit(4, j);
    whitened.col(j) =
        SolveLower(factor, (covariance(logs + step) - covariance(logs - step)).lazyProduct(weights) / 2e-5);
  }
  const Hyperparameters at = {logs.head(2).array().exp(), std::exp(logs[2]), std::exp(logs[3])};
  EXPECT_TRUE(testing::Near(
      Likelihood(Kernel::kMatern52, data.points, data.values).Evaluate(at, false, true).information,
      whitened.transpose().lazyProduct(whitened) / 2, 1e-5));
}

TEST(Fit, OfManyObservationsEndsAtAMaximum) {
  const Data data(640, 3, 0.05, Rng(6));
  const FitSummary fit = FitHyperparameters(data.points, data.values, GammaPreset());
  for (const double factor : {0.97, 1.03}) {
    for (Index j = 0; j < 5; ++j) {
      Hyperparameters moved = fit.hyperparameters;
      (j < 3 ? moved.length_scales[j] : j == 3 ? moved.output_scale : moved.noise_variance) *= factor;
      EXPECT_LT(FitObjective(data.points, data.values, GammaPreset(), moved), fit.objective) << j;
    }
  }
}

TEST(Likelihood, GradientAgreesWithFiniteDifferences) {
  for (const Kernel kernel : {Kernel::kRbf, Kernel::kMatern52}) {
    for (const auto& [n, dimension] : {std::pair{1, 1}, {37, 2}, {90, 10}, {70, 30}}) {
      Data data(n, dimension, 0.1, Rng(n));
      data.points.row(0) = data.points.row(n - 1);
      Likelihood likelihood(kernel, data.points, data.values);
      const auto evaluate = [&](const Vector& x) {
        return likelihood.Evaluate({x.tail(x.size() - 3), x[0], x[1], x[2]});
      };
      Vector x(dimension + 3);
      x << 1.3, 0.05, 0.2, Vector::LinSpaced(dimension, 0.5, 2);
      const Hyperparameters g = evaluate(x).gradient;
      Vector gradient(x.size());
      gradient << g.output_scale, g.noise_variance, g.mean, g.length_scales;
      EXPECT_TRUE(testing::Near(
          gradient, testing::CentralDifferences([&](const Vector& at) { return evaluate(at).value; }, x),
          1e-6));
    }
  }
}

TEST(Fit, RecoversTheNoiseAndTheRelevantInput) {
  const Data data(200, 2, 0.2, Rng(1));
  const FittedModel fitted = MakeSurrogate(LogNormalPreset(2))->Fit(data.points, data.values, {});
  EXPECT_NEAR(std::sqrt(fitted.posterior->noise_variance()), 0.2, 0.03);
  const Vector lengths =
      dynamic_cast<const GaussianProcess&>(*fitted.posterior).hyperparameters().length_scales;
  EXPECT_GT(lengths[1], 10 * lengths[0]);
  EXPECT_FALSE(fitted.remark);
}

TEST(Fit, KnownNoiseIsKeptInTheValuesUnits) {
  const Data data(30, 2, 0.2, Rng(2));
  const FittedModel fitted =
      MakeSurrogate(GammaPreset())->Fit(data.points, 100 * data.values, {.noise_variance = 7});
  EXPECT_NEAR(fitted.posterior->noise_variance(), 7, 1e-9);
}

TEST(Fit, AWarmStartReachesTheSameOptimumSooner) {
  const Data data(101, 2, 0.05, Rng(3));
  const FitSummary before =
      FitHyperparameters(data.points.topRows(100), data.values.head(100), GammaPreset());
  const FitSummary cold = FitHyperparameters(data.points, data.values, GammaPreset());
  const FitSummary warm = FitHyperparameters(data.points, data.values, GammaPreset(), before.hyperparameters);
  EXPECT_NEAR(warm.objective, cold.objective, 1e-6);
  EXPECT_LT(warm.evaluations, cold.evaluations);
}

TEST(Fit, NeitherAnEarlyOptimumNorNonsenseTrapsTheSurrogate) {
  const Data data(60, 1, 0.01, Rng(4));
  const auto surrogate = MakeSurrogate(GammaPreset());
  const double evidence = *surrogate->Fit(data.points, data.values, {}).log_evidence;
  for (const std::vector<double>& warm_start :
       {std::vector<double>{1e-6, 1e-6, 1, 30}, {1, 2}, {std::nan(""), 1, 1, 60}, {-1, 1, 1, 60}}) {
    EXPECT_NEAR(*surrogate->Fit(data.points, data.values, {.warm_start = warm_start}).log_evidence, evidence,
                1e-3);
  }
}

TEST(Fit, ThePosteriorUsesObservationsThatTheFitLeftOut) {
  const Data data(120, 1, 0, Rng(5));
  FitOptions options = GammaPreset();
  options.max_fit_points = 20;
  const auto posterior = MakeSurrogate(options)->Fit(data.points, data.values, {}).posterior;
  EXPECT_LE(posterior->Predict(data.points).variance.maxCoeff(), posterior->noise_variance());
}

TEST(Fit, BadOptionsAreRefusedByName) {
  const Data data(5, 1, 0, Rng(6));
  EXPECT_REFUSED(FitHyperparameters(data.points, data.values, {.output_scale = {.lower = -1}}),
                 "output_scale");
  EXPECT_REFUSED(
      FitHyperparameters(data.points, data.values, {.length_scale = {.prior = Prior::Gamma(0, 1)}}),
      "length_scale: (0, 1) is not a valid prior");
  EXPECT_REFUSED(FitHyperparameters(Matrix(0, 1), Vector(), {}), "at least one observation");
}

}  // namespace
}  // namespace sonde::gp
