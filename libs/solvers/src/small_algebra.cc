#include "sonde/solvers/internal/small_algebra.h"

#include <algorithm>
#include <cmath>
#include <type_traits>

#include "sonde/core/internal/pack.h"

namespace sonde::solvers::small {
namespace {

// Twelve sums and their operands fill the sixteen vector registers.
constexpr int kTileWidth = 6;
// The number of columns that a triangular routine finishes at a time.
constexpr int kPanelWidth = 4;
static_assert(kPanelWidth % kPackSize == 0);

template <int kValue>
using Constant = std::integral_constant<int, kValue>;

// Calls body(Constant<width>()) for a width from 1 to kMost.
template <int kMost, typename Body>
[[gnu::always_inline]] inline void WithWidth(Index width, Body body) {
  if constexpr (kMost > 1) {
    if (width < kMost) return WithWidth<kMost - 1>(width, body);
  }
  body(Constant<kMost>());
}

template <typename Entry>
struct Columns {
  Entry* At(Index row, Index column) const { return data + row + column * stride; }

  Entry* data;
  Index stride;
};

Columns<const double> Reading(const auto& matrix) { return {matrix.data(), matrix.outerStride()}; }
Columns<double> Writing(MatrixView& matrix) { return {matrix.data(), matrix.outerStride()}; }

// Consecutive rows, as kCount packs or doubles.
template <typename Value, int kCount>
struct Strip {
  static constexpr Index kStep = std::is_same_v<Value, double> ? 1 : kPackSize;
  Index end() const { return row + kCount * kStep; }

  Index row;
};

// The rows that fill no pack come first, where a lower triangle is narrowest.
template <typename Body>
[[gnu::always_inline]] inline void ForEachStrip(Index row, Index end, Body body) {
  for (; row < end && (end - row) % kPackSize != 0; ++row) body(Strip<double, 1>{row});
  if ((end - row) % (2 * kPackSize) != 0) {
    body(Strip<DoublePack, 1>{row});
    row += kPackSize;
  }
  for (; row < end; row += 2 * kPackSize) body(Strip<DoublePack, 2>{row});
}

// Some columns of a strip, held in registers.
template <int kWidth, typename Value, int kCount>
class Tile {
 public:
  Tile(Strip<Value, kCount> strip, Constant<kWidth> /*width*/, Index column)
      : row_(strip.row), column_(column) {}

  [[gnu::always_inline]] void Load(Columns<const double> c, double scale = 1) {
    ForEach([&](int i, int j) { sums_[j][i] = scale * LoadFrom<Value>(c.At(Row(i), column_ + j)); });
  }

  [[gnu::always_inline]] void Store(Columns<double> c) const {
    ForEach([&](int i, int j) { StoreTo(c.At(Row(i), column_ + j), sums_[j][i]); });
  }

  // Adds its part of kSign a b, or of kSign a bᵀ, over the first `depth` columns of a.
  template <int kSign, bool kTransposes>
  [[gnu::always_inline]] void Add(Columns<const double> a, Columns<const double> b, Index depth) {
    for (Index k = 0; k < depth; ++k) {
      ForEach([&](int i, int j) {
        const double weight = kTransposes ? *b.At(column_ + j, k) : *b.At(k, column_ + j);
        const Value product = LoadFrom<Value>(a.At(Row(i), k)) * weight;
        sums_[j][i] = kSign > 0 ? sums_[j][i] + product : sums_[j][i] - product;
      });
    }
  }

  // Multiplies by the inverse transpose of the factor's diagonal block, whose diagonal has these reciprocals.
  [[gnu::always_inline]] void Solve(Columns<const double> factor, const double* reciprocals) {
    ForEach([&](int i, int j) {
      for (int k = 0; k < j; ++k) sums_[j][i] -= *factor.At(column_ + j, column_ + k) * sums_[k][i];
      sums_[j][i] *= reciprocals[j];
    });
  }

  // Multiplies by the inverse of that block.
  [[gnu::always_inline]] void SolveBackwards(Columns<const double> factor) {
    ForEach([&](int i, int from_last) {
      const int j = kWidth - 1 - from_last;
      for (int k = kWidth - 1; k > j; --k) sums_[j][i] -= *factor.At(column_ + k, column_ + j) * sums_[k][i];
      sums_[j][i] *= 1 / *factor.At(column_ + j, column_ + j);
    });
  }

 private:
  Index Row(int i) const { return row_ + i * Strip<Value, kCount>::kStep; }

  template <typename Body>
  [[gnu::always_inline]] static void ForEach(Body body) {
#pragma GCC unroll 8
    for (int j = 0; j < kWidth; ++j) {
#pragma GCC unroll 2
      for (int i = 0; i < kCount; ++i) body(i, j);
    }
  }

  Index row_, column_;
  Value sums_[kWidth][kCount] = {};
};

// A narrow tile has too few sums to keep the processor busy, so the last two share their columns evenly.
template <typename AnyStrip, typename Body>
[[gnu::always_inline]] inline void ForEachTile(AnyStrip strip, Index columns, Body body) {
  for (Index column = 0; column < columns;) {
    const Index left = columns - column;
    const Index width = left <= kTileWidth ? left : std::min<Index>(kTileWidth, (left + 1) / 2);
    WithWidth<kTileWidth>(width, [&](auto constant) { body(Tile(strip, constant, column)); });
    column += width;
  }
}

// Calls body(Constant<width>(), column). The narrow panel comes first, which leaves whole packs below each.
template <typename Body>
[[gnu::always_inline]] inline void ForEachPanel(Index columns, Body body) {
  const Index rest = columns % kPanelWidth;
  if (rest > 0) WithWidth<kPanelWidth - 1>(rest, [&](auto width) { body(width, 0); });
  for (Index column = rest; column < columns; column += kPanelWidth) body(Constant<kPanelWidth>(), column);
}

void MultiplyStrips(ConstMatrixView a, ConstMatrixView b, MatrixView& c, bool is_lower) {
  const auto left = Reading(a), right = Reading(b);
  const auto result = Writing(c);
  ForEachStrip(0, c.rows(), [&](auto strip) {
    const Index depth = is_lower ? strip.end() : a.cols();
    ForEachTile(strip, c.cols(), [=](auto tile) {
      tile.template Add<1, false>(left, right, depth);
      tile.Store(result);
    });
  });
}

template <int kSign, bool kTransposes = true>
void UpdateStrips(ConstMatrixView a, ConstMatrixView b, double decay, MatrixView& c, bool is_lower) {
  const auto left = Reading(a), right = Reading(b), start = Reading(c);
  const auto result = Writing(c);
  const Index depth = a.cols();
  ForEachStrip(0, c.rows(), [&](auto strip) {
    ForEachTile(strip, is_lower ? strip.end() : c.cols(), [=](auto tile) {
      tile.Load(start, decay);
      tile.template Add<kSign, kTransposes>(left, right, depth);
      tile.Store(result);
    });
  });
}

// Factorises a diagonal block in place. The square roots stay out of the chain from one pivot to the next.
template <int kWidth>
[[gnu::always_inline]] inline void FactorizeBlock(Columns<double> block, const double* least_pivots,
                                                  double* reciprocals) {
  double a[kWidth][kWidth];
  for (int j = 0; j < kWidth; ++j) {
    for (int i = j; i < kWidth; ++i) a[j][i] = *block.At(i, j);
  }
#pragma GCC unroll 4
  for (int j = 0; j < kWidth; ++j) {
    const double pivot = least_pivots != nullptr ? std::max(a[j][j], least_pivots[j]) : a[j][j];
    const double inverse = 1 / pivot, root = std::sqrt(pivot);
    for (int k = j + 1; k < kWidth; ++k) {
      for (int i = k; i < kWidth; ++i) a[k][i] -= a[j][k] * inverse * a[j][i];
    }
    reciprocals[j] = root * inverse;
    for (int i = 0; i < kWidth; ++i) *block.At(i, j) = i < j ? 0 : i == j ? root : a[j][i] * reciprocals[j];
  }
}

}  // namespace

void Multiply(ConstMatrixView a, ConstMatrixView b, MatrixView c) { MultiplyStrips(a, b, c, false); }

void MultiplyLower(ConstMatrixView a, ConstMatrixView b, MatrixView c) { MultiplyStrips(a, b, c, true); }

void SubtractProduct(ConstMatrixView a, ConstMatrixView b, MatrixView c) {
  UpdateStrips<-1, false>(a, b, 1, c, false);
}

void AddByTranspose(ConstMatrixView a, ConstMatrixView b, MatrixView c) {
  UpdateStrips<1>(a, b, 1, c, false);
}

void SubtractByTranspose(ConstMatrixView a, ConstMatrixView b, MatrixView c) {
  UpdateStrips<-1>(a, b, 1, c, false);
}

void AddSquare(ConstMatrixView a, double decay, MatrixView c) { UpdateStrips<1>(a, a, decay, c, true); }

void SubtractSquare(ConstMatrixView a, MatrixView c) { UpdateStrips<-1>(a, a, 1, c, true); }

void Cholesky(ConstMatrixView a, MatrixView factor, std::span<const double> least_pivots) {
  const auto source = Reading(a), known = Reading(factor);
  const auto result = Writing(factor);
  const Index n = a.rows();
  ForEachPanel(n, [=](auto width, Index column) {
    const auto remainder = [=](auto strip) __attribute__((always_inline)) {
      Tile tile(strip, width, column);
      tile.Load(source);
      tile.template Add<-1, true>(known, known, column);
      return tile;
    };
    ForEachStrip(column, column + width, [=](auto strip) { remainder(strip).Store(result); });
    double reciprocals[width()];
    FactorizeBlock<width()>({result.At(column, column), result.stride},
                            least_pivots.empty() ? nullptr : &least_pivots[column], reciprocals);
    ForEachStrip(column + width, n, [&](auto strip) {
      auto tile = remainder(strip);
      tile.Solve(known, reciprocals);
      tile.Store(result);
    });
  });
}

void SolveRows(ConstMatrixView factor, MatrixView b) {
  const auto lower = Reading(factor), known = Reading(b);
  const auto result = Writing(b);
  const Index rows = b.rows();
  ForEachPanel(factor.rows(), [=](auto width, Index column) {
    double reciprocals[width()];
    for (int j = 0; j < width; ++j) reciprocals[j] = 1 / *lower.At(column + j, column + j);
    ForEachStrip(0, rows, [&](auto strip) {
      Tile tile(strip, width, column);
      tile.Load(known);
      tile.template Add<-1, true>(known, lower, column);
      tile.Solve(lower, reciprocals);
      tile.Store(result);
    });
  });
}

void SolveRowsBackwards(ConstMatrixView factor, MatrixView b) {
  const auto lower = Reading(factor), known = Reading(b);
  const auto result = Writing(b);
  const Index rows = b.rows(), n = factor.rows();
  for (Index end = n; end > 0; end -= kPanelWidth) {
    WithWidth<kPanelWidth>(end, [=](auto width) {
      const Index column = end - width;
      ForEachStrip(0, rows, [=](auto strip) {
        Tile tile(strip, width, column);
        tile.Load(known);
        tile.template Add<-1, false>({known.At(0, end), known.stride}, {lower.At(end, 0), lower.stride},
                                     n - end);
        tile.SolveBackwards(lower);
        tile.Store(result);
      });
    });
  }
}

void SolveCholesky(ConstMatrixView factor, std::span<double> b) {
  const auto lower = Reading(factor);
  const Index n = factor.rows();
  double* x = b.data();
  ForEachPanel(n, [=](auto width, Index column) {
    double solved[width()];
    for (int j = 0; j < width; ++j) {
      double sum = x[column + j];
      for (int k = 0; k < j; ++k) sum -= *lower.At(column + j, column + k) * solved[k];
      x[column + j] = solved[j] = sum * (1 / *lower.At(column + j, column + j));
    }
    for (Index i = column + width; i < n; i += kPackSize) {
      DoublePack sum = LoadFrom(x + i);
      for (int j = 0; j < width; ++j) sum -= LoadFrom(lower.At(i, column + j)) * solved[j];
      StoreTo(x + i, sum);
    }
  });
  for (Index end = n; end > 0; end -= kPanelWidth) {
    WithWidth<kPanelWidth>(end, [=](auto width) {
      const Index column = end - width;
      DoublePack sums[width()] = {};
      for (Index i = n - kPackSize; i >= end; i -= kPackSize) {
        for (int j = 0; j < width; ++j) sums[j] += LoadFrom(lower.At(i, column + j)) * LoadFrom(x + i);
      }
      for (int j = width - 1; j >= 0; --j) {
        double sum = x[column + j] - SumOfLanes(sums[j]);
        for (int k = width - 1; k > j; --k) sum -= *lower.At(column + k, column + j) * x[column + k];
        x[column + j] = sum * (1 / *lower.At(column + j, column + j));
      }
    });
  }
}

}  // namespace sonde::solvers::small
