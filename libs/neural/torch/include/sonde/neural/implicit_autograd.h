#pragma once

#include <functional>

#include <ATen/core/Tensor.h>

// Gradients through a follower's reply, by implicit differentiation. Link sonde::torch. All tensors are
// vectors of doubles, and objectives return scalars that autograd can differentiate twice.
namespace sonde::neural {

using TensorObjective = std::function<at::Tensor(const at::Tensor& leader, const at::Tensor& follower)>;

struct ReplyOptions {
  // The follower's bounds, if it has them. A coordinate that presses against one does not move.
  at::Tensor lower;
  at::Tensor upper;
  // Nor does the reply move in a direction whose curvature is below this share of the largest, or of 1.
  double flat = 1e-8;
};

// `reply` maximises follower(choice, ·), and may have been found in any way. The result has its value, and
// the first derivative of the maximiser with respect to whatever `choice` and `follower` depend on.
at::Tensor AttachReply(const TensorObjective& follower, const at::Tensor& choice, const at::Tensor& reply,
                       const ReplyOptions& options = {});

// The gradient of leader(x, reply to x) at x = choice.
at::Tensor BilevelGradient(const TensorObjective& leader, const TensorObjective& follower,
                           const at::Tensor& choice, const at::Tensor& reply,
                           const ReplyOptions& options = {});

}  // namespace sonde::neural
