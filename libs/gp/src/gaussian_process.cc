#include "sonde/gp/gaussian_process.h"

#include <cmath>

#include <fmt/format.h>

#include "paths.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/parallel.h"
#include "state.h"

namespace sonde::gp {
namespace {

void CheckModel(const Hyperparameters& h, const ModelOptions& options) {
  const auto require = [](bool holds, std::string_view name, std::string_view condition, double value) {
    if (!holds || !std::isfinite(value)) {
      throw InputError(fmt::format("{} must be {}, got {}", name, condition, value));
    }
  };
  for (const double length : h.length_scales) require(length > 0, "a length scale", "positive", length);
  require(h.output_scale > 0, "the output scale", "positive", h.output_scale);
  require(h.noise_variance >= 0, "the noise variance", "at least 0", h.noise_variance);
  require(true, "the mean", "finite", h.mean);
  require(options.paths.features >= 2, "the number of features", "at least 2",
          double(options.paths.features));
}

Vector UndoVariance(const Standardization& standardization, const Vector& variance) {
  return standardization.scale * standardization.scale * variance.array().max(kSmallestVariance);
}

}  // namespace

template <typename Body>
void GaussianProcess::State::ForEachBlockOf(Index size, const Body& body) const {
  constexpr Index kLeastSharedWork = 200'000;
  const Index groups = size * inputs.rows() < kLeastSharedWork ? 1 : 8;
  const auto run_group = [&](Index group) {
    Matrix block;
    Index number = 0;
    ForEachBlock(size, [&](Index first, Index rows) {
      if (number++ % groups == group) body(first, rows, block);
    });
  };
  // One block alone can still share its solve among threads.
  if (groups == 1 || size <= kBlockRows) return run_group(0);
  ForEachTask(groups, run_group);
}

Matrix GaussianProcess::State::Whiten(const Matrix& new_inputs) const {
  Matrix whitened(new_inputs.rows(), inputs.rows());
  ForEachBlockOf(new_inputs.rows(), [&](Index first, Index rows, Matrix& block) {
    Covariance(new_inputs.middleRows(first, rows), inputs, block);
    SolveRowsInPlace(factor, block);
    whitened.middleRows(first, rows) = block;
  });
  return whitened;
}

Marginals GaussianProcess::State::Predict(const Matrix& points, Index used, Matrix* whitened) const {
  Vector mean = Vector::Constant(points.rows(), hyperparameters.mean);
  Vector variance = Vector::Constant(points.rows(), hyperparameters.output_scale);
  ForEachBlockOf(points.rows(), [&](Index first, Index rows, Matrix& block) {
    Covariance(Scale(points.middleRows(first, rows)), inputs, block);
    Multiply(block, weights, mean.segment(first, rows), 1, 1);
    SolveRowsInPlace(factor.topLeftCorner(used, used), block.leftCols(used));
    for (Index j = 0; j < used; ++j) variance.segment(first, rows) -= block.col(j).cwiseAbs2();
    if (whitened != nullptr) whitened->middleCols(first, rows) = block.transpose();
  });
  return {standardization.Undo(mean), UndoVariance(standardization, variance)};
}

void GaussianProcess::State::AddExpansion(const Matrix& points, ConstMatrixView coefficients,
                                          MatrixView values) const {
  ForEachBlockOf(points.rows(), [&](Index first, Index rows, Matrix& block) {
    Covariance(Scale(points.middleRows(first, rows)), inputs, block);
    Multiply(block, coefficients, values.middleRows(first, rows), 1, 1);
  });
}

void GaussianProcess::State::Append(const Matrix& points, const Vector& values, const Vector& new_noises) {
  CheckData(points, values);
  const Index known = inputs.rows();
  const Index added = points.rows();
  if (added == 0) return;
  const Matrix new_inputs = Scale(points);
  const Matrix whitened = Whiten(new_inputs);
  Matrix remainder;
  Covariance(new_inputs, new_inputs, remainder);
  remainder.diagonal().array() += new_noises.array() + jitter;
  if (known > 0) MultiplyByTranspose(whitened, whitened, remainder, -1, 1);

  factor.conservativeResizeLike(Matrix::Zero(known + added, known + added));
  factor.bottomLeftCorner(added, known) = whitened;
  jitter += CholeskyWithJitter(remainder, factor.bottomRightCorner(added, added));
  AppendRows(inputs, new_inputs);
  noises.conservativeResize(known + added);
  noises.tail(added) = new_noises;
  residuals.conservativeResize(known + added);
  residuals.tail(added) = standardization.Apply(values).array() - hyperparameters.mean;
  weights = SolveCholesky(factor, residuals);
}

std::shared_ptr<GaussianProcess::State> GaussianProcess::State::Make(const Observations& observations,
                                                                     const Hyperparameters& hyperparameters,
                                                                     const ModelOptions& options) {
  const auto& [points, values, noise_factors] = observations;
  CheckData(points, values);
  CheckModel(hyperparameters, options);
  const Index dimension = hyperparameters.length_scales.size();
  if (points.rows() > 0) CheckDimension(points.cols(), dimension);
  auto state = std::make_shared<State>(
      State{.options = options,
            .hyperparameters = hyperparameters,
            .standardization = options.standardize ? Standardization::Of(values) : Standardization(),
            .origin = points.rows() > 0 ? Vector(points.colwise().mean()) : Vector::Zero(dimension),
            .inverse_lengths = hyperparameters.length_scales.cwiseInverse(),
            .inputs = Matrix(0, dimension)});
  Vector noises = Vector::Constant(values.size(), hyperparameters.noise_variance);
  if (noise_factors.size() > 0) noises.array() *= noise_factors.array();
  state->Append(points, values, noises);
  return state;
}

GaussianProcess::GaussianProcess(const Matrix& points, const Vector& values,
                                 const Hyperparameters& hyperparameters, const ModelOptions& options)
    : state_(State::Make({points, values}, hyperparameters, options)) {}

Vector GaussianProcess::Mean(const Matrix& points) const {
  Vector mean = Vector::Constant(points.rows(), state_->hyperparameters.mean);
  state_->AddExpansion(points, state_->weights, mean);
  return state_->standardization.Undo(mean);
}

Marginals GaussianProcess::Predict(const Matrix& points) const {
  return state_->Predict(points, state_->inputs.rows(), nullptr);
}

MarginalWithGradient GaussianProcess::PredictWithGradient(const Vector& point) const {
  const State& state = *state_;
  const auto [offset, scale] = state.standardization;
  const KernelRow row = state.Row(state.inputs, state.ScalePoint(point));
  Vector whitened = SolveLower(state.factor, row.values());
  const double variance = state.hyperparameters.output_scale - whitened.squaredNorm();

  MarginalWithGradient result = {
      .mean = offset + scale * (state.hyperparameters.mean + row.values().dot(state.weights)),
      .variance = scale * scale * std::max(variance, kSmallestVariance),
      .mean_gradient = row.Gradient(state.weights),
      .variance_gradient = row.Gradient(SolveLowerTranspose(state.factor, std::move(whitened)))};
  result.mean_gradient.array() *= scale * state.inverse_lengths.array();
  result.variance_gradient.array() *=
      (variance > kSmallestVariance ? -2 * scale * scale : 0) * state.inverse_lengths.array();
  return result;
}

Matrix GaussianProcess::Covariance(const Matrix& a, const Matrix& b) const {
  const State& state = *state_;
  const Matrix a_inputs = state.Scale(a);
  const Matrix b_inputs = state.Scale(b);
  Matrix covariance;
  state.Covariance(a_inputs, b_inputs, covariance);
  if (state.inputs.rows() == 0) return covariance;
  const Matrix b_whitened = state.Whiten(b_inputs);
  if (b.rows() == 1) {  // Solving for the one column spares a solve for every row of `a`.
    state.AddExpansion(a, -SolveLowerTranspose(state.factor, b_whitened.transpose()), covariance);
  } else {
    MultiplyByTranspose(state.Whiten(a_inputs), b_whitened, covariance, -1, 1);
  }
  covariance *= state.standardization.scale * state.standardization.scale;
  return covariance;
}

Matrix GaussianProcess::CovarianceGradient(const Vector& point, const Matrix& others) const {
  const State& state = *state_;
  const Vector input = state.ScalePoint(point);
  const Matrix other_inputs = state.Scale(others);
  Matrix gradient = state.Row(other_inputs, input).Jacobian();
  if (state.inputs.rows() == 0) return state.inverse_lengths.asDiagonal() * gradient;
  Matrix whitened_gradient = state.Row(state.inputs, input).Jacobian();
  SolveRowsInPlace(state.factor, whitened_gradient);
  MultiplyByTranspose(whitened_gradient, state.Whiten(other_inputs), gradient, -1, 1);
  const double scale = state.standardization.scale;
  return (scale * scale * state.inverse_lengths).asDiagonal() * gradient;
}

double GaussianProcess::noise_variance() const {
  const double scale = state_->standardization.scale;
  return scale * scale * (state_->hyperparameters.noise_variance + state_->jitter);
}

std::unique_ptr<Function> GaussianProcess::Sample(Rng& rng) const { return DrawPath(state_, rng); }

Matrix GaussianProcess::SampleValues(const PointSet& points, Index count, Rng& rng) const {
  if (state_->options.paths.method == PathMethod::kMatheron)
    return DrawPathValues(*state_, points, count, rng);
  return Posterior::SampleValues(points, count, rng);
}

std::unique_ptr<Posterior> GaussianProcess::Condition(const Matrix& points, const Vector& values) const {
  auto state = std::make_shared<State>(*state_);
  state->Append(points, values, Vector::Constant(values.size(), state->hyperparameters.noise_variance));
  return std::make_unique<GaussianProcess>(GaussianProcess(std::move(state)));
}

// Rasmussen and Williams (2006), equation 5.12.
Marginals GaussianProcess::LeaveOneOut() const {
  const State& state = *state_;
  const Index n = state.inputs.rows();
  Matrix inverse(n, n);
  Matrix scratch(n, n);
  InvertCholesky(state.factor, inverse, scratch);
  const Eigen::ArrayXd with_noise = inverse.diagonal().cwiseInverse();
  const Hyperparameters& h = state.hyperparameters;
  return {state.standardization.Undo(h.mean + state.residuals.array() - state.weights.array() * with_noise),
          UndoVariance(state.standardization, with_noise - state.noises.array() - state.jitter)};
}

const Hyperparameters& GaussianProcess::hyperparameters() const { return state_->hyperparameters; }

double GaussianProcess::jitter() const { return state_->jitter; }

}  // namespace sonde::gp
