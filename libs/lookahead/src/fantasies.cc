#include "fantasies.h"

#include <cmath>
#include <utility>

#include "sonde/core/sampling.h"

namespace sonde::lookahead {
namespace {

constexpr Index kMovingPoints = 12;

Matrix WithRoomToMove(const Region& region) {
  const Index moving = region.is_free.any() ? kMovingPoints : 0;
  Matrix pool(region.points.rows() + moving, region.points.cols());
  pool.topRows(region.points.rows()) = region.points;
  pool.bottomRows(moving).rowwise() = region.points.row(0);
  return pool;
}

// In opposite pairs, from a twentieth of a length scale to a whole one.
Matrix Offsets(Index count, const Vector& lengths) {
  Rng rng = Rng(0).Stream("offsets");
  Matrix offsets = NormalMatrix(count, lengths.size(), rng) * lengths.cwiseSign().asDiagonal();
  for (Index i = 0; i < count / 2; ++i) {
    const double radius = std::pow(0.05, static_cast<double>(2 * i) / static_cast<double>(count - 2));
    offsets.row(i) = radius * offsets.row(i).normalized().cwiseProduct(lengths.transpose());
    offsets.row(count - 1 - i) = -offsets.row(i);
  }
  return offsets;
}

}  // namespace

Fantasies::Fantasies(const gp::Posterior& posterior, const Region& region)
    : region_(region),
      noise_variance_(posterior.noise_variance()),
      pool_(WithRoomToMove(region)),
      sites_(gp::Sites::Of(posterior, pool_)),
      length_scales_(sites_->length_scales().cwiseMin(region.box.upper - region.box.lower)),
      offsets_(Offsets(pool_.rows() - region.points.rows(), region.is_free.select(length_scales_, 0))),
      observed_points_(gp::Sites::kMost, pool_.cols()),
      columns_(pool_.rows(), gp::Sites::kMost),
      partners_(pool_.rows()) {}

void Fantasies::Push(gp::Sites::Point point, bool is_observed) {
  const int k = size_++;
  gp::Sites::Row covariances;
  means_[k] = sites_->Place(k, point, covariances);
  double variance = covariances[k] + (is_observed ? noise_variance_ : 0);
  for (int j = 0; j < k; ++j) {
    for (int i = 0; i < j; ++i) covariances[j] -= factor_(k, i) * factor_(j, i);
    factor_(k, j) = covariances[j] / factor_(j, j);
    variance -= factor_(k, j) * factor_(k, j);
  }
  is_floored_[k] = variance < sites_->smallest_variance();  // Points may coincide.
  factor_(k, k) = std::sqrt(is_floored_[k] ? sites_->smallest_variance() : variance);
  by_mean_[k] = 0;
  by_factor_.row(k).setZero();
  if (!is_observed) return;
  observed_points_.row(observed_++) = point;
  is_pool_current_ = false;
}

// Push, backwards.
void Fantasies::Pop(int lowest, Eigen::Ref<Vector> gradient) {
  const int k = size_ - 1;
  gp::Sites::Row by_covariances = gp::Sites::Row::Zero();
  if (!is_floored_[k]) by_covariances[k] = by_factor_(k, k) / (2 * factor_(k, k));
  for (int j = k - 1; j >= 0; --j) {
    const double by = (by_factor_(k, j) - 2 * factor_(k, j) * by_covariances[k]) / factor_(j, j);
    by_covariances[j] = by;
    for (int i = 0; i < j; ++i) by_factor_(k, i) -= by * factor_(j, i);
    for (int i = 0; i <= j && j >= lowest; ++i) by_factor_(j, i) -= by * factor_(k, i);
  }
  sites_->Differentiate(k, by_mean_[k], by_covariances, lowest, gradient);
  Pop();
}

void Fantasies::Pop() {
  if (--size_ >= observed_) return;
  observed_ = size_;
  is_pool_current_ = false;
}

double Fantasies::Mean(int site) const {
  double mean = means_[site];
  for (int j = 0; j < observed_ && j <= site; ++j) mean += factor_(site, j) * normals_[j];
  return mean;
}

void Fantasies::CreditMean(int site, double amount) {
  by_mean_[site] += amount;
  for (int j = 0; j < observed_ && j <= site; ++j) {
    by_factor_(site, j) += amount * normals_[j];
    by_normals_[j] += amount * factor_(site, j);
  }
}

const Fantasies::Array& Fantasies::PoolMeans() {
  RefreshPool();
  pool_means_ = sites_->pool().mean;
  for (int j = 0; j < observed_; ++j) pool_means_ += normals_[j] * columns_.col(j).array();
  return pool_means_;
}

const Fantasies::Array& Fantasies::PoolDeviations() {
  RefreshPool();
  return pool_deviations_;
}

const Fantasies::Rows& Fantasies::PoolRowsAfter(Index first) {
  RefreshPool();
  auto& [rows, version] = partners_[first];
  if (std::exchange(version, pool_version_) == pool_version_) return rows;
  Push(Vector(PoolPoint(first)), /*is_observed=*/false);
  UpdateColumn(observed_);
  Pop();
  rows.shared = columns_.col(observed_);
  rows.own = (pool_deviations_.square() - rows.shared.square()).max(sites_->smallest_variance()).sqrt();
  return rows;
}

void Fantasies::RefreshPool() {
  if (std::exchange(is_pool_current_, true)) return;
  ++pool_version_;
  if (offsets_.rows() > 0 && observed_ > 0) {
    auto moving = pool_.bottomRows(offsets_.rows());
    for (Index i = 0; i < moving.rows(); ++i) {
      moving.row(i) = observed_points_.row(i % observed_) + offsets_.row(i);
      region_.box.Clip(moving.row(i).transpose());
    }
    sites_->MovePool(moving);
  }
  pool_deviations_ = sites_->pool().variance;
  for (int j = 0; j < observed_; ++j) {
    UpdateColumn(j);
    pool_deviations_ -= columns_.col(j).array().square();
  }
  pool_deviations_ = pool_deviations_.max(sites_->smallest_variance()).sqrt();
}

void Fantasies::UpdateColumn(int site) {
  auto column = columns_.col(site);
  sites_->CovarianceWithPool(site, column);
  for (int j = 0; j < site; ++j) column -= factor_(site, j) * columns_.col(j);
  column *= 1 / factor_(site, site);
}

}  // namespace sonde::lookahead
