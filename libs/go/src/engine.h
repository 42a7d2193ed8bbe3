#pragma once

#include <memory>

#include "convergence.h"
#include "side.h"

namespace sonde::go {

// A population with the paper's test of its convergence.
struct Engine {
  void Restart() {
    evolution->Restart();
    stagnation.Clear();
  }

  // Call it once after each generation. Only the first `dimension` coordinates have to contract.
  bool HasConverged(Index dimension) {
    return stagnation.Record(evolution->fitness(evolution->best_of_front())) ||
           HasContracted(*evolution, dimension);
  }

  std::unique_ptr<solvers::Evolution> evolution;
  Stagnation stagnation;
};

// The run's algorithm uses these for a single level, and for the leader of a nested search. In BL-CMA-ES the
// latter spans both levels' variables.
Engine MakePlainEngine(const Run& run, const Side& side, Rng& rng);
Engine MakeLeaderEngine(const Run& run, const Side& leader, const Side& follower, Rng& rng);

}  // namespace sonde::go
