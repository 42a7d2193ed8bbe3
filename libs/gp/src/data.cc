#include "sonde/gp/internal/data.h"

#include <cmath>

#include <fmt/format.h>

#include "sonde/core/errors.h"
#include "sonde/core/internal/statistics.h"
#include "sonde/core/internal/vector_math.h"

namespace sonde::gp {

void CheckData(const Matrix& points, const Vector& values) {
  if (points.rows() != values.size()) {
    throw InputError(fmt::format("there are {} points but {} values", points.rows(), values.size()));
  }
  for (Index i = 0; i < values.size(); ++i) {
    if (!std::isfinite(values[i]) || !points.row(i).allFinite()) {
      throw InputError(fmt::format("observation {} has a coordinate or a value that is not finite", i));
    }
  }
}

void CheckDimension(Index given, Index expected) {
  if (given != expected) {
    throw InputError(
        fmt::format("the points have {} coordinates, but the model has {} inputs", given, expected));
  }
}

Standardization Standardization::Of(const Vector& values) {
  if (values.size() == 0) return {};
  return {.offset = Mean(Entries(values)),
          .scale = HasSpread(Entries(values)) ? StandardDeviation(Entries(values)) : 1};
}

}  // namespace sonde::gp
