#pragma once

#include "sonde/go/groups.h"

namespace sonde::go {

// FindGroups for Detection::kBisection.
std::vector<Group> FindGroupsByBisection(const BilevelProblem& problem, double tolerance, Rng& rng);

// The most that this spends at either level if no evaluation fails.
std::int64_t MostEvaluationsOfBisection(Index num_variables);

}  // namespace sonde::go
