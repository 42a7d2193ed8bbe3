#include "paths.h"

#include <cmath>
#include <numbers>

#include "kronecker.h"
#include "sonde/core/internal/vector_math.h"
#include "sonde/core/sampling.h"
#include "sonde/gp/internal/path.h"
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
  // Not Eigen's square root, which with AVX-512 is an approximation.
  const Vector deviations =
      state.noises.unaryExpr([&](double noise) { return std::sqrt(noise + state.jitter); });
  return state.residuals - prior_values - deviations.cwiseProduct(NormalMatrix(prior_values.size(), 1, rng));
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
  Matrix covariance = (state.noises.array() + state.jitter).matrix().asDiagonal();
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

class DrawnPath final : public Path {
 public:
  DrawnPath(std::shared_ptr<const State> state, Rng& rng) : state_(std::move(state)) {
    if (state_->options.paths.method == PathMethod::kWeightSpace) {
      waves_ = DrawWeightSpacePath(*state_, rng);
      return;
    }
    mean_ = state_->hyperparameters.mean;
    waves_ = DrawPriorPath(*state_, rng);
    correction_ = Correction(*state_, waves_.Values(state_->inputs), rng);
  }

  Vector Values(const PointSet& points) const override { return ValuesOf({this}, points); }

  // A column for each path of one process. They share the kernel's values.
  static Matrix ValuesOf(const std::vector<const DrawnPath*>& paths, const PointSet& points) {
    const State& state = *paths.front()->state_;
    const Matrix inputs = state.Scale(points.points());
    Matrix values(points.size(), std::ssize(paths));
    Matrix corrections(paths.front()->correction_.size(), values.cols());
    for (Index j = 0; j < values.cols(); ++j) {
      values.col(j) = WaveValues(paths[j]->waves_, inputs, GridPeriod(points)).array() + paths[j]->mean_;
      corrections.col(j) = paths[j]->correction_;
    }
    if (corrections.size() > 0) state.AddExpansion(points.points(), corrections, values);
    return state.standardization.offset + state.standardization.scale * values.array();
  }

  double ValueAndGradient(const Vector& point, Vector& gradient) const override {
    return Evaluate(point, gradient, nullptr);
  }

  Expansion Expand(const Vector& point) const override {
    Expansion expansion;
    expansion.value = Evaluate(point, expansion.gradient, &expansion.hessian);
    return expansion;
  }

  PathFormula Formula() const override {
    const double scale = state_->standardization.scale;
    return {.origin = state_->origin,
            .inverse_lengths = state_->inverse_lengths,
            .frequencies = waves_.frequencies,
            .phases = waves_.phases,
            .amplitudes = scale * waves_.amplitudes,
            .kernel = state_->options.kernel,
            .centers = state_->inputs.topRows(correction_.size()),
            .weights = scale * state_->hyperparameters.output_scale * correction_};
  }

 private:
  double Evaluate(const Vector& point, Vector& gradient, Matrix* hessian) const {
    Vector input = state_->ScalePoint(point);
    double value = mean_ + waves_.ValueAndGradient(input, gradient, hessian);
    if (correction_.size() > 0) {
      const KernelRow row = state_->Row(state_->inputs, std::move(input));
      value += row.values().dot(correction_);
      gradient += row.Gradient(correction_);
      if (hessian != nullptr) *hessian += row.Hessian(correction_);
    }
    const auto [offset, scale] = state_->standardization;
    gradient.array() *= scale * state_->inverse_lengths.array();
    if (hessian != nullptr)
      hessian->array() *=
          scale * state_->inverse_lengths.lazyProduct(state_->inverse_lengths.transpose()).array();
    return offset + scale * value;
  }

  std::shared_ptr<const State> state_;
  double mean_ = 0;
  Waves waves_;
  Vector correction_;
};

}  // namespace

std::unique_ptr<Function> DrawPath(std::shared_ptr<const State> state, Rng& rng) {
  return std::make_unique<DrawnPath>(std::move(state), rng);
}

PathsWithValues DrawPaths(const GaussianProcess& process, const PointSet& points, Index count, Rng& rng) {
  PathsWithValues drawn;
  std::vector<const DrawnPath*> paths;
  for (Index j = 0; j < count; ++j) {
    auto path = std::make_unique<DrawnPath>(State::Of(process), rng);
    paths.push_back(path.get());
    drawn.paths.push_back(std::move(path));
  }
  drawn.values = DrawnPath::ValuesOf(paths, points);
  return drawn;
}

Matrix DrawPathValues(const State& state, const PointSet& points, Index count, Rng& rng) {
  const Matrix inputs = state.Scale(points.points());
  const Index period = GridPeriod(points);
  Matrix values(points.size(), count);
  Matrix at_data(state.inputs.rows(), count);
  if (state.options.kernel == Kernel::kRbf && KroneckerPrior::Suits(points.size(), period, at_data.rows())) {
    const KroneckerPrior prior(inputs, period, state.inputs);
    for (Index j = 0; j < count; ++j) prior.Draw(rng, values.col(j), at_data.col(j));
    for (Matrix* part : {&values, &at_data}) *part *= std::sqrt(state.hyperparameters.output_scale);
  } else if (period > 0 || count == 1) {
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
