#include "sonde/core/internal/vector_math.h"

#include <cstring>

#include <sleef.h>

namespace sonde {
namespace {

// The widest vector that this build's instruction set offers.
#if defined(__AVX512F__)
using Pack = __m512d;
auto SinCosOf(Pack x) { return Sleef_sincosd8_u35avx512f(x); }
Pack CosOf(Pack x) { return Sleef_cosd8_u35avx512f(x); }
#elif defined(__AVX__)
using Pack = __m256d;
auto SinCosOf(Pack x) { return Sleef_sincosd4_u35(x); }
Pack CosOf(Pack x) { return Sleef_cosd4_u35(x); }
#elif defined(__SSE2__) || defined(__aarch64__)
using Pack = double __attribute__((vector_size(16)));
auto SinCosOf(Pack x) { return Sleef_sincosd2_u35(x); }
Pack CosOf(Pack x) { return Sleef_cosd2_u35(x); }
#else
using Pack = double;
auto SinCosOf(Pack x) { return Sleef_sincos_u35(x); }
Pack CosOf(Pack x) { return Sleef_cos_u35(x); }
#endif

constexpr std::size_t kLanes = sizeof(Pack) / sizeof(double);

// Calls body(pack, offset, bytes) along the values. The last pack is padded with zeros.
template <typename Body>
void ForEachPack(std::span<const double> values, Body body) {
  const auto visit = [&](std::size_t offset, std::size_t bytes) {
    Pack pack{};
    std::memcpy(&pack, &values[offset], bytes);
    body(pack, offset, bytes);
  };
  std::size_t offset = 0;
  for (; offset + kLanes <= values.size(); offset += kLanes) visit(offset, sizeof(Pack));
  if (offset < values.size()) visit(offset, (values.size() - offset) * sizeof(double));
}

}  // namespace

void SinCos(std::span<const double> angles, std::span<double> sines, std::span<double> cosines) {
  ForEachPack(angles, [&](Pack pack, std::size_t offset, std::size_t bytes) {
    const auto [sine, cosine] = SinCosOf(pack);
    std::memcpy(&sines[offset], &sine, bytes);
    std::memcpy(&cosines[offset], &cosine, bytes);
  });
}

void Cos(std::span<const double> angles, std::span<double> cosines) {
  ForEachPack(angles, [&](Pack pack, std::size_t offset, std::size_t bytes) {
    const Pack cosine = CosOf(pack);
    std::memcpy(&cosines[offset], &cosine, bytes);
  });
}

}  // namespace sonde
