#include "sonde/gp/internal/likelihood.h"

#include <cmath>
#include <numbers>

#include "kernel.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/vector_math.h"
#include "sonde/gp/internal/data.h"

namespace sonde::gp {

Likelihood::Likelihood(Kernel kernel, const Matrix& points, Vector values, Vector noise_factors)
    : kernel_(kernel), values_(std::move(values)), noise_factors_(std::move(noise_factors)) {
  CheckData(points, values_);
  const Index n = points.rows();
  if (n == 0) throw InputError("a fit needs at least one observation");
  points_ = points.rowwise() - points.colwise().mean();

  const Index panel_columns = n < 64 ? 32 : 16;
  Index size = 0;
  for (Index first = 0; first < n; first += panel_columns) {
    panels_.push_back(
        {.first = first, .columns = std::min(panel_columns, n - first), .rows = n - first, .offset = size});
    size += panels_.back().rows * panels_.back().columns;
  }
  packed_.resize(size);
  slopes_.resize(size);
  for (Matrix* square : {&covariance_, &factor_, &scratch_}) square->setZero(n, n);
}

Likelihood::Result Likelihood::Evaluate(const Hyperparameters& hyperparameters, bool best_mean) {
  CheckDimension(points_.cols(), hyperparameters.length_scales.size());
  const auto n = static_cast<double>(values_.size());
  BuildCovariance(hyperparameters);
  const double noise = hyperparameters.noise_variance + CholeskyWithJitter(covariance_, factor_);

  Result result = {.mean = hyperparameters.mean};
  Vector whitened = SolveLower(factor_, values_.array() - result.mean);
  if (best_mean) {
    const Vector ones = SolveLower(factor_, Vector::Ones(values_.size()));
    const double shift = ones.dot(whitened) / ones.squaredNorm();
    result.mean += shift;
    whitened -= shift * ones;
  }
  const double misfit = whitened.squaredNorm();
  result.value =
      -0.5 * misfit - factor_.diagonal().array().log().sum() - 0.5 * n * std::log(2 * std::numbers::pi);

  // ∂/∂θ = ½ tr(W ∂K/∂θ) with W = a aᵀ - K⁻¹. For the output scale, tr(W K) = misfit - n saves a pass.
  const Vector weights = SolveLowerTranspose(factor_, std::move(whitened));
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

void Likelihood::BuildCovariance(const Hyperparameters& hyperparameters) {
  inputs_ = points_ * hyperparameters.length_scales.cwiseInverse().asDiagonal();
  for (const Panel& panel : panels_) {
    auto covariances = panel.In(packed_);
    SquaredDistances(inputs_.bottomRows(panel.rows), inputs_.middleRows(panel.first, panel.columns),
                     covariances);
    ApplyKernel(kernel_, hyperparameters.output_scale, Entries(covariances), Entries(panel.In(slopes_)));
    covariance_.block(panel.first, panel.first, panel.rows, panel.columns) = covariances;
  }
  covariance_.diagonal().setConstant(hyperparameters.output_scale + hyperparameters.noise_variance);
  if (noise_factors_.size() > 0)
    covariance_.diagonal() =
        hyperparameters.output_scale + hyperparameters.noise_variance * noise_factors_.array();
}

// Σ Mᵢⱼ (xᵢ - xⱼ)² over i > j, for M = W ∘ g and each coordinate x. Expanding the square leaves the sums of
// M's rows and columns and one matrix product, whatever the dimension.
Vector Likelihood::LogLengthScaleGradient(const Vector& weights) {
  Vector sums = Vector::Zero(inputs_.rows());
  products_.setZero(inputs_.rows(), inputs_.cols());
  for (const Panel& panel : panels_) {
    auto m = panel.In(slopes_);
    for (Index j = 0; j < panel.columns; ++j) {
      const Index column = panel.first + j;
      m.col(j).array() *= (weights[column] * weights - covariance_.col(column)).tail(panel.rows).array();
      m.col(j).head(j + 1).setZero();
      sums[column] += m.col(j).sum();
      sums.tail(panel.rows) += m.col(j);
    }
    Multiply(m, inputs_.middleRows(panel.first, panel.columns), products_.bottomRows(panel.rows), 1, 1);
  }
  return (inputs_.array() * (inputs_.array().colwise() * sums.array() - 2 * products_.array()))
      .colwise()
      .sum();
}

}  // namespace sonde::gp
