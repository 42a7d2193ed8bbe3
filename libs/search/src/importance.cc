#include "importance.h"

#include "sonde/core/internal/statistics.h"
#include "sonde/core/internal/vector_math.h"
#include "sonde/core/sampling.h"

namespace sonde::search {

Vector TotalSobolIndices(const Space& space, const gp::Posterior& posterior) {
  constexpr Index kSamples = 1024;
  const Index dimension = space.dimension();
  Rng rng = Rng(0).Stream("importance");
  const Matrix uniform = SobolPoints(kSamples, 2 * dimension, rng);
  const auto to_points = [&](Matrix shares) -> Matrix {
    if (!space.has_candidates()) return space.FromUniform(shares);
    for (Index j = 0; j < dimension; ++j) {
      const auto column = space.candidates().col(j);
      for (double& share : shares.col(j)) share = column[static_cast<Index>(share * double(column.size()))];
    }
    return shares;
  };
  Matrix points = to_points(uniform.leftCols(dimension));
  Matrix others = to_points(uniform.rightCols(dimension));
  const Vector mean = posterior.Mean(space.Encode(points));
  const double deviation = StandardDeviation(Entries(mean));

  Vector indices = Vector::Zero(dimension);
  for (Index j = 0; j < dimension && deviation > 1e-9; ++j) {
    points.col(j).swap(others.col(j));
    const Vector change = (posterior.Mean(space.Encode(points)) - mean) / deviation;
    indices[j] = std::min(1.0, change.squaredNorm() / (2 * kSamples));
    points.col(j).swap(others.col(j));
  }
  return indices;
}

}  // namespace sonde::search
