#pragma once

#include <optional>

#include "sonde/search/strategy.h"

namespace sonde::search {

// The answer with its confidence, if a search may stop on what that says. It may not while the observations
// are so few that a model can be sure of a surface that it has hardly seen, while a suspect awaits its
// repeat, or while the answer is empty: nothing found is weak evidence that there is nothing to find.
std::optional<Answer> AnswerToStopOn(Strategy& strategy, const Space& space, const History& history,
                                     const Rng& rng);

// The number of observations from which a stated confidence is trusted.
Index FewestToTrust(const Space& space);

}  // namespace sonde::search
