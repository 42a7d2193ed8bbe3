#include "totals_model.h"

#include <algorithm>
#include <cmath>

#include "sonde/core/internal/linear_algebra.h"
#include "sonde/gp/internal/data.h"

namespace sonde::cagebo {
namespace {

Matrix Gram(const Matrix& a, const Matrix& b) {
  Matrix products(a.rows(), b.rows());
  MultiplyByTranspose(a, b, products);
  return products;
}

// The number of variables in which each row of `a` differs from each of `b`.
Matrix Changes(const Matrix& a, const Matrix& b) { return b.row(0).sum() - Gram(a, b).array(); }

}  // namespace

// The covariance of two sets of points, with all that does not depend on the scales computed once.
class TotalsModel::Kernel {
 public:
  Kernel(Matrix changes, const Trend& a, const Trend& b)
      : changes_(std::move(changes)),
        linear_(Gram(a.jacobian, b.jacobian)),
        alignment_(Gram(a.slopes, b.slopes)) {}

  Matrix At(const Scales& scales) const {
    return linear_.array() + (changes_.array() * (-1 / scales[kLength])).max(-100).exp() *
                                 (scales[kResidual] + scales[kMisfit] * alignment_.array());
  }

 private:
  Matrix changes_, linear_, alignment_;
};

TotalsModel::TotalsModel(Totals totals, Matrix features, Vector losses, std::optional<double> noise_variance)
    : totals_(std::move(totals)), features_(std::move(features)), losses_(std::move(losses)) {
  constexpr int kSteps = 10;
  constexpr double kDamping = 0.7;
  // A bowl is likelier than a dome, and an item weighs 1 ± 0.5.
  const Index groups = totals_.groups(), items = totals_.items();
  const double curvature = 0.5 / std::pow(totals_.spread(), 2);
  prior_mean_.resize(2 + groups + items);
  prior_deviation_.resize(2 + groups + items);
  prior_mean_ << 0, curvature, Vector::Zero(groups), Vector::Ones(items);
  prior_deviation_ << 3, curvature, Vector::Constant(groups, 1.5 / totals_.spread()),
      Vector::Constant(items, 0.5);
  parameters_ = prior_mean_;
  scales_ = usual_scales_ = Scales(0.03, 0.1, 16, std::clamp(noise_variance.value_or(0.01), 1e-8, 1e4));

  // Gauss-Newton steps of the parameters take turns with steps of the scales.
  const Matrix changes = Changes(features_, features_);
  trend_ = TrendAt(features_);
  for (int step = 0; step < kSteps; ++step) {
    StepScales(Kernel(changes, trend_, trend_), !noise_variance);
    const Vector next =
        prior_mean_ + prior_deviation_.cwiseProduct(trend_.jacobian.transpose() * coefficients_);
    parameters_ += (step == 0 ? 1 : kDamping) * (next - parameters_);
    trend_ = TrendAt(features_);
  }
  Solve(Kernel(changes, trend_, trend_), scales_);
}

TotalsModel::Trend TotalsModel::TrendAt(const Matrix& features) const {
  const Matrix totals = totals_.At(features, weights());
  Trend trend = {.slopes = 2 * parameters_[1] * totals,
                 .jacobian = Matrix(features.rows(), parameters_.size())};
  trend.slopes.rowwise() += parameters_.segment(2, totals_.groups()).transpose();
  trend.slopes.colwise() -= Vector(trend.slopes.rowwise().mean());  // The totals sum to 0.
  trend.jacobian << Vector::Ones(features.rows()), totals.rowwise().squaredNorm(), totals,
      totals_.ByWeights(features, trend.slopes);
  // The trend is linear in all but the weights.
  Vector offsets = prior_mean_;
  offsets.tail(totals_.items()) -= weights();
  trend.mean = trend.jacobian * offsets;
  trend.jacobian *= prior_deviation_.asDiagonal();
  return trend;
}

// Each scale goes one stride up or down if that makes it likelier, under a log-normal prior.
void TotalsModel::StepScales(const Kernel& kernel, bool fits_noise) {
  const Scales strides(4, 2, 2, 4), log_deviations(3, 1, 1, 3);
  const auto log_posterior = [&](const Scales& scales) {
    return Solve(kernel, scales) - ((scales / usual_scales_).log() / log_deviations).square().sum() / 2;
  };
  double best = log_posterior(scales_);
  for (const Scale scale : {kResidual, kMisfit, kLength, kNoise}) {
    if (scale == kNoise && !fits_noise) continue;
    for (const double factor : {1 / strides[scale], strides[scale]}) {
      Scales other = scales_;
      other[scale] *= factor;
      if (const double value = log_posterior(other); value > best) {
        best = value;
        scales_ = other;
        break;
      }
    }
  }
  Solve(kernel, scales_);
}

double TotalsModel::Solve(const Kernel& kernel, const Scales& scales) {
  Matrix covariance = kernel.At(scales);
  covariance.diagonal().array() += scales[kNoise];
  factor_.resizeLike(covariance);
  CholeskyWithJitter(covariance, factor_);
  const Vector residuals = losses_ - trend_.mean;
  coefficients_ = SolveCholesky(factor_, residuals);
  return -residuals.dot(coefficients_) / 2 - factor_.diagonal().array().log().sum();
}

gp::Marginals TotalsModel::Predict(const Matrix& features) const {
  const Trend trend = TrendAt(features);
  Matrix cross = Kernel(Changes(features, features_), trend, trend_).At(scales_);
  const Vector mean = trend.mean + cross * coefficients_;
  SolveRowsInPlace(factor_, cross);
  const Vector variance = trend.jacobian.rowwise().squaredNorm() +
                          scales_[kMisfit] * trend.slopes.rowwise().squaredNorm() -
                          cross.rowwise().squaredNorm();
  return {mean, (variance.array() + scales_[kResidual]).max(gp::kSmallestVariance)};
}

void TotalsModel::Believe(const Matrix& features) {
  if (features.rows() == 0) return;
  const Trend trend = TrendAt(features);
  Matrix cross = Kernel(Changes(features, features_), trend, trend_).At(scales_);
  const Vector expected = trend.mean + cross * coefficients_;
  SolveRowsInPlace(factor_, cross);
  Matrix covariance = Kernel(Changes(features, features), trend, trend).At(scales_);
  covariance.diagonal().array() += scales_[kNoise];
  MultiplyByTranspose(cross, cross, covariance, -1, 1);
  Matrix corner(covariance.rows(), covariance.cols());
  CholeskyWithJitter(covariance, corner);

  // The factor grows by some rows. Values that are as expected need no coefficients.
  const Index size = features_.rows() + features.rows();
  factor_.conservativeResizeLike(Matrix::Zero(size, size));
  factor_.bottomRows(features.rows()) << cross, corner;
  coefficients_.conservativeResizeLike(Vector::Zero(size));
  losses_.conservativeResize(size);
  losses_.tail(expected.size()) = expected;
  AppendRows(features_, features);
  trend_ = TrendAt(features_);
}

}  // namespace sonde::cagebo
