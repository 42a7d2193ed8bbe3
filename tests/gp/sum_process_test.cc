#include "sonde/gp/internal/sum_process.h"

#include <numbers>

#include <Eigen/LU>

#include "sonde/core/sampling.h"
#include "sonde/gp/internal/adaptive.h"
#include "sonde/gp/internal/ensemble.h"
#include "support/posterior_checks.h"

namespace sonde::gp {
namespace {

using testing::Near;

FitOptions Priors() {
  return {.model = {.kernel = Kernel::kMatern52},
          .length_scale = {.start = 0.3, .prior = Prior::LogNormal(0, 1), .lower = 0.005, .upper = 1e3},
          .output_scale = {.start = 1, .prior = Prior::Gamma(2, 0.15)},
          .noise_variance = {.start = 0.01, .prior = Prior::Gamma(1, 1)},
          .tolerance = 1e-12};
}

// A sum with all three terms in two inputs, beside the same written out from the textbook.
class SumProcess : public ::testing::Test {
 protected:
  static double Matern(double distance) {
    const double r = std::sqrt(5) * distance;
    return (1 + r + r * r / 3) * std::exp(-r);
  }

  static Matrix Kernel(const Vector& logs, const Matrix& a, const Matrix& b) {
    const Vector h = logs.array().exp();
    return Matrix::NullaryExpr(a.rows(), b.rows(), [&](Index i, Index j) {
      const Vector d = (a.row(i) - b.row(j)).cwiseAbs();
      return h[2] * Matern(std::hypot(d[0] / h[0], d[1] / h[1])) +
             h[6] * (Matern(d[0] / h[4]) + Matern(d[1] / h[5])) / 2 +
             h[7] * std::pow(1 + a.row(i).dot(b.row(j)), 2);
    });
  }

  Matrix Precision(const Vector& logs) const {
    return (Kernel(logs, points, points) + Matrix((std::exp(logs[3]) * factors).asDiagonal())).inverse();
  }

  double BestMean(const Matrix& precision) const { return (precision * values).sum() / precision.sum(); }

  // Up to a constant.
  double LogPosterior(const Vector& logs) const {
    const Matrix precision = Precision(logs);
    const Vector residuals = values.array() - BestMean(precision);
    const auto log_normal = [&](Index i, double center) {
      return -logs[i] - std::pow(logs[i] - center, 2) / 2;
    };
    return -residuals.dot(precision * residuals) / 2 + std::log(precision.determinant()) / 2 +
           log_normal(0, 0) + log_normal(1, 0) + log_normal(4, std::log(0.2) + 1) +
           log_normal(5, std::log(0.2) + 1) - 0.15 * (std::exp(logs[2]) + std::exp(logs[6])) -
           std::exp(logs[3]);
  }

  Rng rng{5};
  const Matrix points = SobolPoints(30, 2, rng);
  const Matrix others = UniformMatrix(4, 2, rng);
  const Vector factors = 0.5 + UniformMatrix(30, 1, rng).array();
  const Vector values = (9 * points.col(0)).array().sin() + (7 * points.rowwise().prod()).array().sin() +
                        4 * points.col(1).array().square() + 0.1 * NormalMatrix(30, 1, rng).array();
  const SumOptions options = {.fit = Priors(), .has_additive_term = true, .has_quadratic_trend = true};
  const SumFit given = {
      {points, values, factors}, options, Vector{{-1, -0.5, -0.3, -4, -2, -1.2, 0.2, -0.6}}};
};

TEST_F(SumProcess, PredictsAsTheTextbookDoes) {
  const auto process = given.MakeProcess();
  const Matrix precision = Precision(given.logs);
  const Matrix cross = Kernel(given.logs, others, points);
  const double mean = BestMean(precision);
  const Vector weights = precision * Vector(values.array() - mean);
  const Matrix covariance = Kernel(given.logs, others, others) - cross * precision * cross.transpose();
  EXPECT_TRUE(Near(process->Predict(others).mean, (cross * weights).array() + mean, 1e-9));
  EXPECT_TRUE(Near(process->Predict(others).variance, covariance.diagonal(), 1e-9));
  EXPECT_TRUE(Near(process->Covariance(others, others), covariance, 1e-9));
  EXPECT_TRUE(Near(process->LeaveOneOut().mean, values - weights.cwiseQuotient(precision.diagonal()), 1e-9));
}

TEST_F(SumProcess, KeepsThePromisesOfEveryPosterior) {
  const auto process = given.MakeProcess();
  testing::ExpectGradientsMatchDifferences(*process, others);
  testing::ExpectConditioningIsBayesRule(*process, others);
  Matrix paths(others.rows(), 1000);
  Matrix draws = paths;
  for (Index j = 0; j < paths.cols(); ++j) {
    paths.col(j) = process->Sample(rng)->Values(PointSet(others));
    draws.col(j) = process->SampleValues(PointSet(others), 2, rng).col(1);
  }
  testing::ExpectPosteriorMoments(*process, others, paths);
  testing::ExpectPosteriorMoments(*process, others, draws);
  EXPECT_LT(ConditionExactly(*process, others, Vector::Zero(4))->Predict(others).variance.maxCoeff(), 1e-7);
}

TEST_F(SumProcess, TheFitEndsWhereTheTextbookPosteriorIsLevel) {
  const SumFit fit = FitSum(given.observations, options);
  const auto slopes = [&](const Vector& logs) {
    return testing::CentralDifferences([&](const Vector& at) { return LogPosterior(at); }, logs, 1e-4).norm();
  };
  EXPECT_LT(slopes(fit.logs), 0.01);
  EXPECT_GT(slopes(given.logs), 1);
}

TEST_F(SumProcess, TheTrendExtrapolatesAQuadratic) {
  const auto valley = [](const Matrix& at) -> Vector {
    return 3 * (at.col(0) - at.col(1)).array().square() + at.col(0).array();
  };
  const Matrix far = 2 + others.array();
  const SumFit fit = FitSum({points, valley(points)}, {.fit = Priors(), .has_quadratic_trend = true});
  EXPECT_TRUE(Near(fit.MakeProcess()->Mean(far), valley(far), 0.01));
}

class Refining : public ::testing::Test {
 protected:
  using Truth = std::function<Vector(const Matrix&)>;

  // The refined model's error as a share of the plain one's.
  double RelativeError(const Truth& truth) const {
    const AdaptiveFit plain = FitAdaptively(points, truth(points), options);
    const RefinedFit refined = Refine(points, truth(points), options, plain).fit.value();
    const auto error = [&](const Posterior& process, const Warp& warp) {
      return (process.Mean(others).unaryExpr([&](double z) { return warp.Value(z); }) - truth(others)).norm();
    };
    return error(*refined.process, refined.warp) / error(*plain.process, plain.warp);
  }

  static Vector Ripples(const Matrix& at) { return (12 * at.array()).sin().exp().rowwise().sum(); }
  static Vector Swell(const Matrix& at) { return (2 * at.rowwise().sum()).array().sin(); }

  Rng rng{6};
  const AdaptiveOptions options = {.fit = Priors()};
  const Matrix points = SobolPoints(64, 3, rng);
  const Matrix others = UniformMatrix(300, 3, rng);
};

TEST_F(Refining, FindsSeparateEffectsAndSmoothnessButLeavesAKinkAlone) {
  EXPECT_LT(RelativeError(Ripples), 0.1);
  EXPECT_LT(RelativeError(Swell), 0.5);
  const Vector kink = (points.col(0) - points.col(1) + points.col(2) / 2).cwiseAbs();
  EXPECT_FALSE(Refine(points, kink, options, FitAdaptively(points, kink, options)).fit);
}

TEST_F(Refining, HasIntervalsThatCoverTheTruth) {
  for (const Truth& truth : {Truth(Ripples), Truth(Swell)}) {
    const RefinedFit fit =
        Refine(points, truth(points), options, FitAdaptively(points, truth(points), options)).fit.value();
    const auto [mean, variance] = Ensemble(fit).Predict(others);
    const Vector errors =
        truth(others).unaryExpr([&](double value) { return fit.warp.Latent(value); }) - mean;
    EXPECT_GT((errors.array().abs() < 1.96 * variance.array().sqrt()).count(), 0.9 * 300);
  }
}

TEST_F(Refining, LeavesSuspectsOutAndSurvivesADamagedWarmStart) {
  Vector values = 10 + Swell(points).array();
  values[9] *= 10;
  const AdaptiveFit plain = FitAdaptively(points, values, options);
  const std::size_t size = Refine(points, values, options, plain).warm_start.size();
  for (const double junk : {std::nan(""), 1e300, -1.0}) {
    const RefinedFit fit = Refine(points, values, options, plain, std::vector(size, junk)).fit.value();
    EXPECT_NEAR(fit.warp.Value(fit.process->Mean(points.row(9))[0]), values[9] / 10, 0.05) << junk;
  }
}

}  // namespace
}  // namespace sonde::gp
