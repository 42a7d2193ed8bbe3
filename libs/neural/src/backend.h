#pragma once

#include <cstdint>
#include <optional>
#include <span>

// The boundary with the LibTorch module. No Eigen or Torch type crosses it, so the two sides need not agree
// on instruction sets, and only the module pays for Torch's headers.
namespace sonde::neural {

// The least noise variance that a deep kernel can learn, in standardised units.
inline constexpr double kNoiseFloor = 1e-4;
inline constexpr double kLeakySlope = 0.01;

// The parameters are, for each layer, its weights (outputs x inputs, by columns) and its biases; then these.
enum Scalar { kRawOutputScale, kRawWeightVariance, kRawNoise, kConstantMean, kScalarCount };

struct DeepKernelProblem {
  std::span<const std::int64_t> widths;  // Of the input, then of each layer.
  std::span<const double> points;        // By columns.
  std::span<const double> values;
  std::optional<double> noise_variance;
};

// A gp::PathFormula, with its matrices by columns, and the arguments of ImplicitGradients::ReplyJacobian.
struct PathProblem {
  std::span<const double> origin, inverse_lengths, frequencies, phases, amplitudes, centers, weights;
  bool is_matern = false;
  double sign = 1;
  double flat = 0;
  std::span<const double> point;
  std::span<const std::int64_t> leader, follower;
};

struct Backend {
  // -(log marginal likelihood) / n, with its gradient by autograd. NaN if a factorisation fails.
  double (*deep_kernel_loss)(const DeepKernelProblem& problem, std::span<const double> parameters,
                             std::span<double> gradient);
  // Writes it by columns.
  void (*reply_jacobian)(const PathProblem& problem, std::span<double> jacobian);
};

// Loads the module at the first call. Throws if it cannot.
const Backend& LoadBackend();

}  // namespace sonde::neural

extern "C" const sonde::neural::Backend* SondeTorchBackend();
