#pragma once

#include <cstdint>
#include <vector>

#include "backend.h"
#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/random.h"

namespace sonde::neural {

// A deep kernel's parameters, laid out as backend.h says, and its forward pass. Prediction needs no Torch.
struct Network {
  // Weights and biases uniform within ±1/sqrt(inputs), as torch::nn::Linear starts.
  static Network Random(std::vector<std::int64_t> widths, Rng& rng);

  // A row for each point.
  Matrix Features(ConstMatrixView points) const;
  // A row for each feature and a column for each coordinate.
  Matrix Jacobian(const Vector& point) const;

  double scalar(Scalar which) const { return parameters.tail(kScalarCount)[which]; }
  double weight_variance() const;
  double learned_noise() const;

  std::vector<std::int64_t> widths;
  Vector parameters;
};

}  // namespace sonde::neural
