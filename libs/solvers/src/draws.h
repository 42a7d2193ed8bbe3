#pragma once

#include <algorithm>
#include <cmath>
#include <cstdint>
#include <span>

#include "sonde/core/random.h"

// Quicker ways to the very draws that Rng's own functions give.
namespace sonde::solvers {

// As rng.Normal() for each.
void DrawNormals(std::span<double> values, Rng& rng);

// As rng.Uniform() < probability.
class Chance {
 public:
  explicit Chance(double probability)
      : limit_(probability > 0 ? static_cast<std::uint64_t>(std::ceil(std::min(probability, 1.0) * 0x1p53))
                               : 0) {}

  bool operator()(Rng& rng) const { return rng() >> 11 < limit_; }

 private:
  std::uint64_t limit_;
};

}  // namespace sonde::solvers
