#pragma once

#include <bit>
#include <cstdint>

#include "sonde/core/matrix.h"

namespace sonde::cagebo {

// A hash of the entries that fits a double, and so a strategy's memory. It is the same on every build.
template <typename Dense>
double Fingerprint(const Dense& numbers) {
  std::uint64_t hash = numbers.size();
  for (const double number : numbers.reshaped()) {
    hash ^= std::bit_cast<std::uint64_t>(number + 0.0);  // Adding 0 gives -0 the bits of 0.
    for (int round = 0; round < 2; ++round) hash = (hash ^ hash >> 32) * 0x9e3779b97f4a7c15 + 1;
  }
  return static_cast<double>(hash >> 11);
}

}  // namespace sonde::cagebo
