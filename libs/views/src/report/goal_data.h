#pragma once

#include "report/json.h"
#include "report/subject.h"

namespace sonde::views {

// The goal's limits, and the front, the set or the ranges that answer it, as a Goal of types.d.ts.
OrderedJson GoalJson(const Subject& subject);

}  // namespace sonde::views
