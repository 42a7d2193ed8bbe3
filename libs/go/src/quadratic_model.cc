#include "quadratic_model.h"

#include <algorithm>
#include <cmath>

#include "sonde/core/internal/pack.h"
#include "sonde/solvers/internal/small_algebra.h"

namespace sonde::go {
namespace {

namespace small = solvers::small;

// The largest models outgrow the cache, so their matrices are taken this many columns at a time.
constexpr Index kBlockWidth = 48;

// The place among the terms of the product of factors i ≥ j.
Index TermOf(Index i, Index j) { return i * (i + 1) / 2 + j; }

void WriteTerms(const Eigen::Ref<const Vector>& factors, Eigen::Ref<Vector> terms) {
  for (Index i = 0; i < factors.size(); ++i)
    terms.segment(TermOf(i, 0), i + 1) = factors[i] * factors.head(i + 1);
}

// Calls body(first, width). The narrow block comes first, which leaves whole packs after each.
template <typename Body>
void ForEachBlock(Index size, Body body) {
  for (Index first = 0, width = (size - 1) % kBlockWidth + 1; first < size;
       first += width, width = kBlockWidth) {
    body(first, width);
  }
}

// Overwrites the lower triangle with its Cholesky factor L, and says whether there is one.
bool FactorizeByBlocks(Matrix& a) {
  ForEachBlock(a.rows(), [&](Index first, Index width) {
    auto panel = a.block(first, first, a.rows() - first, width);
    ForEachBlock(first, [&](Index earlier, Index depth) {
      const auto known = a.block(first, earlier, panel.rows(), depth);
      small::SubtractByTranspose(known, known.topRows(width), panel);
    });
    small::Cholesky(panel.topRows(width), panel.topRows(width));
    small::SolveRows(panel.topRows(width), panel.bottomRows(panel.rows() - width));
  });
  return (a.diagonal().array() > 0).all();
}

// b = b (L Lᵀ)⁻¹.
void SolveByBlocks(const Matrix& lower, Matrix& b) {
  const Index n = lower.rows();
  ForEachBlock(n, [&](Index first, Index width) {
    const Index rest = n - first - width;
    small::SolveRows(lower.block(first, first, width, width), b.middleCols(first, width));
    small::SubtractByTranspose(b.middleCols(first, width), lower.block(first + width, first, rest, width),
                               b.rightCols(rest));
  });
  ForEachBlock(n, [&](Index done, Index width) {
    const Index first = n - done - width;
    small::SubtractProduct(b.rightCols(done), lower.block(first + width, first, done, width),
                           b.middleCols(first, width));
    small::SolveRowsBackwards(lower.block(first, first, width, width), b.middleCols(first, width));
  });
}

}  // namespace

QuadraticModel::QuadraticModel(Index dimension, Index num_outputs, Index num_points)
    : inputs(dimension, num_points),
      outputs(num_outputs, num_points),
      centre_(dimension),
      scale_(dimension),
      factors_(dimension + 1, num_points),
      terms_(Matrix::Zero(PaddedToPacks(NumTerms(dimension)), num_points)),
      pairs_(dimension + 1, kBlockWidth),
      cholesky_(Matrix::Zero(NumTerms(dimension), NumTerms(dimension))),
      residuals_(Matrix::Zero(PaddedToPacks(num_outputs), kBlockWidth)),
      coefficients_(residuals_.rows(), NumTerms(dimension)),
      correction_(residuals_.rows(), NumTerms(dimension)),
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
  ForEachBlock(factors_.cols(), [&](Index first, Index count) {
    for (Index j = 0; j < size; ++j) {
      auto pairs = pairs_.topLeftCorner(size - j, count);
      for (Index p = 0; p < count; ++p)
        pairs.col(p) = factors_(j, first + p) * factors_.col(first + p).tail(size - j);
      small::AddByTranspose(terms_.block(0, first, moments_[j].rows(), count), pairs, moments_[j]);
    }
  });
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
  if (!FactorizeByBlocks(cholesky_)) return false;

  // The second pass fits what the first left, which undoes the ridge wherever the points decide.
  coefficients_.setZero();
  for (int pass = 0; pass < 2; ++pass) {
    correction_.setZero();
    ForEachBlock(inputs.cols(), [&](Index first, Index count) {
      const auto terms = terms_.block(0, first, cholesky_.rows(), count);
      auto residuals = residuals_.leftCols(count).setZero();
      residuals.topRows(outputs.rows()) = outputs.middleCols(first, count);
      if (pass > 0) small::SubtractProduct(coefficients_, terms, residuals);
      small::AddByTranspose(residuals, terms, correction_);
    });
    SolveByBlocks(cholesky_, correction_);
    coefficients_ += correction_;
  }
  base_factors_.setConstant(std::nan(""));
  return coefficients_.allFinite();
}

const Vector& QuadraticModel::Predict(const Eigen::Ref<const Vector>& x) {
  Standardize(x, point_factors_);
  if ((point_factors_.array() != base_factors_.array()).count() != 1) {
    WriteTerms(point_factors_, point_terms_);
    base_prediction_.noalias() = coefficients_.topRows(outputs.rows()) * point_terms_;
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
    StoreTo(&prediction_[k],
            LoadFrom<Value>(&base_prediction_[k]) + (point_factors_[i] - base_factors_[i]) * slope);
  });
  return prediction_;
}

}  // namespace sonde::go
