#pragma once

#include "sonde/bljes/internal/pool.h"
#include "sonde/core/sampling.h"
#include "sonde/gp/gaussian_process.h"

namespace sonde::bljes {

inline search::Variable Followers(search::Variable variable) {
  variable.level = Level::kFollower;
  return variable;
}

// The unit cube, the leader's variables first.
inline search::Space UnitSpace(Index leaders, Index followers) {
  std::vector<search::Variable> variables =
      search::Space::Box(Vector::Zero(leaders + followers), Vector::Ones(leaders + followers)).variables();
  for (Index j = leaders; j < leaders + followers; ++j) variables[j].level = Level::kFollower;
  return search::Space(variables);
}

inline gp::GaussianProcess SomeProcess(Index dimension, gp::Kernel kernel, Rng& rng) {
  const Matrix points = UniformMatrix(6, dimension, rng);
  return {points,
          3 * NormalMatrix(6, 1, rng),
          {.length_scales = Vector::LinSpaced(dimension, 0.4, 0.7), .noise_variance = 0.01},
          {.kernel = kernel, .standardize = true}};
}

}  // namespace sonde::bljes
