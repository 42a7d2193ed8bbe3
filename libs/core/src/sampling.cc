#include "sonde/core/sampling.h"

#include <numeric>

#include <boost/random/sobol.hpp>
#include <fmt/format.h>

#include "sonde/core/errors.h"

namespace sonde {
namespace {

using SobolEngine = boost::random::sobol_engine<std::uint32_t, 32>;

// A random linear scramble with a digital shift (Matoušek 1998): each binary digit is flipped by a random
// choice of the digits before it, which keeps the sequence's stratification.
class DigitScramble {
 public:
  explicit DigitScramble(Rng& rng) : shift_(static_cast<std::uint32_t>(rng())) {
    for (int bit = 0; bit < 32; ++bit) {
      const std::uint32_t own = std::uint32_t{1} << bit;
      flips_[bit] = own | (static_cast<std::uint32_t>(rng()) & (own - 1));
    }
  }

  double operator()(std::uint32_t digits) const {
    std::uint32_t result = shift_;
    for (; digits != 0; digits &= digits - 1) result ^= flips_[std::countr_zero(digits)];
    return (result + 0.5) * 0x1p-32;
  }

 private:
  std::uint32_t shift_;
  std::array<std::uint32_t, 32> flips_{};
};

template <typename Draw>
Matrix FillByRows(Index rows, Index columns, Draw draw) {
  Matrix values(rows, columns);
  for (Index i = 0; i < rows; ++i) {
    for (Index j = 0; j < columns; ++j) values(i, j) = draw(i, j);
  }
  return values;
}

}  // namespace

Matrix UniformMatrix(Index rows, Index columns, Rng& rng) {
  return FillByRows(rows, columns, [&](Index, Index) { return rng.Uniform(); });
}

Matrix NormalMatrix(Index rows, Index columns, Rng& rng) {
  return FillByRows(rows, columns, [&](Index, Index) { return rng.Normal(); });
}

std::vector<Index> SampleWithoutReplacement(Index size, Index count, Rng& rng) {
  if (count < 0 || count > size) {
    throw InputError(fmt::format("cannot draw {} different things from {}", count, size));
  }
  std::vector<Index> all(size);
  std::iota(all.begin(), all.end(), 0);
  for (Index i = 0; i < count; ++i) std::swap(all[i], all[i + rng.Below(size - i)]);
  all.resize(count);
  return all;
}

Matrix SobolPoints(Index count, Index dimension, Rng& rng) {
  constexpr Index kMostDimensions = boost::random::default_sobol_table::max_dimension;
  if (dimension > kMostDimensions) {
    throw InputError(
        fmt::format("Sobol points have at most {} dimensions, not {}", kMostDimensions, dimension));
  }
  if (dimension == 0) return Matrix(count, 0);
  std::vector<DigitScramble> scrambles;
  scrambles.reserve(dimension);
  for (Index j = 0; j < dimension; ++j) scrambles.emplace_back(rng);
  SobolEngine engine(dimension);
  // Boost leaves out the origin, without which the first 2^m points are not balanced.
  return FillByRows(count, dimension, [&](Index i, Index j) { return scrambles[j](i == 0 ? 0 : engine()); });
}

}  // namespace sonde
