#pragma once

#include <algorithm>
#include <array>
#include <cstdint>
#include <limits>
#include <numbers>

#include "sonde/core/internal/pack.h"

// Elementary functions that are inlined into the sums of the SMD problems, which a study evaluates some 1e10
// times. Each is within 2e-15 of the true value, relatively.
namespace sonde::problems::pack {

using Bits = std::uint64_t __attribute__((vector_size(sizeof(DoublePack))));

// Adding this rounds a double to a whole number, which then stands in the low bits of the sum.
inline constexpr double kRounder = 0x1.8p52;

// The coefficients start with the constant.
template <std::size_t kCount>
[[gnu::always_inline]] inline DoublePack Polynomial(const std::array<double, kCount>& coefficients,
                                                    DoublePack x) {
  DoublePack sum = coefficients[kCount - 1] * x + coefficients[kCount - 2];
#pragma GCC unroll 16
  for (std::size_t k = kCount - 2; k > 0; --k) sum = sum * x + coefficients[k - 1];
  return sum;
}

inline DoublePack Abs(DoublePack x) {
  return reinterpret_cast<DoublePack>(reinterpret_cast<Bits>(x) & (~0ULL >> 1));
}

// For angles up to 1e6 that are not within 1e-9, relatively, of a nonzero multiple of π/2. The ninth
// convergent of Lambert's continued fraction serves within ±π/4.
[[gnu::always_inline]] inline DoublePack Tan(DoublePack angle) {
  // π/2 in two parts, the first of which has exact multiples.
  constexpr double kHigh = 0x1.921fb544p0, kLow = 0x1.0b4611a626331p-34;
  const DoublePack rounded = angle * (2 / std::numbers::pi) + kRounder, quarters = rounded - kRounder;
  const DoublePack x = angle - quarters * kHigh - quarters * kLow;
  const DoublePack sine = x * Polynomial<5>({34459425, -4729725, 135135, -990, 1}, x * x);
  const DoublePack cosine = Polynomial<5>({34459425, -16216200, 945945, -13860, 45}, x * x);
  const auto is_even = (reinterpret_cast<Bits>(rounded) & 1) == 0;
  return (is_even ? sine : -cosine) / (is_even ? cosine : sine);
}

// NaN unless x is positive, finite and not subnormal. It sums the series of
// log m = 2 artanh((m - 1) / (m + 1)).
[[gnu::always_inline]] inline DoublePack Log(DoublePack x) {
  constexpr std::uint64_t kOne = 0x3ff0000000000000, kRootOfHalf = 0x3fe6a09e667f3bcd,
                          kTwoTo52 = 0x4330000000000000;
  constexpr auto kSeries = [] {
    std::array<double, 10> series{};
    for (int k = 0; k < std::ssize(series); ++k) series[k] = 2.0 / (2 * k + 1);
    return series;
  }();
  // x = m 2^exponent, with m between √½ and √2.
  const Bits biased = (reinterpret_cast<Bits>(x) + (kOne - kRootOfHalf)) >> 52;
  const auto m = reinterpret_cast<DoublePack>(reinterpret_cast<Bits>(x) + kOne - (biased << 52));
  const DoublePack exponent = reinterpret_cast<DoublePack>(biased | kTwoTo52) - (0x1p52 + 1023);
  const DoublePack s = (m - 1) / (m + 1);
  const DoublePack log = exponent * std::numbers::ln2 + s * Polynomial(kSeries, s * s);
  using Limits = std::numeric_limits<double>;
  return Clamped(x, DoublePack() + Limits::min(), DoublePack() + Limits::max()) == x ? log
                                                                                     : Limits::quiet_NaN();
}

// 1 - cos 2πx, as 2 sin² πx by Taylor's series.
[[gnu::always_inline]] inline DoublePack Versine(DoublePack turns) {
  constexpr auto kSeries = [] {
    constexpr double kPi = std::numbers::pi;
    std::array<double, 11> series = {kPi};
    for (int k = 1; k < std::ssize(series); ++k)
      series[k] = -series[k - 1] * kPi * kPi / (2 * k * (2 * k + 1));
    return series;
  }();
  const DoublePack x = turns - (turns + kRounder - kRounder);
  const DoublePack sine = x * Polynomial(kSeries, x * x);
  return 2 * sine * sine;
}

// The sum of term(first[i], others[i]...) over i below `size`, where the term takes packs.
template <typename Term, typename... Others>
[[gnu::always_inline]] inline double Sum(Index size, Term term, const double* first, Others... others) {
  DoublePack sums = {};
  Index i = 0;
  for (; i + kPackSize <= size; i += kPackSize) sums += term(LoadFrom(first + i), LoadFrom(others + i)...);
  if (i < size) {
    // The lanes beyond the end repeat the last entry, and are dropped.
    const auto last = [&](const double* values) {
      DoublePack pack = {};
      for (Index lane = 0; lane < kPackSize; ++lane) pack[lane] = values[std::min(i + lane, size - 1)];
      return pack;
    };
    DoublePack lanes = {};
    for (Index lane = 0; lane < kPackSize; ++lane) lanes[lane] = static_cast<double>(lane);
    sums += lanes < static_cast<double>(size - i) ? term(last(first), last(others)...) : 0;
  }
  return SumOfLanes(sums);
}

}  // namespace sonde::problems::pack
