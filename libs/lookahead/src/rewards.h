#pragma once

#include "fantasies.h"

namespace sonde::lookahead {

// The value to improve on, and the observed point that gave it. The real best has site -1.
struct Incumbent {
  double value = 0;
  int site = -1;
};

// How much a part of the tree counts, and the lowest point whose gradient is wanted.
struct Share {
  double weight = 1;
  int lowest = 0;
};

// The reward of the stage's points, which are the top of the stack. Credits its derivatives times the weight.
double Collect(const Stage& stage, const Incumbent& incumbent, const Share& share, Fantasies& fantasies);

// Writes the points of the pool with the largest reward, a pair being chosen greedily, and returns it.
double Screen(const Stage& stage, const Incumbent& incumbent, Fantasies& fantasies, Vector& choice);

}  // namespace sonde::lookahead
