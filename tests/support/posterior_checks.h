#pragma once

#include <gtest/gtest.h>

#include "sonde/gp/internal/joint.h"
#include "support/numerics.h"

// What holds for the posterior of any surrogate.
namespace sonde::testing {

inline void ExpectGradientsMatchDifferences(const gp::Posterior& posterior, const Matrix& points) {
  const Vector x = points.row(0);
  const Matrix others = points.bottomRows(points.rows() - 1);
  const auto expect_gradient = [&](const Vector& gradient,
                                   const std::function<double(const Matrix&)>& value) {
    EXPECT_TRUE(
        Near(gradient, CentralDifferences([&](const Vector& at) { return value(at.transpose()); }, x), 1e-5));
  };
  const gp::MarginalWithGradient marginal = posterior.PredictWithGradient(x);
  EXPECT_TRUE(Near(marginal.mean, posterior.Mean(points)[0], 1e-9));
  EXPECT_TRUE(Near(marginal.variance, posterior.Predict(points).variance[0], 1e-9));
  expect_gradient(marginal.mean_gradient, [&](const Matrix& at) { return posterior.Mean(at)[0]; });
  Vector slopes;
  EXPECT_TRUE(Near(gp::MeanAndGradient(posterior, x, slopes), marginal.mean, 1e-12));
  EXPECT_TRUE(Near(slopes, marginal.mean_gradient, 1e-12));
  expect_gradient(marginal.variance_gradient,
                  [&](const Matrix& at) { return posterior.Predict(at).variance[0]; });
  for (Index j = 0; j < others.rows(); ++j) {
    expect_gradient(posterior.CovarianceGradient(x, others).col(j),
                    [&](const Matrix& at) { return posterior.Covariance(at, others)(0, j); });
  }
  Rng rng(1);
  const auto path = posterior.Sample(rng);
  Vector gradient;
  EXPECT_TRUE(Near(path->ValueAndGradient(x, gradient), path->Values(PointSet(points))[0], 1e-9));
  expect_gradient(gradient, [&](const Matrix& at) { return path->Values(PointSet(at))[0]; });
}

// Each moment has to be within 4.5 of its own standard errors. `draws` has an independent draw a column.
inline void ExpectPosteriorMoments(const gp::Posterior& posterior, const Matrix& points,
                                   const Matrix& draws) {
  const auto expect_mean = [](const Eigen::ArrayXd& terms, double expected) {
    const double error =
        std::sqrt((terms - terms.mean()).square().mean() / static_cast<double>(terms.size()));
    EXPECT_NEAR(terms.mean(), expected, 4.5 * error);
  };
  const Matrix centered = draws.colwise() - posterior.Mean(points);
  const Matrix covariance = posterior.Covariance(points, points);
  for (Index i = 0; i < points.rows(); ++i) {
    expect_mean(centered.row(i), 0);
    for (Index j = 0; j <= i; ++j)
      expect_mean(centered.row(i).cwiseProduct(centered.row(j)), covariance(i, j));
  }
}

// Conditioning on one observation, against the textbook's rank-one formula.
inline void ExpectConditioningIsBayesRule(const gp::Posterior& posterior, const Matrix& points) {
  const Matrix covariance = posterior.Covariance(points, points);
  const Vector mean = posterior.Mean(points);
  const Vector gain = covariance.col(0) / (covariance(0, 0) + posterior.noise_variance());
  const auto conditioned = posterior.Condition(points.topRows(1), Vector::Constant(1, mean[0] + 2));
  EXPECT_TRUE(Near(conditioned->Mean(points), mean + 2 * gain, 1e-8));
  EXPECT_TRUE(
      Near(conditioned->Covariance(points, points), covariance - gain.lazyProduct(covariance.row(0)), 1e-8));
}

}  // namespace sonde::testing
