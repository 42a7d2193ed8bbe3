#pragma once

#include <span>

#include "sonde/core/matrix.h"

// What Eigen 3.4 leaves scalar for doubles. Results are within 3.5 units in the last place, and an
// entry's result does not depend on its position. An output may be the input.
namespace sonde {

void SinCos(std::span<const double> angles, std::span<double> sines, std::span<double> cosines);
void Cos(std::span<const double> angles, std::span<double> cosines);

// The entries of a contiguous vector, matrix or block of whole columns.
template <typename Dense>
auto Entries(Dense&& dense) {
  return std::span(dense.data(), static_cast<std::size_t>(dense.size()));
}

}  // namespace sonde
