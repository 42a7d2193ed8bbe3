#pragma once

#include <vector>

#include "pool_gain.h"
#include "sampled_game.h"

namespace sonde::bljes {

// One level's gain at any point of a continuous domain, with its gradient unless that is null (appendix B).
// The observation follows each sample's path, and the upper truncation point its reply.
double PointGain(const Vector& point, Level level, const Quantity& objective, const Draws& draws,
                 const Layout& layout, const std::vector<SampledGame>& samples, Vector* gradient);

}  // namespace sonde::bljes
