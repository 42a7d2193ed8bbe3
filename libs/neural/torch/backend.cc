#include "backend.h"

#include <dlfcn.h>

#include <cmath>
#include <numbers>

#include <ATen/Parallel.h>

#include "tensors.h"

namespace sonde::neural {
namespace {

// In weight space, with Φ the features, r the residuals, P = I/v + ΦᵀΦ/σ² and b = Φᵀr/σ²:
//   -2 log p = rᵀr/σ² - bᵀP⁻¹b + log det P + width log v + n log 2πσ².
at::Tensor NegativeLogLikelihood(const at::Tensor& features, const at::Tensor& residuals,
                                 const at::Tensor& weight_variance, const at::Tensor& noise) {
  const std::int64_t n = features.size(0);
  const std::int64_t width = features.size(1);
  const at::Tensor precision =
      at::eye(width, at::kDouble) / weight_variance + at::mm(features.t(), features) / noise;
  const at::Tensor factor = at::linalg_cholesky(precision);
  const at::Tensor whitened =
      at::linalg_solve_triangular(factor, at::mm(features.t(), residuals) / noise, /*upper=*/false);
  return 0.5 *
         (residuals.square().sum() / noise - whitened.square().sum() + 2 * factor.diagonal().log().sum() +
          width * weight_variance.log() + n * (2 * std::numbers::pi * noise).log());
}

double DeepKernelLoss(const DeepKernelProblem& problem, std::span<const double> parameters,
                      std::span<double> gradient) {
  std::vector<at::Tensor> leaves;
  const auto next_leaf = [&](at::IntArrayRef shape) {
    leaves.push_back(View(parameters, shape).requires_grad_());
    parameters = parameters.subspan(leaves.back().numel());
    return leaves.back();
  };
  const std::int64_t n = std::ssize(problem.values);
  at::Tensor features = View(problem.points, {problem.widths[0], n}).t();
  for (std::size_t layer = 1; layer < problem.widths.size(); ++layer) {
    if (layer > 1) features = at::leaky_relu(features, kLeakySlope);
    const at::Tensor weights = next_leaf({problem.widths[layer - 1], problem.widths[layer]});
    features = at::addmm(next_leaf({problem.widths[layer]}), features, weights);
  }
  const at::Tensor scalars = next_leaf({kScalarCount});
  const at::Tensor positive = at::softplus(scalars);
  const at::Tensor noise = problem.noise_variance ? at::scalar_tensor(*problem.noise_variance, at::kDouble)
                                                  : kNoiseFloor + positive[kRawNoise];

  try {
    const at::Tensor loss =
        NegativeLogLikelihood(features, View(problem.values, {n, 1}) - scalars[kConstantMean],
                              positive[kRawOutputScale] * positive[kRawWeightVariance], noise) /
        n;
    auto out = gradient.begin();
    for (const at::Tensor& part : torch::autograd::grad({loss}, leaves)) {
      out = std::copy_n(part.contiguous().data_ptr<double>(), part.numel(), out);
    }
    return loss.item<double>();
  } catch (const c10::LinAlgError&) {
    return std::nan("");
  }
}

// Trials run side by side, and a result must not depend on the number of threads.
void KeepToOneThread() {
  at::set_num_threads(1);
  if (void* setter = dlsym(RTLD_DEFAULT, "openblas_set_num_threads"))
    reinterpret_cast<void (*)(int)>(setter)(1);
}

}  // namespace
}  // namespace sonde::neural

const sonde::neural::Backend* SondeTorchBackend() {
  static constexpr sonde::neural::Backend kBackend = {.deep_kernel_loss = sonde::neural::DeepKernelLoss,
                                                      .reply_jacobian = sonde::neural::PathReplyJacobian,
                                                      .autoencoder_loss = sonde::neural::AutoencoderLoss};
  sonde::neural::KeepToOneThread();
  return &kBackend;
}
