#pragma once

#include <vector>

#include "sonde/search/internal/rule.h"

// The largest box within a region. docs/methods/sets.md describes the method.
namespace sonde::bax {

// The largest box found in which all the limits hold, with the goal's confidence. Empty if there is none.
std::vector<search::Range> FindRanges(const search::Evidence& evidence, Rng& rng);

// Points at the corners and on the faces of the box that the ranges are likely to become, found roughly.
// None while the models expect no point to meet the limits.
Matrix ProbeLikelyRanges(const search::Evidence& evidence, Rng& rng);

}  // namespace sonde::bax
