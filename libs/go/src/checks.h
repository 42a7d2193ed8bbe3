#pragma once

#include "sonde/go/go.h"

// Each throws InputError, naming what is wrong.
namespace sonde::go {

void Check(const BilevelProblem& problem);
void Check(const GroupingOptions& options);
void Check(const Options& options);

}  // namespace sonde::go
