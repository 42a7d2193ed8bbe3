#pragma once

#include <optional>
#include <string>

#include "sonde/core/random.h"
#include "sonde/problems/internal/landscapes.h"

namespace sonde::bljes_paper {

// A problem that is not the paper's, or nothing if the name is not of this form: the leader's test function,
// the follower's, and the number of variables of each level, as in "levy-rosenbrock-1". With "-constrained"
// at the end each level has a constraint. `rng` turns and shifts each function by itself.
std::optional<problems::Landscape> MakeUnseen(const std::string& name, Rng rng);

}  // namespace sonde::bljes_paper
