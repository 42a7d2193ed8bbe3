#pragma once

#include <vector>

#include "sonde/search/task.h"

// Questions about a goal that methods, studies and reports all ask.
namespace sonde::search {

inline constexpr Level kLevels[] = {Level::kLeader, Level::kFollower};

// Whether the answer is one point, rather than a set.
bool SeeksPoint(const Goal& goal);

// Whether this value of its output meets the constraint. NaN does not.
bool IsMet(const Constraint& constraint, double value);

// The objective of one level of a bilevel goal, then the other outputs that its constraints name.
std::vector<Index> OutputsOf(const Goal& goal, Level level);

}  // namespace sonde::search
