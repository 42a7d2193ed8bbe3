#pragma once

#include <vector>

#include "kernel.h"
#include "sonde/gp/internal/sum_process.h"

namespace sonde::gp {

// The kernel of a SumFit. Its logarithmic hyperparameters are, in this order: the joint term's length scales
// and variance; the noise variance; the additive term's length scales and variance; the trend's variance.
struct SumKernel {
  // A stationary kernel on some adjacent inputs: all of them for the joint term, one for an additive part.
  struct Part {
    Matrix Scale(ConstMatrixView points) const {
      return points.middleCols(first_input, inverse_lengths.size()) * inverse_lengths.asDiagonal();
    }

    Index first_input = 0;
    Vector inverse_lengths;
    double variance = 0;
    // Positions among the hyperparameters.
    Index first_length_position = 0;
    Index variance_position = 0;
  };

  // How each hyperparameter is fitted.
  static std::vector<Parameter> Parameters(const SumOptions& options, Index dimension);

  SumKernel(const SumOptions& options, Index dimension, const Vector& logs);

  // Multiplies every variance, the noise's too, by this factor.
  void Widen(double factor);

  // A row for each point of `a`, and a column for each of `b`.
  Matrix Covariance(ConstMatrixView a, ConstMatrixView b) const;
  Matrix TrendCovariance(ConstMatrixView a, ConstMatrixView b) const;
  Vector Variances(ConstMatrixView points) const;
  Vector VarianceGradient(const Vector& point) const;
  // The covariances of the point with the rows of `others`. Row j of `gradients` receives that of entry j.
  Vector Row(const Vector& point, const Matrix& others, Matrix& gradients) const;

  Kernel kernel;
  std::vector<Part> parts;
  double noise_variance = 0;
  // 0 without a trend.
  double trend_variance = 0;
};

// The diagonal of a covariance matrix is raised by this share, since a trend's rounding errors can exceed the
// noise.
inline constexpr double kRoundingMargin = 1e-14;

}  // namespace sonde::gp
