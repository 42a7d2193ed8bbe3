#include "paths.h"

#include <cmath>
#include <numbers>

#include "sonde/core/internal/vector_math.h"
#include "sonde/core/sampling.h"
#include "state.h"
#include "waves.h"

namespace sonde::gp {
namespace {

using State = GaussianProcess::State;

// Without amplitudes as yet.
Waves DrawWaves(const State& state, Index count, Rng& rng) {
  return {.frequencies = DrawFrequencies(state.options.kernel, count, state.origin.size(), rng),
          .phases = 2 * std::numbers::pi * UniformMatrix(count, 1, rng)};
}

// A path of the prior, less its mean. A sine and a cosine with independent normal weights make one cosine
// with a uniform phase and a Rayleigh amplitude, which halves the work.
Waves DrawPriorPath(const State& state, Rng& rng) {
  const Index count = state.options.paths.features / 2;
  Waves waves = DrawWaves(state, count, rng);
  const double variance = state.hyperparameters.output_scale / static_cast<double>(count);
  waves.amplitudes = (-2 * variance * (1 - UniformMatrix(count, 1, rng).array()).log()).sqrt();
  return waves;
}

// What the data differ by from noisy observations of a prior path with these values.
Vector Mismatch(const State& state, const Vector& prior_values, Rng& rng) {
  const double noise = std::sqrt(state.hyperparameters.noise_variance + state.jitter);
  return state.residuals - prior_values - noise * NormalMatrix(prior_values.size(), 1, rng);
}

// Matheron's rule: the weights of the kernel expansion that turns a prior path into a posterior one.
Vector Correction(const State& state, const Vector& prior_values, Rng& rng) {
  return SolveCholesky(state.factor, Mismatch(state, prior_values, rng));
}

// The posterior of the weights is sampled by Matheron's rule too, which is exact for a linear model and
// needs an n x n factorisation in place of an F x F one.
Waves DrawWeightSpacePath(const State& state, Rng& rng) {
  const Index count = state.options.paths.features;
  const Index n = state.inputs.rows();
  const double variance = 2 * state.hyperparameters.output_scale / static_cast<double>(count);
  Waves waves = DrawWaves(state, count, rng);
  waves.amplitudes = std::sqrt(variance) * NormalMatrix(count, 1, rng);

  Matrix features;
  waves.Angles(state.inputs, features);
  Cos(Entries(features), Entries(features));
  Matrix covariance = (state.hyperparameters.noise_variance + state.jitter) * Matrix::Identity(n, n);
  MultiplyByTranspose(features, features, covariance, variance, 1);
  Matrix factor(n, n);
  CholeskyWithJitter(covariance, factor);
  const Vector mismatch =
      Mismatch(state, features * waves.amplitudes, rng).array() + state.hyperparameters.mean;
  MultiplyTransposeBy(features, SolveCholesky(factor, mismatch), waves.amplitudes, variance, 1);
  return waves;
}

Vector WaveValues(const Waves& waves, const Matrix& inputs, Index period) {
  return period > 0 ? waves.ValuesOnGrid(inputs, period) : waves.Values(inputs);
}

// Prior paths with the same frequencies: `weights` has a column for each, sines first.
Matrix SharedWaveValues(const Waves& waves, const Matrix& weights, const Matrix& inputs) {
  const Index count = waves.phases.size();
  Matrix values(inputs.rows(), weights.cols());
  Matrix sines;
  Matrix cosines;
  ForEachBlock(inputs.rows(), [&](Index first, Index rows) {
    waves.Angles(inputs.middleRows(first, rows), sines);
    cosines.resize(rows, count);
    SinCos(Entries(sines), Entries(sines), Entries(cosines));
    Multiply(sines, weights.topRows(count), values.middleRows(first, rows));
    Multiply(cosines, weights.bottomRows(count), values.middleRows(first, rows), 1, 1);
  });
  return values;
}

class Path final : public Function {
 public:
  Path(std::shared_ptr<const State> state, Rng& rng) : state_(std::move(state)) {
    if (state_->options.paths.method == PathMethod::kWeightSpace) {
      waves_ = DrawWeightSpacePath(*state_, rng);
      return;
    }
    mean_ = state_->hyperparameters.mean;
    waves_ = DrawPriorPath(*state_, rng);
    correction_ = Correction(*state_, waves_.Values(state_->inputs), rng);
  }

  Vector Values(const PointSet& points) const override {
    Vector values = WaveValues(waves_, state_->Scale(points.points()), GridPeriod(points)).array() + mean_;
    if (correction_.size() > 0) state_->AddExpansion(points.points(), correction_, values);
    return state_->standardization.Undo(values);
  }

  double ValueAndGradient(const Vector& point, Vector& gradient) const override {
    Vector input = state_->ScalePoint(point);
    double value = mean_ + waves_.ValueAndGradient(input, gradient);
    if (correction_.size() > 0) {
      const KernelRow row = state_->Row(state_->inputs, std::move(input));
      value += row.values().dot(correction_);
      gradient += row.Gradient(correction_);
    }
    const auto [offset, scale] = state_->standardization;
    gradient.array() *= scale * state_->inverse_lengths.array();
    return offset + scale * value;
  }

 private:
  std::shared_ptr<const State> state_;
  double mean_ = 0;
  Waves waves_;
  Vector correction_;
};

}  // namespace

std::unique_ptr<Function> DrawPath(std::shared_ptr<const State> state, Rng& rng) {
  return std::make_unique<Path>(std::move(state), rng);
}

Matrix DrawPathValues(const State& state, const PointSet& points, Index count, Rng& rng) {
  const Matrix inputs = state.Scale(points.points());
  const Index period = GridPeriod(points);
  Matrix values(points.size(), count);
  Matrix at_data(state.inputs.rows(), count);
  if (period > 0 || count == 1) {
    for (Index j = 0; j < count; ++j) {
      const Waves waves = DrawPriorPath(state, rng);
      values.col(j) = WaveValues(waves, inputs, period);
      at_data.col(j) = waves.Values(state.inputs);
    }
  } else {
    const Index waves_count = state.options.paths.features / 2;
    const Waves waves = DrawWaves(state, waves_count, rng);
    const Matrix weights = std::sqrt(state.hyperparameters.output_scale / static_cast<double>(waves_count)) *
                           NormalMatrix(2 * waves_count, count, rng);
    values = SharedWaveValues(waves, weights, inputs);
    at_data = SharedWaveValues(waves, weights, state.inputs);
  }
  for (auto column : at_data.colwise()) column = Correction(state, column, rng);
  state.AddExpansion(points.points(), at_data, values);
  const auto [offset, scale] = state.standardization;
  values = offset + scale * (values.array() + state.hyperparameters.mean);
  return values;
}

}  // namespace sonde::gp
