#pragma once

#include <memory>

#include "sonde/gp/surrogate.h"

namespace sonde::bljes {

// A Gaussian process whose kernel, RBF or Matérn-5/2, and whose increasing warp of the values are those with
// the most evidence. Values with a declared noise are not warped, since it is constant only on their scale.
std::shared_ptr<const gp::Surrogate> MakeAdaptiveModel(Index dimension);

}  // namespace sonde::bljes
