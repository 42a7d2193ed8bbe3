#pragma once

#include <memory>

#include "sonde/bljes/internal/implicit.h"

namespace sonde::neural {

// Differentiates the follower's reply by autograd. LibTorch is loaded at the first use. Throws InputError if
// this build lacks it.
std::shared_ptr<const bljes::ImplicitGradients> MakeImplicitGradients();

}  // namespace sonde::neural
