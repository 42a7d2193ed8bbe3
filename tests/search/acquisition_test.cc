#include "sonde/search/internal/acquisition.h"

#include "sonde/core/internal/normal.h"
#include "sonde/core/sampling.h"
#include "support/gp_cases.h"
#include "support/numerics.h"

namespace sonde::search {
namespace {

using nlohmann::json;
using testing::Near;
using testing::ToMatrix;
using testing::ToVector;

Matrix Gradients(const Function& function, const Matrix& points) {
  Matrix gradients(points.rows(), points.cols());
  for (Index i = 0; i < points.rows(); ++i) {
    Vector gradient;
    function.ValueAndGradient(points.row(i), gradient);
    gradients.row(i) = gradient;
  }
  return gradients;
}

TEST(AcquisitionReference, AnalyticCriteria) {
  testing::ForEachGpCase("fixed", [](const json& golden) {
    const auto model = std::make_shared<gp::GaussianProcess>(testing::ToProcess(golden));
    const PointSet points(ToMatrix(golden["X_test"]));
    const double best = golden["best_f"];
    const Acquisition log_ei({{model, LogExpectedImprovement(best)}});
    const Acquisition ei({{model, LogExpectedImprovement(best)}}, true);
    const Acquisition pi({{model, LogProbabilityWithin(best, HUGE_VAL)}}, true);
    const Acquisition ucb({{model, UpperConfidenceBound(golden["ucb_beta"])}});
    EXPECT_TRUE(Near(log_ei.Values(points), ToVector(golden["log_ei"]), 1e-6));
    EXPECT_TRUE(Near(ei.Values(points), ToVector(golden["ei"]), 1e-8));
    EXPECT_TRUE(Near(pi.Values(points), ToVector(golden["pi"]), 1e-8));
    EXPECT_TRUE(Near(ucb.Values(points), ToVector(golden["ucb"]), 1e-8));
    EXPECT_TRUE(Near(Gradients(log_ei, points.points()), ToMatrix(golden["log_ei_gradient_x"]), 1e-6));
    EXPECT_TRUE(Near(Gradients(ucb, points.points()), ToMatrix(golden["ucb_gradient_x"]), 1e-6));
    for (const json& tail : golden["log_ei_tail"]) {
      const Acquisition deep({{model, LogExpectedImprovement(tail["best_f"])}});
      EXPECT_TRUE(Near(deep.Values(points), ToVector(tail["log_ei"]), 1e-6));
    }
  });
}

TEST(AcquisitionReference, BatchImprovement) {
  testing::ForEachGpCase("fixed", [](const json& golden) {
    const auto model = std::make_shared<gp::GaussianProcess>(testing::ToProcess(golden));
    for (const json& batch : golden["qei"]) {
      const BatchImprovement improvement(model, batch["best_f"], ToMatrix(batch["base_samples"]));
      const Vector point = ToMatrix(batch["X"]).transpose().reshaped();
      Vector gradient;
      EXPECT_TRUE(Near(improvement.ValueAndGradient(point, gradient), batch["value"].get<double>(), 1e-8));
      EXPECT_TRUE(
          Near(improvement.Values(PointSet(point.transpose()))[0], batch["value"].get<double>(), 1e-8));
      EXPECT_TRUE(Near(gradient, ToMatrix(batch["gradient_x"]).transpose().reshaped(), 1e-6));
    }
  });
}

TEST(Acquisition, WithARivalItIsTheGainFromChoosingAgainAfterFourReadings) {
  Rng rng(2);
  const Matrix data = UniformMatrix(12, 2, rng);
  const auto model = std::make_shared<gp::GaussianProcess>(
      data, Vector(data.rowwise().sum()),
      gp::Hyperparameters{.length_scales = Vector{{0.4, 0.6}}, .noise_variance = 0.5});
  Index best = 0;
  const double bar = model->Mean(data).maxCoeff(&best);
  const Acquisition gain({{model, LogExpectedImprovement(bar), Vector(data.row(best))}}, true);
  const Matrix points = UniformMatrix(3, 2, rng);
  for (const Matrix point : points.rowwise()) {
    const auto [mean, variance] = model->Predict(point);
    constexpr int kNodes = 4000;
    double sum = 0;
    for (int node = 0; node < kNodes; ++node) {
      const double average =
          mean[0] + std::sqrt(variance[0] + 0.5 / 4) * NormalQuantile((node + 0.5) / kNodes);
      const auto after = model->Condition(point.replicate(4, 1), Vector::Constant(4, average));
      sum += std::max(0.0, after->Mean(point)[0] - after->Mean(data.row(best))[0]);
    }
    EXPECT_NEAR(gain.Values(PointSet(point))[0], sum / kNodes, 1e-4);
    const auto value = [&](const Vector& x) { return gain.Values(PointSet(x.transpose()))[0]; };
    EXPECT_TRUE(Near(Gradients(gain, point).transpose(),
                     testing::CentralDifferences(value, point.transpose()), 1e-7));
  }
}

TEST(Acquisition, ProbabilityOfAnIntervalAndItsSlopes) {
  for (const auto& [lower, upper] :
       {std::pair{-1.0, 0.5}, {-HUGE_VAL, 0.5}, {0.2, HUGE_VAL}, {0.1, 0.1001}}) {
    const Criterion criterion = LogProbabilityWithin(lower, upper);
    EXPECT_NEAR(std::exp(criterion(0.3, 0.7).value),
                NormalCdf((upper - 0.3) / 0.7) - NormalCdf((lower - 0.3) / 0.7), 1e-14);
    for (const double mean : {-60.0, -0.4, 0.3, 2.0, 60.0}) {
      const Score score = criterion(mean, 0.7);
      const auto value = [&](const Vector& x) { return criterion(x[0], x[1]).value; };
      EXPECT_TRUE(Near(Vector{{score.by_mean, score.by_deviation}},
                       testing::CentralDifferences(value, Vector{{mean, 0.7}}, 1e-4), 1e-5));
    }
  }
}

}  // namespace
}  // namespace sonde::search
