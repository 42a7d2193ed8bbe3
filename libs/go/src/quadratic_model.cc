#include "quadratic_model.h"

#include <algorithm>

#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/internal/pack.h"
#include "sonde/solvers/internal/small_algebra.h"

namespace sonde::go {
namespace {

// So many points' terms stay in the cache together.
constexpr Index kPointsAtOnce = 48;

// The place among the terms of the product of factors i ≥ j.
Index TermOf(Index i, Index j) { return i * (i + 1) / 2 + j; }

void WriteTerms(const Eigen::Ref<const Vector>& factors, Eigen::Ref<Vector> terms) {
  for (Index i = 0; i < factors.size(); ++i) terms.segment(TermOf(i, 0), i + 1) = factors[i] * factors.head(i + 1);
}

// b = L⁻¹ b, or L⁻ᵀ b. Halving turns nearly all of the work into matrix products.
void SolveColumns(ConstMatrixView lower, bool transposes, MatrixView b) {
  const Index n = lower.rows(), top = n / 16 * 8, rest = n - top;
  if (n <= 32 || b.cols() == 1) {
    for (auto column : b.colwise()) {
      if (transposes) {
        lower.triangularView<Eigen::Lower>().transpose().solveInPlace(column);
      } else {
        lower.triangularView<Eigen::Lower>().solveInPlace(column);
      }
    }
  } else if (transposes) {
    SolveColumns(lower.bottomRightCorner(rest, rest), transposes, b.bottomRows(rest));
    MultiplyTransposeBy(lower.bottomLeftCorner(rest, top), b.bottomRows(rest), b.topRows(top), -1, 1);
    SolveColumns(lower.topLeftCorner(top, top), transposes, b.topRows(top));
  } else {
    SolveColumns(lower.topLeftCorner(top, top), transposes, b.topRows(top));
    Multiply(lower.bottomLeftCorner(rest, top), b.topRows(top), b.bottomRows(rest), -1, 1);
    SolveColumns(lower.bottomRightCorner(rest, rest), transposes, b.bottomRows(rest));
  }
}

}  // namespace

QuadraticModel::QuadraticModel(Index dimension, Index num_outputs, Index num_points)
    : inputs(dimension, num_points),
      outputs(num_outputs, num_points),
      centre_(dimension),
      scale_(dimension),
      factors_(dimension + 1, num_points),
      terms_(Matrix::Zero(PaddedToPacks(NumTerms(dimension)), num_points)),
      pairs_(dimension + 1, kPointsAtOnce),
      cholesky_(Matrix::Zero(NumTerms(dimension), NumTerms(dimension))),
      residuals_(num_outputs, num_points),
      solution_(NumTerms(dimension), num_outputs),
      correction_(NumTerms(dimension), num_outputs),
      coefficients_(num_outputs, NumTerms(dimension)),
      point_factors_(dimension + 1),
      point_terms_(NumTerms(dimension)),
      prediction_(num_outputs),
      base_factors_(dimension + 1),
      base_prediction_(num_outputs) {
  for (Index j = 0; j <= dimension; ++j) moments_.emplace_back(PaddedToPacks(NumTerms(j)), dimension + 1 - j);
}

void QuadraticModel::Standardize(const Eigen::Ref<const Vector>& x, Eigen::Ref<Vector> factors) const {
  factors[0] = 1;
  factors.tail(x.size()) = (x - centre_).cwiseProduct(scale_);
}

// Each entry sums a product of four factors i ≥ j ≥ k ≥ l over the points. Up to three entries of the lower
// triangle pair the same four differently, so the sum is taken once, as moments_[j](TermOf(k, l), i - j).
void QuadraticModel::WriteNormalMatrix() {
  const Index size = factors_.rows();
  for (Matrix& moments : moments_) moments.setZero();
  for (Index first = 0; first < factors_.cols(); first += kPointsAtOnce) {
    const Index count = std::min(kPointsAtOnce, factors_.cols() - first);
    for (Index j = 0; j < size; ++j) {
      auto pairs = pairs_.topLeftCorner(size - j, count);
      for (Index p = 0; p < count; ++p) pairs.col(p) = factors_(j, first + p) * factors_.col(first + p).tail(size - j);
      solvers::small::AddProduct(terms_.block(0, first, moments_[j].rows(), count), pairs, moments_[j]);
    }
  }
  const auto entry = [&](Index a, Index b) -> double& { return cholesky_(std::max(a, b), std::min(a, b)); };
  for (Index j = 0; j < size; ++j) {
    for (Index k = 0; k <= j; ++k) {
      for (Index l = 0; l <= k; ++l) {
        for (Index i = j; i < size; ++i) {
          entry(TermOf(i, j), TermOf(k, l)) = entry(TermOf(i, k), TermOf(j, l)) =
              entry(TermOf(i, l), TermOf(j, k)) = moments_[j](TermOf(k, l), i - j);
        }
      }
    }
  }
}

bool QuadraticModel::Fit() {
  if (!outputs.allFinite()) return false;
  for (Index i = 0; i < inputs.rows(); ++i) {
    centre_[i] = inputs.row(i).mean();
    const double deviation = std::sqrt((inputs.row(i).array() - centre_[i]).square().mean());
    scale_[i] = deviation > 1e-12 * std::abs(centre_[i]) ? 1 / deviation : 0;
  }
  for (Index k = 0; k < inputs.cols(); ++k) {
    Standardize(inputs.col(k), factors_.col(k));
    WriteTerms(factors_.col(k), terms_.col(k));
  }
  WriteNormalMatrix();
  cholesky_.diagonal().array() += 1e-12 * cholesky_.diagonal().maxCoeff();
  if (cholesky_.rows() <= 200) {
    solvers::small::Cholesky(cholesky_, cholesky_);
    if (!(cholesky_.diagonal().array() > 0).all()) return false;
  } else if (!CholeskyInPlace(cholesky_)) {
    return false;
  }

  // The second pass fits what the first left, which undoes the ridge wherever the points decide.
  const auto terms = terms_.topRows(cholesky_.rows());
  solution_.setZero();
  for (int pass = 0; pass < 2; ++pass) {
    residuals_ = outputs;
    if (pass > 0) MultiplyTransposeBy(solution_, terms, residuals_, -1, 1);
    MultiplyByTranspose(terms, residuals_, correction_);
    for (const bool transposes : {false, true}) SolveColumns(cholesky_, transposes, correction_);
    solution_ += correction_;
  }
  coefficients_ = solution_.transpose();
  base_factors_.setConstant(std::nan(""));
  return solution_.allFinite();
}

const Vector& QuadraticModel::Predict(const Eigen::Ref<const Vector>& x) {
  Standardize(x, point_factors_);
  if ((point_factors_.array() != base_factors_.array()).count() != 1) {
    WriteTerms(point_factors_, point_terms_);
    for (Index k = 0; k < prediction_.size(); ++k) base_prediction_[k] = solution_.col(k).dot(point_terms_);
    base_factors_ = point_factors_;
    return base_prediction_;
  }
  Index i = 0;
  while (point_factors_[i] == base_factors_[i]) ++i;
  // The slope of the chord along factor i.
  auto weights = point_terms_.head(base_factors_.size());
  weights = base_factors_;
  weights[i] += point_factors_[i];
  ForEachPackAndDouble(prediction_.size(), [&]<typename Value>(Index k, Value slope) {
    for (Index j = 0; j < weights.size(); ++j) {
      slope += weights[j] * LoadFrom<Value>(&coefficients_(k, j <= i ? TermOf(i, j) : TermOf(j, i)));
    }
    StoreTo(&prediction_[k], LoadFrom<Value>(&base_prediction_[k]) + (point_factors_[i] - base_factors_[i]) * slope);
  });
  return prediction_;
}

}  // namespace sonde::go
