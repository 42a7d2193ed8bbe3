#pragma once

#include <array>

#include "sonde/core/matrix.h"
#include "sonde/core/random.h"

namespace sonde::solvers {

// Different numbers from 0, ..., size - 1, none of which is `excluded`.
template <std::size_t kCount>
[[gnu::always_inline]] inline std::array<Index, kCount> DrawDistinct(Index size, Rng& rng,
                                                                     Index excluded = -1) {
  std::array<Index, kCount> drawn{};
#pragma GCC unroll 4
  for (std::size_t i = 0; i < kCount; ++i) {
    for (bool is_taken = true; is_taken;) {
      drawn[i] = static_cast<Index>(rng.Uniform() * static_cast<double>(size));
      is_taken = drawn[i] == excluded;
      for (std::size_t k = 0; k < i; ++k) is_taken |= drawn[k] == drawn[i];
    }
  }
  return drawn;
}

}  // namespace sonde::solvers
