#include "sonde/neural/implicit_autograd.h"
#include "tensors.h"

namespace sonde::neural {
namespace {

// Zero where the value does not depend on the input, as the slope of a linear function does not.
at::Tensor Gradient(const at::Tensor& value, const at::Tensor& input, bool keeps_graph = false) {
  if (!value.requires_grad()) return at::zeros_like(input);
  const at::Tensor gradient = torch::autograd::grad({value}, {input}, {}, /*retain_graph=*/true, keeps_graph,
                                                    /*allow_unused=*/true)[0];
  return gradient.defined() ? gradient : at::zeros_like(input);
}

at::Tensor Jacobian(const at::Tensor& values, const at::Tensor& input) {
  std::vector<at::Tensor> rows;
  rows.reserve(values.size(0));
  for (std::int64_t i = 0; i < values.size(0); ++i) rows.push_back(Gradient(values[i], input));
  return at::stack(rows);
}

at::Tensor PathValue(const PathProblem& path, const at::Tensor& point) {
  const std::int64_t dimension = point.size(0);
  const auto vector = [](std::span<const double> numbers) { return View(numbers, {std::ssize(numbers)}); };
  const at::Tensor input = (point - vector(path.origin)) * vector(path.inverse_lengths);
  const at::Tensor frequencies = View(path.frequencies, {dimension, std::ssize(path.phases)}).t();
  at::Tensor waves = vector(path.amplitudes).dot(at::addmv(vector(path.phases), frequencies, input).cos());
  if (path.weights.empty()) return waves;

  const at::Tensor squares =
      (View(path.centers, {dimension, std::ssize(path.weights)}).t() - input).square().sum(1);
  if (!path.is_matern) return waves + vector(path.weights).dot((-0.5 * squares).exp());
  const at::Tensor root = (5 * squares + 1e-14).sqrt();  // The root has no derivative at 0.
  return waves + vector(path.weights).dot((1 + root + root.square() / 3) * (-root).exp());
}

}  // namespace

// One Newton step from the reply: it goes nowhere, since the slope is subtracted from itself, but its
// derivative is -H⁻¹ times that of the slope.
at::Tensor AttachReply(const TensorObjective& follower, const at::Tensor& choice, const at::Tensor& reply,
                       const ReplyOptions& options) {
  const at::Tensor fixed = reply.detach();
  const at::Tensor leaf = fixed.clone().requires_grad_();
  const at::Tensor slope = Gradient(follower(choice, leaf), leaf, /*keeps_graph=*/true);

  at::Tensor is_free = at::ones_like(fixed);
  if (options.lower.defined()) is_free = is_free * (fixed.gt(options.lower) | slope.detach().gt(0));
  if (options.upper.defined()) is_free = is_free * (fixed.lt(options.upper) | slope.detach().lt(0));
  const auto [values, directions] = at::linalg_eigh(-Jacobian(slope, leaf) * at::outer(is_free, is_free));
  const double flat = options.flat * std::max(1.0, values.max().item<double>());
  const at::Tensor inverses = at::where(values > flat, values.reciprocal(), at::zeros_like(values));
  return fixed +
         is_free * at::mv(directions, inverses * at::mv(directions.t(), is_free * (slope - slope.detach())));
}

at::Tensor BilevelGradient(const TensorObjective& leader, const TensorObjective& follower,
                           const at::Tensor& choice, const at::Tensor& reply, const ReplyOptions& options) {
  const at::Tensor leaf = choice.detach().clone().requires_grad_();
  return Gradient(leader(leaf, AttachReply(follower, leaf, reply, options)), leaf);
}

void PathReplyJacobian(const PathProblem& problem, std::span<double> jacobian) {
  const at::Tensor point = View(problem.point, {std::ssize(problem.point)});
  const auto positions = [](std::span<const std::int64_t> list) {
    return at::tensor(at::IntArrayRef(list.data(), list.size()));
  };
  const at::Tensor leader = positions(problem.leader);
  const at::Tensor follower = positions(problem.follower);
  const auto objective = [&](const at::Tensor& choice, const at::Tensor& reply) {
    return problem.sign *
           PathValue(problem, point.index_copy(0, leader, choice).index_copy(0, follower, reply));
  };
  const at::Tensor choice = point.index_select(0, leader).requires_grad_();
  const at::Tensor reply = point.index_select(0, follower);
  const at::Tensor attached =
      AttachReply(objective, choice, reply, {at::zeros_like(reply), at::ones_like(reply), problem.flat});
  const at::Tensor by_columns = Jacobian(attached, choice).t().contiguous();
  std::copy_n(by_columns.data_ptr<double>(), jacobian.size(), jacobian.begin());
}

}  // namespace sonde::neural
