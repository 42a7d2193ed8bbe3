#pragma once

#include <vector>

#include "sonde/core/matrix.h"
#include "sonde/core/random.h"

namespace sonde {

// Independent draws, filled row by row: asking for more rows leaves the first ones as they were.
Matrix UniformMatrix(Index rows, Index columns, Rng& rng);
Matrix NormalMatrix(Index rows, Index columns, Rng& rng);

// `count` different numbers from 0, ..., size - 1, in random order.
std::vector<Index> SampleWithoutReplacement(Index size, Index count, Rng& rng);

// The first `count` points of a scrambled Sobol sequence, strictly inside the unit cube. The scramble
// depends on `rng` alone, so a longer call extends a shorter one. At most 3,667 dimensions.
Matrix SobolPoints(Index count, Index dimension, Rng& rng);

}  // namespace sonde
