#pragma once

#include <array>
#include <bit>
#include <cstddef>
#include <cstdint>
#include <limits>
#include <string_view>

namespace sonde {

// A random stream (xoshiro256++ of Blackman and Vigna) whose draws do not depend on the standard library.
//
//   Rng design = Rng(seed).Stream("trial", trial).Stream("initial design");
class Rng {
 public:
  explicit Rng(std::uint64_t seed);

  // An independent stream. It depends on how this one was derived, not on what has been drawn from it.
  Rng Stream(std::string_view purpose, std::uint64_t index = 0) const;

  double Uniform() { return static_cast<double>((*this)() >> 11) * 0x1p-53; }  // In [0, 1).
  std::ptrdiff_t Below(std::ptrdiff_t count);                                  // In 0, ..., count - 1.
  double Normal();                                                             // With mean 0 and deviation 1.
  double Gamma(double shape, double rate);                                     // Both must be positive.

  // The standard's UniformRandomBitGenerator.
  using result_type = std::uint64_t;
  static constexpr result_type min() { return 0; }
  static constexpr result_type max() { return std::numeric_limits<result_type>::max(); }
  result_type operator()() {
    auto& [a, b, c, d] = state_;
    const result_type result = std::rotl(a + d, 23) + a;
    const result_type shifted = b << 17;
    c ^= a;
    d ^= b;
    b ^= c;
    a ^= d;
    c ^= shifted;
    d = std::rotl(d, 45);
    return result;
  }

 private:
  std::uint64_t key_;
  std::array<std::uint64_t, 4> state_{};
};

}  // namespace sonde
