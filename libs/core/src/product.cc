// The general matrix product for AVX-512, after Goto and van de Geijn (2008). Eigen 3.4 fills only half of
// those registers and copies both factors first, and so is slower with AVX-512 than with AVX2 on some
// processors. `make bench FILTER=KernelProduct` compares the two. Other processors compile this for the
// tests.

#include "product.h"

#include <algorithm>
#include <array>
#include <utility>

#ifdef __AVX512F__
#include <immintrin.h>
#endif

#include "sonde/core/internal/pack.h"

namespace sonde {
namespace {

constexpr Index kVectorSize = kPrefersTiles ? 8 : kPackSize;
using WideVector = double __attribute__((vector_size(kVectorSize * sizeof(double))));

// The first `count` lanes, with zeros in the others.
WideVector LoadFirst(const double* source, Index count) {
#ifdef __AVX512F__
  return _mm512_maskz_loadu_pd((1U << count) - 1, source);
#else
  WideVector lanes = {};
  std::memcpy(&lanes, source, count * sizeof(double));
  return lanes;
#endif
}

void StoreFirst(double* target, WideVector lanes, Index count) {
#ifdef __AVX512F__
  _mm512_mask_storeu_pd(target, (1U << count) - 1, lanes);
#else
  std::memcpy(target, &lanes, count * sizeof(double));
#endif
}

// A tile of c stays in registers, and a block of a in the second-level cache.
constexpr int kTileColumns = 8;
constexpr int kTileVectors = 3;
constexpr Index kTileRows = kTileVectors * kVectorSize;
constexpr Index kBlockRows = 192;
constexpr Index kBlockDepth = 192;

constexpr Index VectorsFor(Index rows) { return (rows + kVectorSize - 1) / kVectorSize; }

// Copies the rows of one tile, a column after another, each padded with zeros to whole vectors.
void CopyPanel(Strided a, Index rows, Index depth, double* panel) {
  const Index height = VectorsFor(rows) * kVectorSize;
  for (Index k = 0; k < depth; ++k, panel += height) {
    const double* column = a.data + k * a.column_step;
    if (a.row_step != 1) {
      StoreTo(panel + height - kVectorSize, WideVector{});
      for (Index i = 0; i < rows; ++i) panel[i] = column[i * a.row_step];
    } else if (rows == kTileRows) {
      for (Index i = 0; i < kTileRows; i += kVectorSize) StoreTo(panel + i, LoadFrom<WideVector>(column + i));
    } else {
      for (Index i = 0; i < rows; i += kVectorSize)
        StoreTo(panel + i, LoadFirst(column + i, std::min(kVectorSize, rows - i)));
    }
  }
}

struct Tile {
  const double* panel;
  Strided b;
  Index depth;
  double* c;
  Index c_step;
  Index rows;
  double alpha;
  double beta;
};

template <int kVectors, int kColumns>
void MultiplyTile(const Tile& tile) {
  WideVector sums[kColumns][kVectors] = {};
  const double* a = tile.panel;
  const double* b = tile.b.data;
  for (Index k = 0; k < tile.depth; ++k, a += kVectors * kVectorSize, b += tile.b.row_step) {
#pragma GCC unroll 8
    for (int j = 0; j < kColumns; ++j) {
#pragma GCC unroll 3
      for (int v = 0; v < kVectors; ++v)
        sums[j][v] += LoadFrom<WideVector>(a + v * kVectorSize) * b[j * tile.b.column_step];
    }
  }
  const double alpha = tile.alpha;
  const double beta = tile.beta;
  const Index last_lanes = tile.rows - (kVectors - 1) * kVectorSize;
#pragma GCC unroll 8
  for (int j = 0; j < kColumns; ++j) {
#pragma GCC unroll 3
    for (int v = 0; v < kVectors; ++v) {
      double* c = tile.c + j * tile.c_step + v * kVectorSize;
      const WideVector sum = alpha * sums[j][v];
      if (v + 1 < kVectors || last_lanes == kVectorSize) {
        StoreTo(c, beta == 0 ? sum : sum + beta * LoadFrom<WideVector>(c));
      } else {
        StoreFirst(c, beta == 0 ? sum : sum + beta * LoadFirst(c, last_lanes), last_lanes);
      }
    }
  }
}

// The function for each size of tile, at (columns - 1) * kTileVectors + vectors - 1.
constexpr auto kTileProducts = []<int... kSizes>(std::integer_sequence<int, kSizes...>) {
  return std::array{&MultiplyTile<kSizes % kTileVectors + 1, kSizes / kTileVectors + 1>...};
}(std::make_integer_sequence<int, kTileVectors * kTileColumns>());

}  // namespace

void MultiplyInTiles(Strided a, Strided b, Index depth, MatrixView c, double alpha, double beta) {
  thread_local Vector buffer(kBlockRows * kBlockDepth);
  double* const block = buffer.data();
  const Index slices = (depth + kBlockDepth - 1) / kBlockDepth;
  for (Index slice = 0; slice < slices; ++slice) {
    const Index k = depth * slice / slices;
    Tile tile = {.depth = depth * (slice + 1) / slices - k,
                 .c_step = c.outerStride(),
                 .alpha = alpha,
                 .beta = slice == 0 ? beta : 1};
    for (Index top = 0; top < c.rows(); top += kBlockRows) {
      const Index rows = std::min(kBlockRows, c.rows() - top);
      for (Index i = 0; i < rows; i += kTileRows)
        CopyPanel(a.From(top + i, k), std::min(kTileRows, rows - i), tile.depth, block + i * tile.depth);
      for (Index j = 0; j < c.cols(); j += kTileColumns) {
        const Index columns = std::min<Index>(kTileColumns, c.cols() - j);
        tile.b = b.From(k, j);
        for (Index i = 0; i < rows; i += kTileRows) {
          tile.panel = block + i * tile.depth;
          tile.c = &c(top + i, j);
          tile.rows = std::min(kTileRows, rows - i);
          kTileProducts[(columns - 1) * kTileVectors + VectorsFor(tile.rows) - 1](tile);
        }
      }
    }
  }
}

}  // namespace sonde
