#pragma once

#include "sonde/problems/internal/hypercube.h"

namespace sonde::problems {

// The stationary law of the system with losses, by the set of busy units as a bit mask. `loads` are the
// arrival rates over the service rate. Throws NumericalError if the sweeps do not settle.
Vector SolveChain(const Vector& loads, const Preferences& preferences, double tolerance);

}  // namespace sonde::problems
