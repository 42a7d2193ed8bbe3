#pragma once

#include <vector>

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

  // Valid until the next call. A point that differs from the last whole prediction's in one coordinate, as in
  // a forward difference, costs only that coordinate's terms.
  const Vector& Predict(const Eigen::Ref<const Vector>& x);

  // The caller fills these, a column for each point.
  Matrix inputs, outputs;

 private:
  void Standardize(const Eigen::Ref<const Vector>& x, Eigen::Ref<Vector> factors) const;
  void WriteNormalMatrix();

  // Inputs are standardised, which keeps the normal equations well conditioned.
  Vector centre_, scale_;
  // A point's factors are 1 and its standardised inputs, and its terms are the products of any two.
  Matrix factors_, terms_;
  std::vector<Matrix> moments_;
  Matrix pairs_;
  Matrix cholesky_;
  // These have a row for each output, and rows of zeros to fill a pack.
  Matrix residuals_, coefficients_, correction_;

  Vector point_factors_, point_terms_, prediction_;
  // Of the last whole prediction.
  Vector base_factors_, base_prediction_;
};

}  // namespace sonde::go
