#pragma once

#include <array>
#include <cstdint>
#include <memory>
#include <vector>

#include "sonde/gp/internal/sites.h"
#include "sonde/lookahead/internal/planner.h"

namespace sonde::lookahead {

// A stack of points with the Cholesky factor C of their joint covariance, so that their values are μ + C z.
// The lower points are *observed*: they carry the noise, and each has its z. A new row of C is then the
// rank-one update of the posterior by all those fantasies, and nothing is ever factorised again.
//
// Derivatives flow the other way. Credit them to a point while it is on the stack; Pop passes them down.
class Fantasies {
 public:
  using Array = Eigen::ArrayXd;

  // `region` gives the pool, and must outlive this object, as must the posterior.
  Fantasies(const gp::Posterior& posterior, const Region& region);

  void Push(gp::Sites::Point point, bool is_observed);
  // Also writes the gradient by the top point of all that was credited, and hands the points from `lowest`
  // up their share.
  void Pop(int lowest, Eigen::Ref<Vector> gradient);
  void Pop();

  int size() const { return size_; }
  int observed() const { return observed_; }
  void SetNormal(int site, double normal) {
    normals_[site] = normal;
    by_normals_[site] = 0;
  }
  // The derivative by that normal of what has been credited since it was set.
  double ByNormal(int site) const { return by_normals_[site]; }

  // The mean of a point given the observed ones: for one of those, its fantasised value.
  double Mean(int site) const;
  double Factor(int row, int column) const { return factor_(row, column); }
  void CreditMean(int site, double amount);
  void CreditFactor(int row, int column, double amount) { by_factor_(row, column) += amount; }

  // The pool is the region's points, then some around the observed ones, where a lucky fantasy moves the best
  // next step. These two are given the observed points.
  const Array& PoolMeans();
  const Array& PoolDeviations();
  // The last two entries of the row that each point of the pool would add to C after the pool's point
  // `first`.
  struct Rows {
    Array shared;
    Array own;
  };
  const Rows& PoolRowsAfter(Index first);
  auto PoolPoint(Index row) const { return pool_.row(row).transpose(); }

  // The model's, but no longer than the region.
  const Vector& length_scales() const { return length_scales_; }

 private:
  using Square = Eigen::Matrix<double, gp::Sites::kMost, gp::Sites::kMost>;

  void RefreshPool();
  void UpdateColumn(int site);

  const Region& region_;
  double noise_variance_;
  Matrix pool_;
  std::unique_ptr<gp::Sites> sites_;
  Vector length_scales_;
  Matrix offsets_;  // Of the moving points of the pool.

  int size_ = 0;
  int observed_ = 0;
  Matrix observed_points_;
  gp::Sites::Row means_;
  gp::Sites::Row normals_;
  Square factor_;
  std::array<bool, gp::Sites::kMost> is_floored_{};
  gp::Sites::Row by_mean_;
  gp::Sites::Row by_normals_ = gp::Sites::Row::Zero();
  Square by_factor_;

  bool is_pool_current_ = false;
  Matrix columns_;  // Of C, for the pool.
  Array pool_means_;
  Array pool_deviations_;
  // By row of the pool, for a pair's first point. Many fantasies pick the same one, and few are ever picked.
  struct Partner {
    Rows rows;
    std::int64_t version = -1;
  };
  std::vector<Partner> partners_;
  std::int64_t pool_version_ = 0;
};

}  // namespace sonde::lookahead
