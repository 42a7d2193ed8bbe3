#pragma once

#include <cstring>

#include "sonde/core/matrix.h"

namespace sonde {

// As many doubles as fit in a vector register. Arithmetic, comparisons and ?: work lane by lane.
#ifdef __AVX__
inline constexpr Index kPackSize = 4;
#else
inline constexpr Index kPackSize = 2;
#endif
using DoublePack = double __attribute__((vector_size(kPackSize * sizeof(double))));

// A pack or a single double, at any alignment.
template <typename Value = DoublePack>
Value LoadFrom(const double* source) {
  Value value;
  std::memcpy(&value, source, sizeof(value));
  return value;
}

template <typename Value>
void StoreTo(double* target, Value value) {
  std::memcpy(target, &value, sizeof(value));
}

inline double SumOfLanes(DoublePack pack) {
  double sum = pack[0] + pack[1];
  for (Index lane = 2; lane < kPackSize; lane += 2) sum += pack[lane] + pack[lane + 1];
  return sum;
}

// A NaN stays.
template <typename Value>
Value Clamped(Value value, Value least, Value most) {
  const Value raised = value < least ? least : value;
  return most < raised ? most : raised;
}

// Covers the indices below `size` with calls of body(index, DoublePack()) and then of body(index, 0.0).
template <typename Body>
[[gnu::always_inline]] inline void ForEachPackAndDouble(Index size, Body body) {
  Index index = 0;
  for (; index + kPackSize <= size; index += kPackSize) body(index, DoublePack());
  for (Index left = 1; left < kPackSize && index < size; ++left, ++index) body(index, 0.0);
}

// The least whole number of packs that holds `size` doubles, in doubles.
constexpr Index PaddedToPacks(Index size) { return (size + kPackSize - 1) / kPackSize * kPackSize; }

}  // namespace sonde
