#pragma once

#include <algorithm>

#include "sonde/core/matrix.h"

// What every surrogate does with its data.
namespace sonde::gp {

// Throws InputError unless there is one value for each point and every number is finite.
void CheckData(const Matrix& points, const Vector& values);

// Throws InputError unless points with `given` coordinates suit a model with `expected`.
void CheckDimension(Index given, Index expected);

// value = offset + scale * standardised value.
struct Standardization {
  // The sample mean and deviation. Values without spread are only shifted.
  static Standardization Of(const Vector& values);

  Vector Apply(const Vector& values) const { return (values.array() - offset) / scale; }
  Vector Undo(const Vector& values) const { return offset + scale * values.array(); }

  double offset = 0;
  double scale = 1;
};

// In standardised units.
inline constexpr double kSmallestVariance = 1e-10;

inline constexpr Index kBlockRows = 192;

// Calls body(first, rows) on blocks small enough that what is computed for one stays in the cache, and
// memory does not grow with the product of the numbers of points and of observations.
template <typename Body>
void ForEachBlock(Index size, Body body) {
  for (Index first = 0; first < size; first += kBlockRows) body(first, std::min(kBlockRows, size - first));
}

}  // namespace sonde::gp
