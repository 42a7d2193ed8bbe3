#pragma once

#include <memory>

#include "sonde/gp/surrogate.h"

namespace sonde::gp {

// The joint belief about a few points that move all the time, with its derivatives in reverse mode, and
// their covariances with a pool of points that seldom move. A Gaussian process needs O(n² + n d) for a site
// and allocates nothing. Sites form a stack: placing one discards those above it.
class Sites {
 public:
  static constexpr int kMost = 4;
  // An entry for each site.
  using Row = Eigen::Matrix<double, kMost, 1>;
  using Point = const Eigen::Ref<const Vector>&;

  // The posterior must outlive the result.
  static std::unique_ptr<Sites> Of(const Posterior& posterior, const Matrix& pool);

  virtual ~Sites() = default;

  // Returns the mean, and writes the covariances with the sites up to and including this one.
  virtual double Place(int site, Point point, Row& covariances) = 0;

  // Takes the derivatives of some function by what Place gave for the top site, and writes its gradient by
  // that point. Sites from `lowest` up are handed their share, which their own call will include.
  virtual void Differentiate(int site, double by_mean, const Row& by_covariances, int lowest,
                             Eigen::Ref<Vector> gradient) = 0;

  const Marginals& pool() const { return pool_; }
  // Replaces the last points of the pool.
  virtual void MovePool(const Matrix& points) = 0;
  virtual void CovarianceWithPool(int site, Eigen::Ref<Vector> covariances) = 0;

  // The distance along each input over which the function changes much.
  const Vector& length_scales() const { return length_scales_; }
  // Anything less is rounding.
  double smallest_variance() const { return smallest_variance_; }

 protected:
  Sites(Index pool_size, Vector length_scales, double smallest_variance)
      : pool_{Vector(pool_size), Vector(pool_size)},
        length_scales_(std::move(length_scales)),
        smallest_variance_(smallest_variance) {}

  void ReplaceLast(const Marginals& marginals) {
    pool_.mean.tail(marginals.mean.size()) = marginals.mean;
    pool_.variance.tail(marginals.mean.size()) = marginals.variance;
  }

 private:
  Marginals pool_;
  Vector length_scales_;
  double smallest_variance_;
};

}  // namespace sonde::gp
