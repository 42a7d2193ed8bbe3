#pragma once

#include "sonde/search/internal/rule.h"

namespace sonde::search {

// By observation, and then by output.
std::vector<Suspect> FindSuspects(const Evidence& evidence);

// The points, at most `count`, to measure again because a suspect there would change the answer. Only a
// second reading tells a gross error from a narrow peak. `allowed` is the space that the user gave.
Matrix PointsToRepeat(const Evidence& evidence, const Space& allowed, Index count);

}  // namespace sonde::search
