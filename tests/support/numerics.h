#pragma once

#include <functional>

#include <gtest/gtest.h>

#include "sonde/core/matrix.h"

namespace sonde::testing {

// Whether every entry is within tolerance * max(1, |expected entry|).
inline ::testing::AssertionResult Near(const Matrix& actual, const Matrix& expected, double tolerance) {
  if (actual.rows() != expected.rows() || actual.cols() != expected.cols()) {
    return ::testing::AssertionFailure() << "the size is " << actual.rows() << " x " << actual.cols()
                                         << ", not " << expected.rows() << " x " << expected.cols();
  }
  for (Index j = 0; j < actual.cols(); ++j) {
    for (Index i = 0; i < actual.rows(); ++i) {
      if (!(std::abs(actual(i, j) - expected(i, j)) <= tolerance * std::max(1.0, std::abs(expected(i, j))))) {
        return ::testing::AssertionFailure()
               << "entry (" << i << ", " << j << ") is " << actual(i, j) << ", not " << expected(i, j);
      }
    }
  }
  return ::testing::AssertionSuccess();
}

inline ::testing::AssertionResult Near(double actual, double expected, double tolerance) {
  return Near(Matrix::Constant(1, 1, actual), Matrix::Constant(1, 1, expected), tolerance);
}

inline Vector CentralDifferences(const std::function<double(const Vector&)>& function, const Vector& x,
                                 double step = 1e-6) {
  Vector gradient(x.size());
  for (Index i = 0; i < x.size(); ++i) {
    const Vector offset = step * Vector::Unit(x.size(), i);
    gradient[i] = (function(x + offset) - function(x - offset)) / (2 * step);
  }
  return gradient;
}

}  // namespace sonde::testing
