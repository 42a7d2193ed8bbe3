#include "sonde/cagebo/graft.h"

#include <gtest/gtest.h>

#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/sampling.h"
#include "sonde/gp/internal/data.h"
#include "sonde/search/loop.h"
#include "support/numerics.h"
#include "totals_model.h"

namespace sonde::cagebo {
namespace {

using search::Space;
using search::Variable;

// Parcels go onto three vans, whose loads should be even. The first two may not travel together.
class Vans : public ::testing::Test {
 protected:
  static constexpr Index kParcels = 15;

  static Space MakeSpace() {
    std::vector<Variable> variables;
    variables.reserve(kParcels);
    for (Index i = 0; i < kParcels; ++i)
      variables.push_back(Variable::Categorical(std::to_string(i), {"a", "b", "c"}));
    return Space(variables);
  }

  Matrix Draw(Index count) { return space.FromUniform(UniformMatrix(count, kParcels, rng)); }

  Vector Imbalances(const Matrix& points) const {
    Matrix loads = Matrix::Zero(points.rows(), 3);
    for (Index row = 0; row < points.rows(); ++row) {
      for (Index i = 0; i < kParcels; ++i) loads(row, static_cast<Index>(points(row, i))) += weights[i];
    }
    return (loads.array() - weights.sum() / 3).square().rowwise().mean();
  }

  Totals MakeTotals() { return Totals::Of(Space(space.variables(), Draw(200))).value(); }

  search::Task MakeTask() {
    search::Examples examples = {.check = [](const Vector& x) { return x[0] != x[1]; }};
    const Matrix points = Draw(100);
    for (const Vector point : points.rowwise())
      AppendRows(examples.check(point) ? examples.feasible : examples.infeasible, point.transpose());
    return {.space = space, .goal = {.minimize = true}, .examples = examples};
  }

  Rng rng{5};
  Space space = MakeSpace();
  Vector weights = 0.2 + UniformMatrix(kParcels, 1, rng).array();
};

TEST_F(Vans, TheTotalsDerivativesAgreeWithDifferences) {
  const Totals totals = MakeTotals();
  const Matrix features = space.Encode(Draw(4));
  const Matrix derivatives = totals.ByWeights(features, 2 * totals.At(features, weights));
  for (Index i = 0; i < kParcels; ++i) {
    const auto squares = [&](double step) {
      return Vector(totals.At(features, weights + step * Vector::Unit(kParcels, i)).rowwise().squaredNorm());
    };
    EXPECT_TRUE(testing::Near(derivatives.col(i), (squares(1e-3) - squares(-1e-3)) / 2e-3, 1e-8));
  }
}

TEST_F(Vans, TheModelLearnsTheWeightsFromTheImbalanceAlone) {
  const Matrix points = Draw(60), others = Draw(100);
  const auto standardization = gp::Standardization::Of(Imbalances(points));
  const TotalsModel model(MakeTotals(), space.Encode(points), standardization.Apply(Imbalances(points)), 0);
  EXPECT_TRUE(testing::Near(model.weights().normalized(), weights.normalized(), 0.01));
  EXPECT_TRUE(testing::Near(model.Predict(space.Encode(others)).mean,
                            standardization.Apply(Imbalances(others)), 0.05));
}

TEST_F(Vans, BelievingKeepsTheMeanAndRemovesTheDoubt) {
  const Matrix points = Draw(12), others = space.Encode(Draw(5));
  const Vector losses = gp::Standardization::Of(Imbalances(points)).Apply(Imbalances(points));
  TotalsModel model(MakeTotals(), space.Encode(points), losses, 0);
  const gp::Marginals before = model.Predict(others);
  model.Believe(others.topRows(2));
  const gp::Marginals after = model.Predict(others);
  EXPECT_TRUE(testing::Near(after.mean, before.mean, 1e-6));
  EXPECT_GT(before.variance.minCoeff(), 1e-3);
  EXPECT_LT(after.variance.head(2).maxCoeff(), 1e-6);
}

TEST_F(Vans, GraftBeatsEveryExampleInAnyUnitsAndInBatches) {
  const search::Task task = MakeTask();
  for (const auto& [unit, batch] : {std::pair(1.0, 1), {1e-9, 1}, {1e9, 4}}) {
    const auto imbalance = [&, factor = unit](const Vector& x) {
      return Vector(factor * Imbalances(x.transpose()));
    };
    search::History history;
    search::RunLoop(*MakeGraft(task), imbalance, {.budget = 50, .batch_size = batch}, rng, history);
    EXPECT_LT(history.outputs.minCoeff() / unit, Imbalances(task.examples->feasible).minCoeff() / 4);
    for (const Vector point : history.points.rowwise()) EXPECT_NE(point[0], point[1]);
  }
}

TEST(Totals, GoByTheLabelsNamesAndNeedLabelsThatAreShared) {
  const auto totals_of = [](const std::vector<Variable>& variables) {
    return Totals::Of(Space(variables, Matrix::Zero(1, std::ssize(variables))));
  };
  const auto item = [](const char* name, const char* first, const char* second) {
    return Variable::Categorical(name, {first, second});
  };
  EXPECT_FALSE(totals_of({item("x", "a", "b"), item("y", "c", "d"), item("z", "a", "b")}));
  EXPECT_FALSE(
      totals_of({item("x", "a", "b"), item("y", "a", "b"), item("z", "a", "b"), Variable::Real("r", 0, 1)}));
  const std::vector variables = {item("x", "a", "b"), Variable::Real("r", 0, 0), item("y", "b", "a"),
                                 item("z", "a", "b")};
  // From a, b, a to a, a, b.
  const Matrix features = Space(variables).Encode(Matrix{{0, 0, 1, 1}});
  EXPECT_EQ(totals_of(variables).value().At(features, Vector{{1, 10, 100}}), (Matrix{{-90, 90}}));
}

TEST(Graft, FollowsAnEquationThatNoRandomStepWouldMeet) {
  Rng rng(2);
  Matrix recipes = UniformMatrix(40, 5, rng);
  for (auto recipe : recipes.rowwise()) recipe /= recipe.sum();
  const search::Task task = {.space = Space::Box(Vector::Zero(5), Vector::Ones(5)),
                             .goal = {.minimize = true},
                             .examples = {{.feasible = recipes, .check = [](const Vector& x) {
                                             return std::abs(x.sum() - 1) < 1e-9;
                                           }}}};
  const Vector ideal{{0.6, 0.1, 0.1, 0.15, 0.05}};
  search::History history;
  search::RunLoop(
      *MakeGraft(task), [&](const Vector& x) { return Vector{{(x - ideal).squaredNorm()}}; }, {.budget = 40},
      rng, history);
  EXPECT_LT(history.outputs.minCoeff(),
            (recipes.rowwise() - ideal.transpose()).rowwise().squaredNorm().minCoeff() / 10);
}

}  // namespace
}  // namespace sonde::cagebo
