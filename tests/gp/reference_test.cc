#include "sonde/gp/fit.h"
#include "sonde/gp/internal/likelihood.h"
#include "support/gp_cases.h"
#include "support/numerics.h"

namespace sonde::gp {
namespace {

using nlohmann::json;
using testing::ForEachGpCase;
using testing::Near;
using testing::ToHyperparameters;
using testing::ToMatrix;
using testing::ToVector;

FitOptions ToPreset(const json& golden) {
  if (golden.at("preset") == "lognormal") return LogNormalPreset(std::ssize(golden.at("X").at(0)));
  FitOptions options = GammaPreset();
  if (golden.at("preset") == "gamma_fixed_noise_raw") {
    options.model.standardize = false;
    options.noise_variance = Parameter::Fixed(1e-4);
  }
  return options;
}

TEST(GpReference, LikelihoodAndGradient) {
  ForEachGpCase("fixed", [](const json& golden) {
    Likelihood likelihood(testing::ToKernel(golden), ToMatrix(golden["X"]), ToVector(golden["y"]));
    const auto [value, gradient, mean, information] =
        likelihood.Evaluate(ToHyperparameters(golden["hyperparameters"]));
    const Hyperparameters expected = ToHyperparameters(golden["log_marginal_likelihood_gradient"]);
    EXPECT_TRUE(Near(value, golden["log_marginal_likelihood"].get<double>(), 1e-8));
    EXPECT_TRUE(Near(gradient.length_scales, expected.length_scales, 1e-6));
    EXPECT_TRUE(Near(gradient.output_scale, expected.output_scale, 1e-6));
    EXPECT_TRUE(Near(gradient.noise_variance, expected.noise_variance, 1e-6));
    EXPECT_TRUE(Near(gradient.mean, expected.mean, 1e-6));
  });
}

TEST(GpReference, Posterior) {
  ForEachGpCase("fixed", [](const json& golden) {
    const GaussianProcess model = testing::ToProcess(golden);
    const Matrix points = ToMatrix(golden["X_test"]);
    const Matrix covariance = ToMatrix(golden["posterior_covariance"]);
    EXPECT_TRUE(Near(model.Mean(points), ToVector(golden["posterior_mean"]), 1e-8));
    EXPECT_TRUE(Near(model.Predict(points).mean, ToVector(golden["posterior_mean"]), 1e-8));
    EXPECT_TRUE(Near(model.Predict(points).variance, covariance.diagonal(), 1e-8));
    EXPECT_TRUE(Near(model.Covariance(points, points), covariance, 1e-8));
    EXPECT_TRUE(Near(model.Covariance(points, points.topRows(1)), covariance.col(0), 1e-8));
  });
}

TEST(GpReference, ObjectiveAndPosteriorOfEachPreset) {
  ForEachGpCase("fits", [](const json& golden) {
    const Matrix points = ToMatrix(golden["X"]);
    const Vector values = ToVector(golden["y"]);
    const FitOptions options = ToPreset(golden);
    for (const char* stage : {"initial", "fitted"}) {
      EXPECT_TRUE(
          Near(FitObjective(points, values, options, ToHyperparameters(golden[stage]["hyperparameters"])),
               golden[stage]["objective"].get<double>(), 1e-7));
    }
    const Hyperparameters initial = ToHyperparameters(golden["initial"]["hyperparameters"]);
    EXPECT_NEAR(options.length_scale.start, initial.length_scales[0], 1e-7);
    EXPECT_NEAR(options.output_scale.start, initial.output_scale, 1e-7);
    EXPECT_NEAR(options.noise_variance.start, initial.noise_variance, 1e-7);

    const GaussianProcess model(points, values, ToHyperparameters(golden["fitted"]["hyperparameters"]),
                                options.model);
    const Marginals marginals = model.Predict(ToMatrix(golden["X_test"]));
    EXPECT_TRUE(Near(marginals.mean, ToVector(golden["posterior_mean"]), 1e-7));
    EXPECT_TRUE(Near(marginals.variance, ToVector(golden["posterior_variance"]), 1e-7));
  });
}

TEST(GpReference, FitsReachTheGoldenObjective) {
  ForEachGpCase("fits", [](const json& golden) {
    const Matrix points = ToMatrix(golden["X"]);
    const Vector values = ToVector(golden["y"]);
    const FitSummary fit = FitHyperparameters(points, values, ToPreset(golden));
    EXPECT_GE(fit.objective, golden["fitted"]["objective"].get<double>() - 1e-4);
    EXPECT_NEAR(FitObjective(points, values, ToPreset(golden), fit.hyperparameters), fit.objective, 1e-8);
  });
}

}  // namespace
}  // namespace sonde::gp
