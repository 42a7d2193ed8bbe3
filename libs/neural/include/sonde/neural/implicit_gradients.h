#pragma once

#include <memory>

#include "sonde/bljes/bljes.h"

namespace sonde::neural {

// A value for BljesOptions::gradients that differentiates the follower's reply by autograd. LibTorch is
// loaded at the first use. Throws InputError if this build lacks it.
std::shared_ptr<const bljes::ImplicitGradients> MakeImplicitGradients();

}  // namespace sonde::neural
