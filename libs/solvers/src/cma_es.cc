#include "sonde/solvers/internal/cma_es.h"

#include <algorithm>

#include "draws.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/pack.h"
#include "sonde/core/internal/statistics.h"
#include "sonde/core/internal/vector_math.h"
#include "sonde/solvers/internal/small_algebra.h"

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
    small::Cholesky(covariance, factor);
    if ((factor.diagonal().array() >= shortest).all()) return;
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
      merged_(num_slots()),
      normals_(box.dimension(), size()),
      samples_(box.dimension(), size()),
      steps_(box.dimension(), rates_.weights.size() + 1),
      whitened_steps_(box.dimension(), rates_.weights.size()),
      moves_(Matrix::Zero(PaddedToPacks(rates_.weights.size()), box.dimension())),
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
  DrawNormals(Entries(normals_), rng);
  small::MultiplyLower(distribution_.factor, normals_, samples_);
  const double sigma = distribution_.step_size;
  const double *mean = distribution_.mean.data(), *lower = box().lower.data(), *upper = box().upper.data();
  for (Index k = 0; k < size(); ++k) {
    // Seeds leave some samples without a child, but WhitenSteps needs them all.
    double* child = k < std::ssize(children) ? point(children[k]).data() : shift_.data();
    double* sample = samples_.col(k).data();
    ForEachPackAndDouble(samples_.rows(), [=]<typename Value>(Index i, Value) {
      const auto at = [i](const double* values) { return LoadFrom<Value>(values + i); };
      const Value centre = at(mean), x = centre + sigma * at(sample),
                  inside = Clamped(x, at(lower), at(upper));
      StoreTo(sample + i, x);
      StoreTo(child + i, x == inside ? x : (centre + inside) / 2);
    });
  }
}

// A parent's whitened step is the normals that it was drawn from, plus the whitened move of a repair or of
// the caller. The factor is triangular, so the coordinates before the first that moved need no solve.
void CmaEs::WhitenSteps(Slots generation) {
  const Index n = samples_.rows(), mu = whitened_steps_.cols();
  const auto column_of = [&](Index k) {
    return std::ranges::find(generation, ranking_[k]) - generation.begin();
  };
  Index first = n;
  for (Index k = 0; k < mu; ++k) {
    const Index column = column_of(k);
    whitened_steps_.col(k) = normals_.col(column);
    auto move = steps_.col(k);
    move = point(ranking_[k]) - samples_.col(column);
    if (move.head(first).cwiseAbs().sum() == 0) continue;
    for (first = 0; move[first] == 0;) ++first;
  }
  const Index rest = n - first;
  if (rest == 0) return;
  moves_.topLeftCorner(mu, rest) = steps_.bottomLeftCorner(rest, mu).transpose();
  small::SolveRows(distribution_.factor.bottomRightCorner(rest, rest), moves_.leftCols(rest));
  whitened_steps_.bottomRows(rest) +=
      moves_.topLeftCorner(mu, rest).transpose() * (1 / distribution_.step_size);
}

void CmaEs::Learn(Slots generation) {
  std::ranges::copy(generation, ranking_.begin());
  Rank(ranking_);
  auto& [mean, sigma, covariance, factor, path] = distribution_;
  const Rates& r = rates_;
  const Index mu = r.weights.size();

  WhitenSteps(generation);

  const double sigma_gain = std::sqrt(r.c_sigma * (2 - r.c_sigma) * r.mu_eff);
  whitened_path_ *= 1 - r.c_sigma;
  shift_.setZero();
  for (Index k = 0; k < mu; ++k) {
    const double length = whitened_steps_.col(k).norm();
    const double shortening = length > r.max_length ? r.max_length / length : 1;
    const double path_weight = sigma_gain * r.weights[k] * shortening,
                 weight = r.weights[k] * shortening / sigma;
    const double scale = std::sqrt(r.c_mu * r.weights[k]) * shortening / sigma;
    const double *parent = point(ranking_[k]).data(), *centre = mean.data(),
                 *whitened = whitened_steps_.col(k).data();
    double *whitened_path = whitened_path_.data(), *shift = shift_.data(), *step = steps_.col(k).data();
    ForEachPackAndDouble(mean.size(), [=]<typename Value>(Index i, Value) {
      const auto at = [i](const double* values) { return LoadFrom<Value>(values + i); };
      const Value offset = at(parent) - at(centre);
      StoreTo(whitened_path + i, at(whitened_path) + path_weight * at(whitened));
      StoreTo(shift + i, at(shift) + weight * offset);
      StoreTo(step + i, scale * offset);
    });
  }
  mean += sigma * shift_;
  box().Clip(mean);  // Only rounding can take it outside.
  path = (1 - r.c_c) * path + std::sqrt(r.c_c * (2 - r.c_c) * r.mu_eff) * shift_;

  // The rank-one and the rank-μ update in one product.
  steps_.col(mu) = std::sqrt(r.c_1) * path;
  small::AddSquare(steps_, 1 - r.c_1 - r.c_mu, covariance);
  ++factor_age_;

  const double growth = r.c_sigma / r.d_sigma * (whitened_path_.norm() / r.expected_length - 1);
  sigma = std::max(sigma * std::exp(std::min(growth, 1.0)), 1e-150);
}

// The best of members and children survive, and the children are already ranked.
void CmaEs::Select(Rng& /*rng*/) {
  const std::span slots(&member(0), merged_.size());
  Rank(slots.first(size()));
  std::ranges::merge(members(), ranking_, merged_.begin(),
                     [&](Index a, Index b) { return fitness(a) < fitness(b); });
  std::ranges::copy(merged_, slots.begin());
  NoteSurvivor(member(0));
}

}  // namespace sonde::solvers
