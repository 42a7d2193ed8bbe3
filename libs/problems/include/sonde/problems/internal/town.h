#pragma once

#include "sonde/problems/internal/districting.h"

namespace sonde::problems {

// A made-up territory, with a region for each rate at a random place in a square of as many cells of
// GridTerritory. Two regions are neighbours unless a third lies in the circle that has them as a diameter.
// The zones of the base plan grow in turns from regions that lie far apart. Throws InputError unless there
// are from 1 zone to as many as regions.
Territory RandomTown(const Vector& arrival_rates, int zones, Rng& rng);

}  // namespace sonde::problems
