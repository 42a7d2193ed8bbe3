#include <numbers>

#include <ATen/ATen.h>
#include <torch/csrc/autograd/autograd.h>

#include "sonde/core/sampling.h"
#include "sonde/gp/internal/likelihood.h"
#include "support/numerics.h"

namespace sonde::gp {
namespace {

using testing::Near;

at::Tensor ToTensor(Matrix matrix) {
  return at::from_blob(matrix.data(), {matrix.cols(), matrix.rows()}, at::kDouble).t().clone();
}

Vector ToVector(const at::Tensor& tensor) {
  return Vector::Map(tensor.contiguous().data_ptr<double>(), tensor.numel());
}

at::Tensor Correlation(Kernel kernel, const at::Tensor& a, const at::Tensor& b) {
  const at::Tensor squared = (a.unsqueeze(1) - b.unsqueeze(0)).square().sum(2);
  if (kernel == Kernel::kRbf) return (-squared / 2).exp();
  const at::Tensor root = (5 * squared).clamp_min(1e-30).sqrt();
  return (1 + root + root.square() / 3) * (-root).exp();
}

// The model written once more, in the plainest way, and differentiated by LibTorch.
TEST(Autograd, AgreesWithTheGradientsDerivedByHand) {
  constexpr Index kSize = 70;
  Rng rng(1);
  const Matrix points = UniformMatrix(kSize, 4, rng);
  const Vector values = NormalMatrix(kSize, 1, rng);
  const Vector probe = UniformMatrix(4, 1, rng);
  const Hyperparameters h = {Vector{{0.3, 0.5, 0.8, 2}}, 1.7, 0.05, 0.4};
  for (const Kernel kernel : {Kernel::kRbf, Kernel::kMatern52}) {
    const at::Tensor lengths = ToTensor(h.length_scales.transpose()).requires_grad_();
    const at::Tensor rest = ToTensor(Vector{{h.output_scale, h.noise_variance, h.mean}}).requires_grad_();
    const at::Tensor x = ToTensor(probe.transpose()).requires_grad_();
    const at::Tensor inputs = ToTensor(points) / lengths;
    const at::Tensor covariance =
        rest[0] * Correlation(kernel, inputs, inputs) + rest[1] * at::eye(kSize, at::kDouble);
    const at::Tensor residuals = ToTensor(values) - rest[2];
    const at::Tensor inverse = covariance.inverse();
    const at::Tensor row = rest[0] * Correlation(kernel, x / lengths, inputs);
    const auto gradient = [](const at::Tensor& of, const at::Tensor& by) {
      return ToVector(torch::autograd::grad({of.sum()}, {by}, {}, /*retain_graph=*/true)[0]);
    };

    const at::Tensor evidence = -0.5 * (residuals.t().mm(inverse).mm(residuals) + covariance.logdet() +
                                        kSize * std::log(2 * std::numbers::pi));
    const Likelihood::Result ours = Likelihood(kernel, points, values).Evaluate(h);
    EXPECT_TRUE(Near(ours.value, evidence.item<double>(), 1e-10));
    EXPECT_TRUE(Near(ours.gradient.length_scales, gradient(evidence, lengths), 1e-9));
    EXPECT_TRUE(Near(Vector{{ours.gradient.output_scale, ours.gradient.noise_variance, ours.gradient.mean}},
                     gradient(evidence, rest), 1e-9));

    const MarginalWithGradient marginal =
        GaussianProcess(points, values, h, {.kernel = kernel}).PredictWithGradient(probe);
    EXPECT_TRUE(Near(marginal.mean_gradient, gradient(row.mm(inverse).mm(residuals), x), 1e-9));
    EXPECT_TRUE(Near(marginal.variance_gradient, gradient(-row.mm(inverse).mm(row.t()), x), 1e-9));
  }
}

}  // namespace
}  // namespace sonde::gp
