#include "sonde/gp/surrogate.h"

namespace sonde::gp {

Matrix Posterior::SampleValues(const PointSet& points, Index count, Rng& rng) const {
  Matrix values(points.size(), count);
  for (auto column : values.colwise()) column = Sample(rng)->Values(points);
  return values;
}

}  // namespace sonde::gp
