#include "draws.h"

#include <array>
#include <utility>

#include <boost/random/normal_distribution.hpp>

// Rng::Normal is Boost's ziggurat. The low 8 bits of a draw pick a layer and a sign, and the others a place
// along the layer. In 97% of draws that place is plainly under the curve, and one product gives the result.
// Boost decides the rest.
namespace sonde::solvers {
namespace {

struct Ziggurat {
  Ziggurat() {
    const double* widths = boost::random::detail::normal_table<double>::table_x;
    for (std::size_t i = 0; i < scales.size(); ++i) {
      scales[i] = (i % 2 == 1 ? 0x1p-56 : -0x1p-56) * widths[i / 2];
      limits[i] = static_cast<std::int64_t>((widths[i / 2 + 1] / widths[i / 2] - 1e-12) * 0x1p56);
    }
  }

  std::array<double, 256> scales{};
  std::array<std::int64_t, 256> limits{};
};

// A stream with one draw put back.
struct Rewound {
  using result_type = Rng::result_type;
  static constexpr result_type min() { return Rng::min(); }
  static constexpr result_type max() { return Rng::max(); }
  result_type operator()() { return std::exchange(is_fresh, false) ? first : rest(); }

  result_type first;
  Rng& rest;
  bool is_fresh = true;
};

[[gnu::noinline, gnu::flatten]] double FinishNormal(std::uint64_t bits, Rng& rng) {
  Rewound stream = {bits, rng};
  return boost::random::normal_distribution<double>()(stream);
}

}  // namespace

void DrawNormals(std::span<double> values, Rng& rng) {
  static const Ziggurat ziggurat;
  constexpr std::uint64_t kUnusedBit = 1 << 11;
  Rng local = rng;  // Stays in registers.
#pragma GCC unroll 2
  for (double& value : values) {
    const std::uint64_t bits = local();
    const auto place = static_cast<std::int64_t>((bits & ~kUnusedBit) >> 8);
    if (place < ziggurat.limits[bits % 256]) [[likely]] {
      value = static_cast<double>(place) * ziggurat.scales[bits % 256];
    } else {
      rng = local;
      value = FinishNormal(bits, rng);
      local = rng;
    }
  }
  rng = local;
}

}  // namespace sonde::solvers
