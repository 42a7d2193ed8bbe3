#pragma once

#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/point_set.h"

namespace sonde::gp {

// f(x) = Σᵢ amplitudeᵢ cos(frequencyᵢ · x + phaseᵢ): the random-feature part of a sample path.
struct Waves {
  // A row for each point and a column for each wave.
  void Angles(ConstMatrixView points, Matrix& angles) const;

  Vector Values(const Matrix& points) const;
  // Also overwrites `hessian`, unless it is null.
  double ValueAndGradient(const Vector& point, Vector& gradient, Matrix* hessian) const;

  // The values on a product grid, of which each run of `period` rows is the first run shifted. Splitting
  // every angle in two turns a cosine for each point and wave into one small matrix product.
  Vector ValuesOnGrid(const Matrix& points, Index period) const;

  Matrix frequencies;  // A row for each wave.
  Vector phases;
  Vector amplitudes;
};

// The period for Waves::ValuesOnGrid that splits the grid most evenly, or 0 if none saves work.
Index GridPeriod(const PointSet& points);

}  // namespace sonde::gp
