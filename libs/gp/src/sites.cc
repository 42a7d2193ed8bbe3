#include "sonde/gp/internal/sites.h"

#include "sonde/core/internal/vector_math.h"
#include "state.h"

namespace sonde::gp {
namespace {

// With w = L⁻¹ k(X, x), the covariance of two sites is k(x, x') - w · w'.
class ProcessSites final : public Sites {
 public:
  ProcessSites(const GaussianProcess::State& state, const Matrix& pool)
      : Sites(pool.rows(), state.hyperparameters.length_scales, kSmallestVariance * UnitOf(state)),
        state_(state),
        n_(state.inputs.rows()),
        unit_(UnitOf(state)),
        inverse_transpose_(Matrix::Identity(n_, n_)),
        centers_(n_ + kMost, pool.cols()),
        slopes_(n_ + kMost, kMost),
        whitened_(n_, kMost),
        by_whitened_(n_, kMost),
        by_input_(pool.cols(), kMost),
        work_(n_ + kMost),
        pool_inputs_(pool.rows(), pool.cols()),
        pool_whitened_(pool.rows(), n_) {
    SolveRowsInPlace(state.factor, inverse_transpose_);
    centers_.topRows(n_) = state.inputs;
    MovePool(pool);
  }

  double Place(int site, Point point, Row& covariances) override {
    const Index own = n_ + site;
    centers_.row(own) = (point - state_.origin).cwiseProduct(state_.inverse_lengths);
    auto kernel = work_.head(own);
    KernelWith(site, centers_, kernel, Entries(slopes_.col(site).head(own)));
    auto whitened = whitened_.col(site);
    whitened.noalias() = inverse_transpose_.transpose() * kernel.head(n_);
    work_[own] = state_.hyperparameters.output_scale;
    for (int j = 0; j <= site; ++j) covariances[j] = unit_ * (work_[n_ + j] - whitened.dot(whitened_.col(j)));
    by_whitened_.col(site).setZero();
    by_input_.col(site).setZero();
    const auto [offset, scale] = state_.standardization;
    return offset + scale * (state_.hyperparameters.mean + kernel.head(n_).dot(state_.weights));
  }

  void Differentiate(int site, double by_mean, const Row& by_covariances, int lowest,
                     Eigen::Ref<Vector> gradient) override {
    const Index own = n_ + site;
    const Row by = unit_ * by_covariances;
    auto by_whitened = by_whitened_.col(site);
    for (int j = 0; j <= site; ++j) by_whitened -= (j == site ? 2 : 1) * by[j] * whitened_.col(j);
    auto pulls = work_.head(own);
    pulls.head(n_) = state_.standardization.scale * by_mean * state_.weights;
    pulls.head(n_).noalias() += inverse_transpose_ * by_whitened;
    pulls.tail(site) = by.head(site);
    pulls.array() *= slopes_.col(site).head(own).array();
    for (Index k = 0; k < gradient.size(); ++k) {
      const double sum = (pulls.array() * (centers_.col(k).head(own).array() - centers_(own, k))).sum();
      gradient[k] = (sum + by_input_(k, site)) * state_.inverse_lengths[k];
    }
    for (int j = lowest; j < site; ++j) {
      by_whitened_.col(j) -= by[j] * whitened_.col(site);
      by_input_.col(j) += pulls[n_ + j] * (centers_.row(own) - centers_.row(n_ + j)).transpose();
    }
  }

  void MovePool(const Matrix& points) override {
    Matrix whitened(n_, points.rows());
    ReplaceLast(state_.Predict(points, n_, &whitened));
    pool_inputs_.bottomRows(points.rows()) = state_.Scale(points);
    pool_whitened_.bottomRows(points.rows()) = whitened.transpose();
  }

  void CovarianceWithPool(int site, Eigen::Ref<Vector> covariances) override {
    KernelWith(site, pool_inputs_, covariances, {});
    covariances.noalias() -= pool_whitened_ * whitened_.col(site);
    covariances *= unit_;
  }

 private:
  static double UnitOf(const GaussianProcess::State& state) {
    return state.standardization.scale * state.standardization.scale;
  }

  // The prior covariances of a site with as many rows of `inputs` as `kernel` has entries.
  void KernelWith(int site, const Matrix& inputs, Eigen::Ref<Vector> kernel, std::span<double> slopes) const {
    kernel.setZero();
    for (Index k = 0; k < inputs.cols(); ++k)
      kernel.array() += (inputs.col(k).head(kernel.size()).array() - centers_(n_ + site, k)).square();
    ApplyKernel(state_.options.kernel, state_.hyperparameters.output_scale, Entries(kernel), slopes);
  }

  const GaussianProcess::State& state_;
  Index n_;
  double unit_;
  Matrix inverse_transpose_;  // L⁻ᵀ: at these sizes a product is several times faster than a solve.
  Matrix centers_;            // The observations' inputs, then the sites'.
  Matrix slopes_;             // This and the next three have a column for each site.
  Matrix whitened_;
  Matrix by_whitened_;
  Matrix by_input_;
  Vector work_;
  Matrix pool_inputs_;
  Matrix pool_whitened_;
};

// Any other posterior, whose inputs lie in the unit cube.
class PlainSites final : public Sites {
 public:
  PlainSites(const Posterior& posterior, const Matrix& pool)
      : Sites(pool.rows(), Vector::Constant(pool.cols(), 0.3), kSmallestVariance),
        posterior_(posterior),
        points_(kMost, pool.cols()),
        shares_(pool.cols(), kMost),
        pool_points_(pool) {
    MovePool(pool);
  }

  double Place(int site, Point point, Row& covariances) override {
    points_.row(site) = point;
    shares_.col(site).setZero();
    covariances.head(site + 1) = posterior_.Covariance(points_.topRows(site + 1), points_.row(site));
    return posterior_.Mean(points_.row(site))[0];
  }

  void Differentiate(int site, double by_mean, const Row& by_covariances, int lowest,
                     Eigen::Ref<Vector> gradient) override {
    Vector by = by_covariances.head(site + 1);
    by[site] *= 2;
    gradient = shares_.col(site) + by_mean * posterior_.PredictWithGradient(points_.row(site)).mean_gradient +
               posterior_.CovarianceGradient(points_.row(site), points_.topRows(site + 1)).lazyProduct(by);
    for (int j = lowest; j < site; ++j)
      shares_.col(j) += by[j] * posterior_.CovarianceGradient(points_.row(j), points_.row(site));
  }

  void MovePool(const Matrix& points) override {
    pool_points_.bottomRows(points.rows()) = points;
    ReplaceLast(posterior_.Predict(points));
  }

  void CovarianceWithPool(int site, Eigen::Ref<Vector> covariances) override {
    covariances = posterior_.Covariance(pool_points_, points_.row(site));
  }

 private:
  const Posterior& posterior_;
  Matrix points_;
  Matrix shares_;
  Matrix pool_points_;
};

}  // namespace

std::unique_ptr<Sites> Sites::Of(const Posterior& posterior, const Matrix& pool) {
  if (const auto* state = GaussianProcess::State::Find(posterior))
    return std::make_unique<ProcessSites>(*state, pool);
  return std::make_unique<PlainSites>(posterior, pool);
}

}  // namespace sonde::gp
