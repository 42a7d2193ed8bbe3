#pragma once

#include <algorithm>

#include <ATen/ATen.h>
#include <torch/csrc/autograd/autograd.h>

#include "backend.h"

namespace sonde::neural {

inline at::Tensor View(std::span<const double> numbers, at::IntArrayRef shape) {
  return at::from_blob(const_cast<double*>(numbers.data()), shape, at::kDouble);  // It is only read.
}

void PathReplyJacobian(const PathProblem& problem, std::span<double> jacobian);

}  // namespace sonde::neural
