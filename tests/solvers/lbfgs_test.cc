#include "sonde/solvers/internal/lbfgs.h"

#include "sonde/core/sampling.h"
#include "support/errors.h"
#include "support/numerics.h"

namespace sonde::solvers {
namespace {

using testing::Near;

double NegatedRosenbrock(const Vector& x, Vector& gradient) {
  double value = 0;
  gradient.setZero();
  for (Index i = 0; i + 1 < x.size(); ++i) {
    const double valley = x[i + 1] - x[i] * x[i];
    value -= 100 * valley * valley + (x[i] - 1) * (x[i] - 1);
    gradient[i] += 400 * valley * x[i] - 2 * (x[i] - 1);
    gradient[i + 1] -= 200 * valley;
  }
  return value;
}

Box Cube(Index dimension, double lower, double upper) {
  return {Vector::Constant(dimension, lower), Vector::Constant(dimension, upper)};
}

TEST(Lbfgs, FollowsRosenbrocksValley) {
  const LocalMaximum result =
      MaximizeInBox(NegatedRosenbrock, Vector{{-1.2, 1}}, Cube(2, -HUGE_VAL, HUGE_VAL));
  EXPECT_EQ(result.termination, Termination::kConverged);
  EXPECT_TRUE(Near(result.x, Vector::Ones(2), 1e-3));
  EXPECT_LT(result.evaluations, 70);
}

// Each problem is made from its answer: a gradient that points out of the box where the answer is on a face.
TEST(Lbfgs, SolvesQuadraticsWithActiveBounds) {
  Rng rng(1);
  for (int problem = 0; problem < 200; ++problem) {
    const Index dimension = 1 + rng.Below(15);
    const Matrix root = NormalMatrix(dimension, dimension, rng);
    const Matrix hessian = root.lazyProduct(root.transpose()) + 0.1 * Matrix::Identity(dimension, dimension);
    const Vector beyond = 2 * UniformMatrix(dimension, 1, rng).array() - 0.5;
    const Vector answer = beyond.cwiseMax(0).cwiseMin(1);
    const auto objective = [&](const Vector& x, Vector& gradient) {
      EXPECT_TRUE(x.minCoeff() >= 0 && x.maxCoeff() <= 1);
      const Vector pull = hessian.lazyProduct(x - answer);
      gradient = beyond - answer - pull;
      return (x - answer).dot(beyond - answer - 0.5 * pull);
    };
    const LocalMaximum result =
        MaximizeInBox(objective, UniformMatrix(dimension, 1, rng), Cube(dimension, 0, 1));
    EXPECT_TRUE(Near(result.x, answer, 2e-3)) << "problem " << problem;
    EXPECT_LT(result.evaluations, 120) << "problem " << problem;
  }
}

TEST(Lbfgs, EqualBoundsHoldACoordinate) {
  const Box box = {Vector{{2, -9}}, Vector{{2, 9}}};
  EXPECT_TRUE(Near(MaximizeInBox(NegatedRosenbrock, Vector{{0, 0}}, box).x, Vector{{2, 4}}, 1e-6));
}

TEST(Lbfgs, StepsBackFromNan) {
  const auto objective = [](const Vector& x, Vector& gradient) {
    gradient[0] = 1 / x[0] - 100;
    return std::log(x[0]) - 100 * x[0];
  };
  EXPECT_NEAR(MaximizeInBox(objective, Vector{{0.5}}, Cube(1, -5, 5)).x[0], 0.01, 1e-5);
  EXPECT_EQ(MaximizeInBox(objective, Vector{{-1.0}}, Cube(1, -5, 5)).termination, Termination::kBadStart);
}

TEST(Lbfgs, ReportsItsLimitAndRefusesBadBounds) {
  EXPECT_EQ(
      MaximizeInBox(NegatedRosenbrock, Vector{{-1.2, 1}}, Cube(2, -5, 5), {.max_iterations = 3}).termination,
      Termination::kIterationLimit);
  EXPECT_REFUSED(MaximizeInBox(NegatedRosenbrock, Vector{{0, 0}}, Cube(2, 1, 0)), "coordinate 0: need lower");
  EXPECT_REFUSED(MaximizeInBox(NegatedRosenbrock, Vector{{0, 0}}, Cube(3, 0, 1)), "has 2 coordinates");
}

}  // namespace
}  // namespace sonde::solvers
