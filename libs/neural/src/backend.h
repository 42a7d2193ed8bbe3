#pragma once

#include <array>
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

// The layers of an autoencoder, whose parameters are laid out like a deep kernel's. A leaky ReLU follows
// kEncoderInput and kDecoderInput. kHeads gives the latent means and then the logarithms of the variances.
enum AutoencoderLayer { kEncoderInput, kEncoderHidden, kHeads, kDecoderInput, kDecoderOutput, kLayerCount };

struct AutoencoderShape {
  // The numbers of a layer's inputs and outputs. A condition is the last input of the encoder and the
  // decoder.
  std::array<std::int64_t, 2> Widths(int layer) const {
    const std::int64_t condition = is_conditional ? 1 : 0;
    const std::array<std::int64_t, 2> widths[kLayerCount] = {{inputs + condition, hidden},
                                                             {hidden, hidden},
                                                             {hidden, 2 * latent},
                                                             {latent + condition, hidden},
                                                             {hidden, inputs}};
    return widths[layer];
  }

  std::int64_t inputs = 0;
  std::int64_t hidden = 0;
  std::int64_t latent = 0;
  bool is_conditional = false;
};

// Everything is listed example by example.
struct AutoencoderBatch {
  AutoencoderShape shape;
  std::span<const float> points, conditions, weights;
  std::span<const float> noise;  // Standard normal, one for each latent coordinate.
  float kl_weight = 0;
};

struct Backend {
  // -(log marginal likelihood) / n, with its gradient by autograd. NaN if a factorisation fails.
  double (*deep_kernel_loss)(const DeepKernelProblem& problem, std::span<const double> parameters,
                             std::span<double> gradient);
  // Writes it by columns.
  void (*reply_jacobian)(const PathProblem& problem, std::span<double> jacobian);
  // The negated evidence lower bound, summed over the batch, with its gradient by autograd.
  double (*autoencoder_loss)(const AutoencoderBatch& batch, std::span<const float> parameters,
                             std::span<float> gradient);
};

// Throws InputError, without loading anything, if this build has no module.
void RequireTorch();

// Loads the module at the first call. Throws if it cannot.
const Backend& LoadBackend();

}  // namespace sonde::neural

extern "C" const sonde::neural::Backend* SondeTorchBackend();
