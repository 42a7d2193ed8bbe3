#include "sonde/gp/internal/likelihood.h"

#include <cmath>
#include <numbers>

#include "kernel.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/parallel.h"
#include "sonde/core/internal/vector_math.h"
#include "sonde/gp/internal/data.h"

namespace sonde::gp {

Likelihood::Likelihood(Kernel kernel, const Matrix& points, Vector values, Vector noise_factors)
    : kernel_(kernel), values_(std::move(values)), noise_factors_(std::move(noise_factors)) {
  CheckData(points, values_);
  const Index n = points.rows();
  if (n == 0) throw InputError("a fit needs at least one observation");
  points_ = points.rowwise() - points.colwise().mean();

  const Index panel_columns = n < 64 ? 8 : 16;
  Index size = 0;
  for (Index first = 0; first < n; first += panel_columns) {
    panels_.push_back(
        {.first = first, .columns = std::min(panel_columns, n - first), .rows = n - first, .offset = size});
    size += panels_.back().rows * panels_.back().columns;
  }
  groups_ = n < 256 ? 1 : 4;
  products_.resize(groups_);
  packed_.resize(size);
  slopes_.resize(size);
  for (Matrix* square : {&covariance_, &factor_, &scratch_}) square->setZero(n, n);
}

Likelihood::Result Likelihood::Evaluate(const Hyperparameters& hyperparameters, bool best_mean,
                                        bool with_information) {
  CheckDimension(points_.cols(), hyperparameters.length_scales.size());
  const auto n = static_cast<double>(values_.size());
  BuildCovariance(hyperparameters);
  const double noise = hyperparameters.noise_variance + CholeskyWithJitter(covariance_, factor_);

  Result result = {.mean = hyperparameters.mean};
  Vector whitened = SolveLower(factor_, values_.array() - result.mean);
  const Vector ones = best_mean ? SolveLower(factor_, Vector::Ones(values_.size())) : Vector();
  if (best_mean) {
    const double shift = ones.dot(whitened) / ones.squaredNorm();
    result.mean += shift;
    whitened -= shift * ones;
  }
  const double misfit = whitened.squaredNorm();
  result.value =
      -0.5 * misfit - factor_.diagonal().array().log().sum() - 0.5 * n * std::log(2 * std::numbers::pi);

  // ∂/∂θ = ½ tr(W ∂K/∂θ) with W = a aᵀ - K⁻¹. For the output scale, tr(W K) = misfit - n saves a pass.
  const Vector weights = SolveLowerTranspose(factor_, std::move(whitened));
  if (with_information) {
    // Entry (i, j) is ½ (∂ᵢK a)ᵀ K⁻¹ (∂ⱼK a), without the part that a change of the mean would explain.
    const Index dimension = points_.cols();
    Matrix changes(dimension + 2, values_.size());
    changes.topRows(dimension) = LogLengthScaleProducts(weights);
    changes.row(dimension + 1) = hyperparameters.noise_variance * weights;
    if (noise_factors_.size() > 0) changes.row(dimension + 1).array() *= noise_factors_.transpose().array();
    changes.row(dimension) =
        (values_.array() - result.mean).matrix().transpose() - changes.row(dimension + 1);
    SolveRowsInPlace(factor_, changes);
    if (best_mean) changes -= Vector(changes * ones / ones.squaredNorm()) * ones.transpose();
    result.information.resize(dimension + 2, dimension + 2);
    MultiplyByTranspose(changes, changes, result.information, 0.5);
  }
  InvertCholesky(factor_, covariance_, scratch_);
  const double trace = weights.squaredNorm() - covariance_.trace();
  result.gradient = {
      .length_scales = LogLengthScaleGradient(weights).cwiseQuotient(hyperparameters.length_scales),
      .output_scale = 0.5 * (misfit - n - noise * trace) / hyperparameters.output_scale,
      .noise_variance = 0.5 * trace,
      .mean = weights.sum()};
  if (noise_factors_.size() > 0) {
    const double excess =
        0.5 *
        ((noise_factors_.array() - 1) * (weights.array().square() - covariance_.diagonal().array())).sum();
    result.gradient.noise_variance += excess;
    result.gradient.output_scale -= excess * hyperparameters.noise_variance / hyperparameters.output_scale;
  }
  return result;
}

void Likelihood::ForEachPanel(const std::function<void(Index, const Panel&)>& body) const {
  ForEachTask(groups_, [&](Index group) {
    for (Index i = group; i < std::ssize(panels_); i += groups_) body(group, panels_[i]);
  });
}

void Likelihood::BuildCovariance(const Hyperparameters& hyperparameters) {
  inputs_ = points_ * hyperparameters.length_scales.cwiseInverse().asDiagonal();
  ForEachPanel([&](Index /*group*/, const Panel& panel) {
    auto covariances = panel.In(packed_);
    SquaredDistances(inputs_.bottomRows(panel.rows), inputs_.middleRows(panel.first, panel.columns),
                     covariances);
    ApplyKernel(kernel_, hyperparameters.output_scale, Entries(covariances), Entries(panel.In(slopes_)));
    covariance_.block(panel.first, panel.first, panel.rows, panel.columns) = covariances;
  });
  covariance_.diagonal().setConstant(hyperparameters.output_scale + hyperparameters.noise_variance);
  if (noise_factors_.size() > 0)
    covariance_.diagonal() =
        hyperparameters.output_scale + hyperparameters.noise_variance * noise_factors_.array();
}

// Σ Mᵢⱼ (xᵢ - xⱼ)² over i > j, for M = W ∘ g and each coordinate x. Expanding the square leaves the sums of
// M's rows and columns and one matrix product, whatever the dimension.
Vector Likelihood::LogLengthScaleGradient(const Vector& weights) {
  const Index dimension = inputs_.cols();
  // The last column takes the sums.
  for (Matrix& products : products_) products.setZero(inputs_.rows(), dimension + 1);
  ForEachPanel([&](Index group, const Panel& panel) {
    auto m = panel.In(slopes_);
    auto sums = products_[group].col(dimension);
    for (Index j = 0; j < panel.columns; ++j) {
      const Index column = panel.first + j;
      m.col(j).array() *= (weights[column] * weights - covariance_.col(column)).tail(panel.rows).array();
      m.col(j).head(j + 1).setZero();
      sums[column] += m.col(j).sum();
      sums.tail(panel.rows) += m.col(j);
    }
    Multiply(m, inputs_.middleRows(panel.first, panel.columns),
             products_[group].bottomLeftCorner(panel.rows, dimension), 1, 1);
  });
  Matrix& total = products_[0];
  for (Index group = 1; group < groups_; ++group) total += products_[group];
  return (inputs_.array() *
          (inputs_.array().colwise() * total.col(dimension).array() - 2 * total.leftCols(dimension).array()))
      .colwise()
      .sum();
}

// Σⱼ gᵢⱼ (xᵢ - xⱼ)² aⱼ, again with the square expanded, so that g only has to multiply a, a x and a x².
Matrix Likelihood::LogLengthScaleProducts(const Vector& weights) {
  const Index dimension = inputs_.cols();
  Matrix terms(inputs_.rows(), 2 * dimension + 1);
  terms << weights.asDiagonal() * inputs_, weights.asDiagonal() * inputs_.cwiseAbs2(), weights;
  for (Matrix& products : products_) products.setZero(terms.rows(), terms.cols());
  ForEachPanel([&](Index group, const Panel& panel) {
    const auto slopes = panel.In(slopes_);
    const Index below = panel.rows - panel.columns;
    Multiply(slopes, terms.middleRows(panel.first, panel.columns), products_[group].bottomRows(panel.rows), 1,
             1);
    MultiplyTransposeBy(slopes.bottomRows(below), terms.bottomRows(below),
                        products_[group].middleRows(panel.first, panel.columns), 1, 1);
  });
  Matrix& total = products_[0];
  for (Index group = 1; group < groups_; ++group) total += products_[group];
  const auto x = inputs_.array();
  return (x * (x.colwise() * total.col(2 * dimension).array() - 2 * total.leftCols(dimension).array()) +
          total.middleCols(dimension, dimension).array())
      .transpose();
}

}  // namespace sonde::gp
