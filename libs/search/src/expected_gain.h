#pragma once

#include "sonde/search/internal/rule.h"

namespace sonde::search {

// How much better than at `answer` the objective is at its feasible optimum, in the user's units, on average
// over functions drawn from the ensembles. Unset while the readings give the objective no scale.
std::optional<double> ExpectedGain(const Evidence& evidence, const Vector& answer, Rng& rng);

}  // namespace sonde::search
