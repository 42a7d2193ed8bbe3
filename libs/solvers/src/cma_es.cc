#include "sonde/solvers/internal/cma_es.h"

#include <algorithm>

#include "sonde/core/errors.h"
#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/internal/statistics.h"

namespace sonde::solvers {
namespace {

Index DefaultPopulation(const Box& box) {
  return 4 + static_cast<Index>(3 * std::log(std::max(1.0, static_cast<double>(box.dimension()))));
}

}  // namespace

SearchDistribution::SearchDistribution(Index dimension)
    : mean(Vector::Zero(dimension)),
      covariance(Matrix::Identity(dimension, dimension)),
      factor(covariance),
      path(mean) {}

void SearchDistribution::SetToMarginal(const SearchDistribution& joint) {
  const Index n = mean.size();
  mean = joint.mean.tail(n);
  step_size = 1;
  covariance = joint.step_size * joint.step_size * joint.covariance.bottomRightCorner(n, n);
  path = joint.step_size * joint.path.tail(n);
  Factorize();
}

void SearchDistribution::Factorize() {
  constexpr double kMaxAxisRatio = 1e7;
  double longest = std::sqrt(covariance.diagonal().maxCoeff());
  if (longest > 0 && step_size > kMaxAxisRatio * longest) {
    const double transfer = step_size / longest;
    step_size /= transfer;
    covariance *= transfer * transfer;
    path *= transfer;
    longest *= transfer;
  }
  const double shortest = std::max(longest / kMaxAxisRatio, 1e-150);
  for (double lift = shortest * shortest; std::isfinite(lift); lift *= 10) {
    factor = covariance;
    if (CholeskyInPlace(factor) && factor.diagonal().minCoeff() >= shortest) {
      factor.triangularView<Eigen::StrictlyUpper>().setZero();
      return;
    }
    covariance.diagonal().array() += lift;
  }
  throw NumericalError("the covariance of CMA-ES is no longer finite");
}

CmaEs::Rates::Rates(Index dimension, Index population) : weights(population / 2) {
  const auto n = static_cast<double>(dimension);
  const auto mu = static_cast<double>(weights.size());
  weights = std::log(mu + 0.5) - Eigen::ArrayXd::LinSpaced(weights.size(), 1, mu).log();
  weights /= weights.sum();
  mu_eff = 1 / weights.squaredNorm();
  c_c = (4 + mu_eff / n) / (n + 4 + 2 * mu_eff / n);
  c_sigma = (mu_eff + 2) / (n + mu_eff + 5);
  d_sigma = 1 + c_sigma + 2 * std::max(0.0, std::sqrt((mu_eff - 1) / (n + 1)) - 1);
  c_1 = 2 / ((n + 1.3) * (n + 1.3) + mu_eff);
  c_mu = std::min(1 - c_1, 2 * (mu_eff - 2 + 1 / mu_eff) / ((n + 2) * (n + 2) + mu_eff));
  expected_length = std::sqrt(n) * (1 - 1 / (4 * n) + 1 / (21 * n * n));
  max_length = std::sqrt(n) + 2 * n / (n + 2);
  factor_lifetime = dimension <= 20 ? 1 : static_cast<Index>(1 / (2 * n * (c_1 + c_mu)));
}

CmaEs::CmaEs(const Box& box, Rng& rng)
    : Evolution(box, DefaultPopulation(box), DefaultPopulation(box)),
      rates_(box.dimension(), size()),
      distribution_(box.dimension()),
      whitened_path_(Vector::Zero(box.dimension())),
      ranking_(size()),
      normals_(box.dimension(), size()),
      samples_(box.dimension(), size()),
      steps_(rates_.weights.size() + 1, box.dimension()),
      whitened_steps_(rates_.weights.size(), box.dimension()),
      shift_(box.dimension()) {
  solvers::DrawUniformly(box, distribution_.mean, rng);
  const Vector ranges = box.upper - box.lower;
  distribution_.step_size = 0.3 * Median({ranges.begin(), ranges.end()});
}

void CmaEs::RestartFrom(const SearchDistribution& start) {
  Restart();
  distribution_ = start;
  whitened_path_.setZero();
  factor_age_ = 0;
}

void CmaEs::Breed(Slots children, Rng& rng) {
  if (factor_age_ >= rates_.factor_lifetime) {
    distribution_.Factorize();
    factor_age_ = 0;
  }
  for (Index i = 0; i < normals_.size(); ++i) normals_(i) = rng.Normal();
  Multiply(distribution_.factor, normals_, samples_, distribution_.step_size);
  const Vector& mean = distribution_.mean;
  for (Index k = 0; k < std::ssize(children); ++k) {
    auto child = point(children[k]);
    for (Index i = 0; i < mean.size(); ++i) {
      const double x = mean[i] + samples_(i, k);
      const double inside = std::min(std::max(x, box().lower[i]), box().upper[i]);
      child[i] = x == inside ? x : (mean[i] + inside) / 2;
    }
  }
}

void CmaEs::Learn(Slots generation) {
  std::ranges::copy(generation, ranking_.begin());
  Rank(ranking_);
  auto& [mean, sigma, covariance, factor, path] = distribution_;
  const Rates& r = rates_;
  const Index mu = r.weights.size();

  for (Index k = 0; k < mu; ++k) steps_.row(k) = (point(ranking_[k]) - mean) * (1 / sigma);
  whitened_steps_ = steps_.topRows(mu);
  SolveRowsInPlace(factor, whitened_steps_);

  const double sigma_gain = std::sqrt(r.c_sigma * (2 - r.c_sigma) * r.mu_eff);
  whitened_path_ *= 1 - r.c_sigma;
  shift_.setZero();
  for (Index k = 0; k < mu; ++k) {
    const double length = whitened_steps_.row(k).norm();
    const double shortening = length > r.max_length ? r.max_length / length : 1;
    whitened_path_ += sigma_gain * r.weights[k] * shortening * whitened_steps_.row(k);
    shift_ += r.weights[k] * shortening * steps_.row(k);
    steps_.row(k) *= std::sqrt(r.c_mu * r.weights[k]) * shortening;
  }
  mean += sigma * shift_;
  box().Clip(mean);  // Only rounding can take it outside.
  path = (1 - r.c_c) * path + std::sqrt(r.c_c * (2 - r.c_c) * r.mu_eff) * shift_;

  // The rank-one and the rank-μ update in one product.
  steps_.row(mu) = std::sqrt(r.c_1) * path;
  MultiplyTransposeBy(steps_, steps_, covariance, 1, 1 - r.c_1 - r.c_mu);
  ++factor_age_;

  const double growth = r.c_sigma / r.d_sigma * (whitened_path_.norm() / r.expected_length - 1);
  sigma = std::max(sigma * std::exp(std::min(growth, 1.0)), 1e-150);
}

}  // namespace sonde::solvers
