#include "sonde/solvers/internal/sqp.h"

#include <numbers>

#include "sonde/core/sampling.h"
#include "support/numerics.h"

namespace sonde::solvers {
namespace {

TEST(QuadraticProgram, MeetsTheOptimalityConditions) {
  Rng rng(1);
  for (int trial = 0; trial < 300; ++trial) {
    const Index n = 1 + rng.Below(trial < 200 ? 8 : 50), m = rng.Below(trial < 200 ? 12 : 40);
    const Matrix root = NormalMatrix(n, n, rng), j = NormalMatrix(n, m, rng);
    const Matrix h = root.lazyProduct(root.transpose()) + Matrix::Identity(n, n);
    const Vector g = 3 * NormalMatrix(n, 1, rng), c = -UniformMatrix(m, 1, rng);
    QuadraticProgram program(n, m);
    program.Solve(h, g, j, c, {-Vector::Ones(n), Vector::Ones(n)});
    const Vector &d = program.step(), &lambda = program.multipliers();
    ASSERT_TRUE(testing::Near(h * program.curvature_along_step(), d, 1e-6));
    const Vector values = c + j.transpose() * d;
    ASSERT_TRUE(
        (values.array() < 1e-6 && lambda.array() >= 0 && (lambda.array() * values.array()).abs() < 1e-5)
            .all());
    const Vector slope = g + program.curvature_along_step() + j * lambda;
    ASSERT_TRUE(testing::Near((d - slope).cwiseMax(-1).cwiseMin(1), d, 1e-6));
  }
}

// The same gradient three times, and once more as a bound.
TEST(QuadraticProgram, MeetsTheTightestOfDependentConstraintsWheneverItIsAsked) {
  QuadraticProgram program(6, 3);
  Matrix j = Matrix::Zero(6, 3);
  j.row(0) << 1, 2, 1;
  for (const double bound : {0.9, 0.1, 0.25, 0.9}) {
    program.Solve(Matrix::Identity(6, 6), -Vector::Ones(6), j, Vector{{-0.5, -0.5, -0.25}},
                  {-Vector::Ones(6), Vector::Constant(6, bound)});
    Vector expected = Vector::Constant(6, bound);
    expected[0] = std::min(bound, 0.25);
    EXPECT_TRUE(testing::Near(program.step(), expected, 1e-9));
  }
}

// Hock and Schittkowski's problem 43, of Rosen and Suzuki.
TEST(Sqp, SolvesAConstrainedProblemFromInfeasibleStarts) {
  int evaluations = 0;
  const auto function = [&](const Vector& x, Vector& g) {
    ++evaluations;
    const Vector squares = x.cwiseAbs2();
    g[0] = squares.sum() + x.dot(Vector{{1, -1, 1, -1}}) - 8;
    g[1] = squares.dot(Vector{{1, 2, 1, 2}}) - x[0] - x[3] - 10;
    g[2] = squares.dot(Vector{{2, 1, 1, 0}}) + x.dot(Vector{{2, -1, 0, -1}}) - 5;
    return squares.dot(Vector{{1, 1, 2, 1}}) + x.dot(Vector{{-5, -5, -21, 7}});
  };
  const Box box = {Vector::Constant(4, -10), Vector::Constant(4, 10)};
  Sqp sqp(box, 3);
  Rng rng(1);
  Vector x(4);
  for (int trial = 0; trial < 20; ++trial) {
    DrawUniformly(box, x, rng);
    const Fitness fitness = sqp.Minimize(function, x, 500);
    EXPECT_TRUE(fitness.is_feasible());
    EXPECT_NEAR(fitness.objective, -44, 1e-5);
    EXPECT_TRUE(testing::Near(x, Vector{{0, 1, 2, -1}}, 1e-3));
  }
  for (const int limit : {1, 5, 6, 17}) {
    evaluations = 0;
    sqp.Minimize(function, x.setConstant(7), limit);
    EXPECT_LE(evaluations, limit);
  }
}

TEST(Sqp, StopsAtBoundsStepsBackFromFailuresAndSurvivesContradictions) {
  const Box box = {Vector::Zero(2), Vector::Constant(2, 10)};
  Vector x{{5, 9}};
  const auto fragile = [](const Vector& at, Vector&) {
    EXPECT_TRUE((at.array() >= 0 && at.array() <= 10).all());
    return at[1] < 1 ? std::nan("") : 1e4 - at[0] + 3 * (at[1] - 2) * (at[1] - 2);
  };
  Sqp(box, 0).Minimize(fragile, x, 200);
  EXPECT_TRUE(testing::Near(x, Vector{{10, 2}}, 1e-4));

  const auto impossible = [](const Vector& at, Vector& g) {
    g << at[0] - 3, 4 - at[0];
    return at[1];
  };
  EXPECT_NEAR(Sqp(box, 2).Minimize(impossible, x, 200).violation, 1, 1e-6);
}

TEST(Sqp, FindsTheDeepestOfManyWellsFromManyStarts) {
  const Box box = {Vector::Constant(1, -5), Vector::Constant(1, 10)};
  const auto wells = [](const Vector& x, Vector&) {
    return x[0] * x[0] - std::cos(2 * std::numbers::pi * x[0]);
  };
  Sqp sqp(box, 0);
  MultiStart starts(box, 7);
  Rng rng(1);
  for (int step = 0; step < 4; ++step) {
    starts.Step([&](Index slot) { return sqp.Minimize(wells, starts.point(slot), 100); }, rng);
  }
  EXPECT_NEAR(starts.fitness(starts.best()).objective, -1, 1e-9);
}

}  // namespace
}  // namespace sonde::solvers
