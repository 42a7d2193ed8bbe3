#include "quadratic_model.h"

#include "sonde/core/internal/linear_algebra.h"

namespace sonde::go {

QuadraticModel::QuadraticModel(Index dimension, Index num_outputs, Index num_points)
    : inputs(dimension, num_points),
      outputs(num_outputs, num_points),
      centre_(dimension),
      scale_(dimension),
      terms_(NumTerms(dimension), num_points),
      factor_(terms_.rows(), terms_.rows()),
      coefficients_(terms_.rows(), num_outputs),
      residuals_(num_outputs, num_points),
      correction_(terms_.rows(), num_outputs),
      point_terms_(terms_.rows()),
      prediction_(num_outputs) {}

void QuadraticModel::WriteTerms(const Eigen::Ref<const Vector>& x, Eigen::Ref<Vector> terms) const {
  const Index n = x.size();
  terms[0] = 1;
  for (Index i = 0; i < n; ++i) terms[1 + i] = (x[i] - centre_[i]) * scale_[i];
  for (Index i = 1, next = 1 + n; i <= n; ++i) {
    for (Index j = 1; j <= i; ++j) terms[next++] = terms[i] * terms[j];
  }
}

bool QuadraticModel::Fit() {
  if (!outputs.allFinite()) return false;
  for (Index i = 0; i < inputs.rows(); ++i) {
    centre_[i] = inputs.row(i).mean();
    const double deviation = std::sqrt((inputs.row(i).array() - centre_[i]).square().mean());
    scale_[i] = deviation > 1e-12 * std::abs(centre_[i]) ? 1 / deviation : 0;
  }
  for (Index k = 0; k < inputs.cols(); ++k) WriteTerms(inputs.col(k), terms_.col(k));
  MultiplyByTranspose(terms_, terms_, factor_);
  factor_.diagonal().array() += 1e-12 * factor_.diagonal().maxCoeff();
  if (!CholeskyInPlace(factor_)) return false;

  // The second pass fits what the first left, which undoes the ridge wherever the points decide.
  coefficients_.setZero();
  for (int pass = 0; pass < 2; ++pass) {
    residuals_ = outputs;
    if (pass > 0) MultiplyTransposeBy(coefficients_, terms_, residuals_, -1, 1);
    MultiplyByTranspose(terms_, residuals_, correction_);
    for (auto column : correction_.colwise()) {
      factor_.triangularView<Eigen::Lower>().solveInPlace(column);
      factor_.triangularView<Eigen::Lower>().transpose().solveInPlace(column);
    }
    coefficients_ += correction_;
  }
  return coefficients_.allFinite();
}

const Vector& QuadraticModel::Predict(const Eigen::Ref<const Vector>& x) {
  WriteTerms(x, point_terms_);
  for (Index k = 0; k < prediction_.size(); ++k) prediction_[k] = coefficients_.col(k).dot(point_terms_);
  return prediction_;
}

}  // namespace sonde::go
