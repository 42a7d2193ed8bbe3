#pragma once

#include "sonde/core/matrix.h"

// What the tests of pairs and the tests of sets have in common.
namespace sonde::go {

// A failed probe tells nothing, so it is drawn again, up to this many times in all.
inline constexpr int kProbeAttempts = 10;

// Whether a constraint (a row) was seen to move with a variable (a column).
using Dependencies = Eigen::ArrayXX<bool>;

}  // namespace sonde::go
