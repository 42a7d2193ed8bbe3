#include "sonde/neural/deep_kernel.h"

#include <numbers>

#include "feature_posterior.h"
#include "sonde/core/internal/vector_math.h"
#include "sonde/core/sampling.h"
#include "support/errors.h"
#include "support/posterior_checks.h"

namespace sonde::neural {
namespace {

using testing::Near;

class Features : public ::testing::Test {
 protected:
  Features() { network.parameters.tail(kScalarCount) += Vector{{0.3, 2, -0.5, 0.4}}; }

  std::unique_ptr<gp::Posterior> Posterior(Index n) const {
    return FeaturePosterior(std::make_shared<Network>(network), network.learned_noise(),
                            {.offset = 2, .scale = 3})
        .Condition(points.topRows(n), 2 + 3 * values.head(n).array());
  }

  // The linear kernel between points, which the weight-space form never builds.
  Matrix Kernel(const Matrix& a, const Matrix& b) const {
    return network.weight_variance() * network.Features(a).lazyProduct(network.Features(b).transpose());
  }

  Matrix DataFactor() const {
    Matrix factor(30, 30);
    CholeskyWithJitter(Kernel(points, points) + network.learned_noise() * Matrix::Identity(30, 30), factor);
    return factor;
  }

  Rng rng{1};
  Network network = Network::Random({5, 9, 7, 4}, rng);
  Matrix points = 3 * NormalMatrix(30, 5, rng);
  Vector values = NormalMatrix(30, 1, rng);
  Matrix probes = 3 * NormalMatrix(3, 5, rng);
};

TEST_F(Features, ThePosteriorIsThatOfTheLinearKernel) {
  const double mean = network.scalar(kConstantMean);
  Matrix whitened = Kernel(probes, points);
  SolveRowsInPlace(DataFactor(), whitened);
  const Vector expected =
      mean + whitened.lazyProduct(SolveLower(DataFactor(), values.array() - mean)).array();
  EXPECT_TRUE(Near(Posterior(30)->Mean(probes), Vector(2 + 3 * expected.array()), 1e-10));
  EXPECT_TRUE(Near(Posterior(30)->Covariance(probes, probes),
                   9 * (Kernel(probes, probes) - whitened.lazyProduct(whitened.transpose())), 1e-10));
}

TEST_F(Features, ThePosteriorKeepsEveryPromiseOfOne) {
  const auto posterior = Posterior(30);
  testing::ExpectGradientsMatchDifferences(*posterior, probes);
  testing::ExpectConditioningIsBayesRule(*posterior, probes);
  testing::ExpectPosteriorMoments(*posterior, probes, posterior->SampleValues(PointSet(probes), 20000, rng));
  const gp::Marginals expected = Posterior(29)->Predict(points.bottomRows(1));
  EXPECT_NEAR(posterior->LeaveOneOut().mean[29], expected.mean[0], 1e-10);
  EXPECT_NEAR(posterior->LeaveOneOut().variance[29], expected.variance[0], 1e-10);
}

TEST_F(Features, TheWeightSpaceLossAndItsGradientAreThoseOfTheFullMatrix) {
  if (Unavailable()) GTEST_SKIP() << *Unavailable();
  const Vector parameters = network.parameters;
  Vector gradient(parameters.size());
  const double loss = LoadBackend().deep_kernel_loss({network.widths, Entries(points), Entries(values)},
                                                     Entries(parameters), Entries(gradient));
  const auto full_matrix_loss = [&](const Vector& at) {
    network.parameters = at;
    const Matrix factor = DataFactor();
    const double misfit = SolveLower(factor, values.array() - network.scalar(kConstantMean)).squaredNorm();
    return (misfit / 2 + factor.diagonal().array().log().sum()) / 30 + std::log(2 * std::numbers::pi) / 2;
  };
  EXPECT_TRUE(Near(loss, full_matrix_loss(parameters), 1e-11));
  EXPECT_TRUE(Near(gradient, testing::CentralDifferences(full_matrix_loss, parameters), 1e-6));
}

TEST(DeepKernel, LearnsAnInteractionAndGoesOnFromItsWarmStart) {
  if (Unavailable()) GTEST_SKIP() << *Unavailable();
  Rng rng(2);
  const Matrix points = UniformMatrix(400, 3, rng);
  const Vector truth = 100 + 40 * (points.col(0).array() - 0.5) * (points.col(1).array() - 0.5);
  const auto fit = [&](Index n, int steps, const std::vector<double>& warm_start) {
    return MakeDeepKernel({.layers = {16, 16, 4}, .steps = steps, .warm_steps = 0, .retained = 1})
        ->Fit(points.topRows(n), truth.head(n), {.warm_start = warm_start});
  };
  const auto error = [&](const gp::FittedModel& fitted) {
    return std::sqrt((fitted.posterior->Mean(points) - truth).tail(200).squaredNorm() / 200);
  };
  const gp::FittedModel trained = fit(150, 200, {});
  EXPECT_GT(error(fit(150, 0, {})), 2);  // The truth's deviation is 3.3.
  EXPECT_LT(error(trained), 0.5);
  EXPECT_LT(error(fit(200, 0, trained.warm_start)), 0.5);
  EXPECT_EQ(fit(150, 200, {1, 2, 3}).warm_start, trained.warm_start);
}

TEST(DeepKernel, BadOptionsAreRefused) {
  if (Unavailable()) {
    EXPECT_REFUSED(MakeDeepKernel(), "libtorch-dev");
    return;
  }
  EXPECT_REFUSED(MakeDeepKernel({.layers = {4, 0}}), "got [4, 0]");
  EXPECT_REFUSED(MakeDeepKernel({.retained = 2}), "retained must be in [0, 1]");
}

}  // namespace
}  // namespace sonde::neural
