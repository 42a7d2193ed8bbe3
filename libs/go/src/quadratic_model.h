#pragma once

#include "sonde/core/matrix.h"

namespace sonde::go {

// Full quadratics, fitted by least squares to several outputs at once. Directions that the points leave
// undetermined get coefficients near 0.
class QuadraticModel {
 public:
  static Index NumTerms(Index dimension) { return (dimension + 1) * (dimension + 2) / 2; }

  QuadraticModel(Index dimension, Index num_outputs, Index num_points);

  // Fits `inputs` and `outputs`. Returns false if they are not finite.
  [[nodiscard]] bool Fit();

  // Valid until the next call.
  const Vector& Predict(const Eigen::Ref<const Vector>& x);

  // The caller fills these, a column for each point.
  Matrix inputs, outputs;

 private:
  void WriteTerms(const Eigen::Ref<const Vector>& x, Eigen::Ref<Vector> terms) const;

  // Inputs are standardised, which keeps the normal equations well conditioned.
  Vector centre_, scale_;
  Matrix terms_, factor_, coefficients_, residuals_, correction_;
  Vector point_terms_, prediction_;
};

}  // namespace sonde::go
