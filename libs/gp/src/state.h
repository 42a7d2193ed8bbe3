#pragma once

#include "kernel.h"
#include "sonde/gp/gaussian_process.h"
#include "sonde/gp/internal/data.h"
#include "sonde/gp/internal/observations.h"

namespace sonde::gp {

// Shared by a process and its sample paths. Points called `inputs` have been through Scale, and all values
// are standardised.
struct GaussianProcess::State {
  static std::shared_ptr<State> Make(const Observations& observations, const Hyperparameters& hyperparameters,
                                     const ModelOptions& options);

  static GaussianProcess Wrap(std::shared_ptr<const State> state) {
    return GaussianProcess(std::move(state));
  }
  static const std::shared_ptr<const State>& Of(const GaussianProcess& process) { return process.state_; }

  // Null for a posterior of another kind.
  static const State* Find(const Posterior& posterior) {
    const auto* process = dynamic_cast<const GaussianProcess*>(&posterior);
    return process != nullptr ? Of(*process).get() : nullptr;
  }

  Matrix Scale(ConstMatrixView points) const {
    CheckDimension(points.cols(), origin.size());
    return (points.rowwise() - origin.transpose()) * inverse_lengths.asDiagonal();
  }

  Vector ScalePoint(const Vector& point) const {
    CheckDimension(point.size(), origin.size());
    return (point - origin).cwiseProduct(inverse_lengths);
  }

  void Covariance(ConstMatrixView a, ConstMatrixView b, Matrix& covariance) const {
    KernelMatrix(options.kernel, hyperparameters.output_scale, a, b, covariance);
  }

  KernelRow Row(const Matrix& centers, Vector input) const {
    return {options.kernel, hyperparameters.output_scale, centers, std::move(input)};
  }

  // Calls body(first, rows, workspace) on the blocks of so many points, as tasks if that pays.
  template <typename Body>
  void ForEachBlockOf(Index size, const Body& body) const;

  // k(x, X) L⁻ᵀ for each row x: the posterior covariance of two is k less the product of these.
  Matrix Whiten(const Matrix& new_inputs) const;

  // In the values' own units, with the variance given only the first `used` observations. Unless `whitened`
  // is null, it receives Whiten's result, transposed.
  Marginals Predict(const Matrix& points, Index used, Matrix* whitened) const;

  // values += k(x, X) coefficients, for each row x of `points`.
  void AddExpansion(const Matrix& points, ConstMatrixView coefficients, MatrixView values) const;

  // Extends the factor by these observations, whose noise variances are `new_noises`, and solves for the
  // weights again.
  void Append(const Matrix& points, const Vector& values, const Vector& new_noises);

  ModelOptions options;
  Hyperparameters hyperparameters;
  Standardization standardization;
  Vector origin;
  Vector inverse_lengths;

  Matrix inputs;
  Vector residuals;  // The values less the prior mean.
  Vector noises;     // A variance for each observation, without the jitter.
  Matrix factor;     // L, with L Lᵀ = k(X, X) + diag(noises).
  Vector weights;    // (L Lᵀ)⁻¹ residuals.
  double jitter = 0;
};

}  // namespace sonde::gp
