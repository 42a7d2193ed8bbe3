#pragma once

#include <vector>

#include "sonde/solvers/internal/evolution.h"

namespace sonde::go {

// Tells when a series of best values has stayed within 1e-6 for a number of steps.
class Stagnation {
 public:
  // The first `num_ignored` records never count.
  Stagnation(Index steps, Index num_ignored) : records_(steps + 1), num_ignored_(num_ignored) {}

  void Clear() { count_ = 0; }
  // Whether the series has now stagnated.
  bool Record(const solvers::Fitness& best);

 private:
  std::vector<solvers::Fitness> records_;  // A ring.
  Index num_ignored_;
  Index count_ = 0;
};

// Of one coordinate, with the divisor n - 1.
double Deviation(const solvers::Evolution& evolution, solvers::Evolution::Slots slots, Index coordinate);

// Whether the deviations of the front's first `dimension` coordinates average less than 1e-4.
bool HasContracted(const solvers::Evolution& evolution, Index dimension);

}  // namespace sonde::go
