#pragma once

#include <algorithm>
#include <array>

#include "sonde/core/matrix.h"
#include "sonde/core/random.h"

namespace sonde::solvers {

// Different numbers from 0, ..., size - 1, none of which is `excluded`.
template <std::size_t kCount>
std::array<Index, kCount> DrawDistinct(Index size, Rng& rng, Index excluded = -1) {
  std::array<Index, kCount> drawn{};
  for (auto next = drawn.begin(); next != drawn.end();) {
    *next = static_cast<Index>(rng.Uniform() * static_cast<double>(size));
    if (*next != excluded && std::find(drawn.begin(), next, *next) == next) ++next;
  }
  return drawn;
}

}  // namespace sonde::solvers
