#include "tensors.h"

namespace sonde::neural {

// Equation 3 of the CageBO paper, with a squared error for the likelihood and one draw for the expectation.
double AutoencoderLoss(const AutoencoderBatch& batch, std::span<const float> parameters,
                       std::span<float> gradient) {
  const AutoencoderShape& shape = batch.shape;
  const std::int64_t n = std::ssize(batch.weights);
  std::vector<at::Tensor> leaves;
  const auto apply = [&](AutoencoderLayer layer, const at::Tensor& inputs) {
    const auto [from, to] = shape.Widths(layer);
    const at::Tensor weights = View(parameters, {from, to}).requires_grad_();
    const at::Tensor biases = View(parameters.subspan(from * to), {to}).requires_grad_();
    parameters = parameters.subspan((from + 1) * to);
    leaves.insert(leaves.end(), {weights, biases});
    return at::addmm(biases, inputs, weights);
  };
  const auto enter = [&](AutoencoderLayer layer, const at::Tensor& inputs) {
    const at::Tensor all =
        shape.is_conditional ? at::cat({inputs, View(batch.conditions, {n, 1})}, 1) : inputs;
    return at::leaky_relu(apply(layer, all), kLeakySlope);
  };

  const at::Tensor points = View(batch.points, {n, shape.inputs});
  const at::Tensor heads = apply(kHeads, apply(kEncoderHidden, enter(kEncoderInput, points)));
  const at::Tensor mean = heads.narrow(1, 0, shape.latent);
  const at::Tensor log_variance = heads.narrow(1, shape.latent, shape.latent);
  const at::Tensor latent = mean + (log_variance / 2).exp() * View(batch.noise, {n, shape.latent});
  const at::Tensor errors = apply(kDecoderOutput, enter(kDecoderInput, latent)) - points;
  const at::Tensor loss = (View(batch.weights, {n}) * (errors * errors).sum(1)).sum() +
                          batch.kl_weight / 2 * (mean * mean + log_variance.exp() - 1 - log_variance).sum();

  auto out = gradient.begin();
  for (const at::Tensor& part : torch::autograd::grad({loss}, leaves))
    out = std::copy_n(part.contiguous().data_ptr<float>(), part.numel(), out);
  return loss.item<double>();
}

}  // namespace sonde::neural
