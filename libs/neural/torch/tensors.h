#pragma once

#include <algorithm>

#include <ATen/ATen.h>
#include <torch/csrc/autograd/autograd.h>

#include "backend.h"

namespace sonde::neural {

inline at::Tensor View(std::span<const double> numbers, at::IntArrayRef shape) {
  return at::from_blob(const_cast<double*>(numbers.data()), shape, at::kDouble);  // It is only read.
}

inline at::Tensor View(std::span<const float> numbers, at::IntArrayRef shape) {
  return at::from_blob(const_cast<float*>(numbers.data()), shape, at::kFloat);
}

double AutoencoderLoss(const AutoencoderBatch& batch, std::span<const float> parameters,
                       std::span<float> gradient);
void PathReplyJacobian(const PathProblem& problem, std::span<double> jacobian);

}  // namespace sonde::neural
