#include "sonde/core/internal/linear_algebra.h"
#include "sonde/search/internal/acquisition.h"

namespace sonde::search {
namespace {

// The gradient with respect to Σ = C Cᵀ, given that with respect to the lower triangle of C (Murray 2016).
Matrix BackThroughCholesky(const Matrix& factor, const Matrix& by_factor) {
  Matrix middle = factor.transpose().lazyProduct(by_factor).triangularView<Eigen::Lower>();
  middle.diagonal() /= 2;
  Matrix inverse_transpose = Matrix::Identity(factor.rows(), factor.rows());
  SolveRowsInPlace(factor, inverse_transpose);
  const Matrix half =
      Matrix(inverse_transpose.lazyProduct(middle)).lazyProduct(inverse_transpose.transpose());
  return (half + half.transpose()) / 2;
}

}  // namespace

double BatchImprovement::Evaluate(const Vector& point, Vector* gradient) const {
  const Index q = base_samples_.cols();
  const Index dimension = point.size() / q;
  const Matrix batch = point.reshaped(dimension, q).transpose();
  Matrix factor(q, q);
  CholeskyWithJitter(posterior_->Covariance(batch, batch), factor);
  factor.triangularView<Eigen::StrictlyUpper>().setZero();
  Matrix samples = posterior_->Mean(batch).transpose().replicate(base_samples_.rows(), 1);
  MultiplyByTranspose(base_samples_, factor, samples, 1, 1);

  double sum = 0;
  Vector by_mean = Vector::Zero(q);
  Matrix by_factor = Matrix::Zero(q, q);
  for (Index i = 0; i < samples.rows(); ++i) {
    Index winner = 0;
    const double improvement = samples.row(i).maxCoeff(&winner) - best_;
    if (improvement <= 0) continue;
    sum += improvement;
    by_mean[winner] += 1;
    by_factor.row(winner).head(winner + 1) += base_samples_.row(i).head(winner + 1);
  }
  const auto count = static_cast<double>(samples.rows());
  if (gradient == nullptr) return sum / count;

  gradient->setZero(point.size());
  const Matrix by_covariance = BackThroughCholesky(factor, by_factor);
  for (Index k = 0; k < q && sum > 0; ++k) {
    const Vector x = batch.row(k);
    gradient->segment(k * dimension, dimension) =
        (by_mean[k] * posterior_->PredictWithGradient(x).mean_gradient +
         2 * posterior_->CovarianceGradient(x, batch).lazyProduct(by_covariance.col(k))) /
        count;
  }
  return sum / count;
}

Vector BatchImprovement::Values(const PointSet& points) const {
  Vector values(points.size());
  for (Index i = 0; i < values.size(); ++i) values[i] = Evaluate(points.points().row(i), nullptr);
  return values;
}

double BatchImprovement::ValueAndGradient(const Vector& point, Vector& gradient) const {
  return Evaluate(point, &gradient);
}

}  // namespace sonde::search
