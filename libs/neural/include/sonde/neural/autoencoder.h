#pragma once

#include <memory>
#include <optional>

#include "sonde/cagebo/autoencoder.h"
#include "sonde/neural/availability.h"

namespace sonde::neural {

struct AutoencoderOptions {
  // Whether it also learns from the infeasible examples, and is told which are which.
  bool conditional = true;
  Index latent_dimension = 10;
  Index hidden_width = 256;
  // Passes over the examples. Unset makes as many as 3,000 steps take. The paper has 1,000, at a rate of
  // 1e-4.
  std::optional<Index> epochs;
  Index batch_size = 50;
  double learning_rate = 1e-3;
  // The paper's η. More makes draws look more like the examples, and tells the examples apart less well.
  double kl_weight = 0.1;
  // The paper's w(1), on the squared error of a feasible example. Only if conditional; all else weighs 1.
  double feasible_weight = 2;
};

// A variational autoencoder with two hidden layers in its encoder and one in its decoder. LibTorch is loaded
// to train it, and not to use it. Throws InputError for an option out of range, or if Unavailable says
// why not.
std::shared_ptr<const cagebo::Autoencoder> MakeAutoencoder(const AutoencoderOptions& options = {});

}  // namespace sonde::neural
