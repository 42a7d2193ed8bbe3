#pragma once

#include <optional>
#include <string>

#include "problems.h"

namespace sonde::cagebo_paper {

// The problems on which `graft` is judged, and was not developed, with `count` labelled points. README.md
// describes them. Nothing for another name.
std::optional<Problem> MakeUnseenProblem(const std::string& name, int count, Rng rng);

}  // namespace sonde::cagebo_paper
