#pragma once

#include "sonde/search/internal/rule.h"

namespace sonde::search {

// The rows of the history that lie within the space's bounds and were measured to meet the constraints.
std::vector<Index> FeasibleObservations(const Evidence& evidence);

}  // namespace sonde::search
