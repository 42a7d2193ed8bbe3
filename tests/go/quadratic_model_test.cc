#include "quadratic_model.h"

#include "sonde/core/sampling.h"
#include "support/numerics.h"

namespace sonde::go {
namespace {

// Its outputs are noise, which no quadratic fits.
QuadraticModel FittedToNoise(Index dimension, Index num_outputs, Rng& rng) {
  QuadraticModel model(dimension, num_outputs, QuadraticModel::NumTerms(dimension) + 2 * dimension);
  model.inputs = NormalMatrix(dimension, model.inputs.cols(), rng);
  model.outputs = NormalMatrix(num_outputs, model.inputs.cols(), rng);
  EXPECT_TRUE(model.Fit());
  return model;
}

// The definition of least squares. The largest size takes four blocks of terms.
TEST(QuadraticModel, LeavesResidualsOrthogonalToEveryTerm) {
  Rng rng(1);
  for (const auto& [n, num_outputs] : {std::pair<Index, Index>(1, 1), {4, 9}, {10, 1}, {16, 6}}) {
    QuadraticModel model = FittedToNoise(n, num_outputs, rng);
    std::vector<Matrix> sums(num_outputs, Matrix::Zero(n + 1, n + 1));
    for (Index p = 0; p < model.inputs.cols(); ++p) {
      const Vector residuals = model.outputs.col(p) - model.Predict(model.inputs.col(p));
      Vector x = Vector::Ones(n + 1);
      x.tail(n) = model.inputs.col(p);
      for (Index k = 0; k < num_outputs; ++k) sums[k] += residuals[k] * x.lazyProduct(x.transpose());
    }
    for (const Matrix& sum : sums) EXPECT_LT(sum.norm(), 1e-9) << n;
  }
}

TEST(QuadraticModel, PredictsTheSameWhateverItPredictedBefore) {
  Rng rng(1);
  QuadraticModel model = FittedToNoise(5, 7, rng);
  const Vector base = NormalMatrix(5, 1, rng);
  for (Index i = 0; i < 5; ++i) {
    const Vector moved = base + 0.7 * Vector::Unit(5, i);
    model.Predict(Vector::Zero(5));
    const Vector whole = model.Predict(moved);
    model.Predict(Vector::Zero(5));
    model.Predict(base);
    EXPECT_TRUE(testing::Near(model.Predict(moved), whole, 1e-12));
    model.outputs *= 2;
    ASSERT_TRUE(model.Fit());
    EXPECT_TRUE(testing::Near(model.Predict(moved), Vector(2 * whole), 1e-12));
  }
}

}  // namespace
}  // namespace sonde::go
