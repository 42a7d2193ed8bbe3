#pragma once

#include <vector>

#include "sonde/bljes/internal/pool.h"
#include "sonde/gp/surrogate.h"

namespace sonde::bljes {

// K functions drawn for one output. Observing one gives its value plus its noise, wherever that is.
struct Draws {
  const gp::Posterior* posterior = nullptr;
  // A row for each point of the pool and a column for each sample.
  Matrix values;
  Vector noises;
};

// The bilevel problem of each sample. `draws` has an entry for each output.
std::vector<Solution> SolveSamples(const Pool& pool, const Game& game, const std::vector<Draws>& draws);

// The mean of one level's term over the samples, at each point of the pool: α_f or α_g. It may be negative.
Vector PoolGain(const Pool& pool, Level level, const Player& player, const std::vector<Draws>& draws,
                const std::vector<Solution>& solutions);

// For each row, log(1 - Π Φ(-z)) over its columns, without cancellation however small the result.
Eigen::ArrayXd LogChanceOfAny(const Eigen::ArrayXXd& z);

}  // namespace sonde::bljes
