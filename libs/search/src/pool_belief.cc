#include "sonde/search/internal/pool_belief.h"

#include <cmath>

namespace sonde::search {

void PivotedVariance::Pick(Index row, Vector covariance, double noise) {
  constexpr double kFloor = 1e-12;
  for (const Vector& column : columns_) covariance -= column[row] * column;
  // No correlation exceeds 1. Rounding says otherwise when the pivot is tiny, and would compound.
  const Vector bound = variance_.cwiseSqrt();
  columns_.emplace_back((covariance / std::sqrt(variance_[row] + noise)).cwiseMin(bound).cwiseMax(-bound));
  variance_ = (variance_ - columns_.back().cwiseAbs2()).cwiseMax(kFloor);
}

PoolBelief::PoolBelief(const std::shared_ptr<const gp::Posterior>& posterior, const Matrix& features)
    : PoolBelief(posterior, features, posterior->Predict(features)) {}

PoolBelief::PoolBelief(std::shared_ptr<const gp::Posterior> posterior, const Matrix& features,
                       gp::Marginals marginals)
    : posterior_(std::move(posterior)),
      features_(features),
      mean_(std::move(marginals.mean)),
      pivoted_(std::move(marginals.variance)) {}

void PoolBelief::Pick(Index row, bool with_noise) {
  pivoted_.Pick(row, posterior_->Covariance(features_, features_.row(row)),
                with_noise ? posterior_->noise_variance() : 0);
}

}  // namespace sonde::search
