#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "sonde/gp/surrogate.h"
#include "sonde/neural/availability.h"

namespace sonde::neural {

struct DeepKernelOptions {
  // The widths of the layers. A leaky ReLU follows all but the last, whose outputs are the features.
  std::vector<Index> layers = {128, 64, 32};
  double learning_rate = 0.01;
  // Steps of Adam for a new network.
  int steps = 200;
  // Steps for a network that goes on from the previous fit. Unset trains a new one every time, as the
  // PS-BAX paper's code does with 5,000 steps.
  std::optional<int> warm_steps = 20;
  // The share of the previous weights that a warm start keeps. The rest comes from a new random network,
  // without which the model would never doubt its first guesses (Ash and Adams 2020).
  double retained = 0.8;
};

// A Gaussian process whose kernel is linear in the features of a small neural network, trained on the
// marginal likelihood (Wilson et al. 2016). Training and prediction are linear in the number of
// observations. LibTorch is loaded at the first fit. Throws InputError if Unavailable says why not.
std::shared_ptr<const gp::Surrogate> MakeDeepKernel(const DeepKernelOptions& options = {});

}  // namespace sonde::neural
