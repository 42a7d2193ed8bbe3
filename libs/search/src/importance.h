#pragma once

#include "sonde/gp/surrogate.h"
#include "sonde/search/space.h"

namespace sonde::search {

// Each variable's total Sobol index for the posterior mean, by Jansen's estimator. With candidates, the
// variables are taken as independent, each distributed as its column.
Vector TotalSobolIndices(const Space& space, const gp::Posterior& posterior);

}  // namespace sonde::search
