#pragma once

#include "sonde/solvers/internal/evolution.h"

namespace sonde::solvers {

struct DifferentialEvolutionOptions {
  // At least 4.
  Index size = 50;
  double scale = 0.5;
  double crossover_rate = 0.9;
  // The mutant starts this share of the way from its target to a random member: 1 gives DE/rand/1, and the
  // scale gives DE/target-to-rand/1.
  double pull = 1;
};

// Storn and Price's method with binomial crossover. Child i is the trial for member i, is clipped to the
// box, and replaces the member if it is no worse.
class DifferentialEvolution : public Evolution {
 public:
  DifferentialEvolution(Box box, const DifferentialEvolutionOptions& options);

 private:
  void Breed(Slots children, Rng& rng) override;
  void Select(Rng& rng) override;

  DifferentialEvolutionOptions options_;
  std::vector<Index> kept_;  // The coordinates that a trial takes from its target.
};

}  // namespace sonde::solvers
