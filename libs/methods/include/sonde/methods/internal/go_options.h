#pragma once

#include "sonde/go/go.h"
#include "sonde/methods/methods.h"

namespace sonde::methods {

// The options of the method go, from their names in docs/options.md. Throws InputError for one that will not
// do.
go::Options GoOptions(const Method& method, const BilevelProblem& problem);

}  // namespace sonde::methods
