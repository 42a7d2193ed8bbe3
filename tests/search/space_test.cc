#include "sonde/search/space.h"

#include <map>

#include "sonde/core/sampling.h"
#include "support/errors.h"
#include "support/numerics.h"

namespace sonde::search {
namespace {

using testing::Near;

Space EveryKind() {
  return Space({Variable::Real("t", 0.3, 0.9), Variable::Real("rate", 1e-5, 10, true),
                Variable::Real("fixed", 2, 2), Variable::Integer("n", -1, 3),
                Variable::Ordered("size", {10, 1, 2}),
                Variable::Categorical("solvent", {"water", "ethanol", "acetone"})});
}

TEST(Space, FeaturesOfAWorkedPoint) {
  const Matrix point{{0.45, 0.01, 2, 2, 2, 1}};
  const Matrix features{{0.25, 0.5, 0.75, 1.0 / 9, 0, 1, 0}};
  EXPECT_TRUE(Near(EveryKind().Encode(point), features, 1e-15));
  EXPECT_TRUE(Near(EveryKind().Decode(features), point, 1e-15));
  EXPECT_EQ(EveryKind().feature_owners(), (std::vector<Index>{0, 1, 3, 4, 5, 5, 5}));
}

TEST(Space, AnyFeaturesDecodeToAPointOfTheSpace) {
  Rng rng(1);
  const Space space = EveryKind();
  Matrix features = NormalMatrix(500, space.feature_count(), rng);
  features.row(0).setConstant(std::nextafter(1.0, 0.0));
  features.row(1).setConstant(1e-300);
  const Matrix points = space.Decode(features);
  for (const Vector point : points.rowwise()) EXPECT_TRUE(space.Contains(point)) << point;
  EXPECT_EQ(space.Decode(Matrix::Ones(1, 7)).leftCols(2), Matrix({{0.9, 10}}));
  EXPECT_EQ(space.Decode(Matrix::Zero(1, 7)).leftCols(2), Matrix({{0.3, 1e-5}}));
}

TEST(Space, TheWidestRangeDoesNotOverflow) {
  const Space space({Variable::Real("x", -1.7e308, 1.7e308)});
  EXPECT_EQ(space.Encode(Matrix::Zero(1, 1))(0, 0), 0.5);
  EXPECT_EQ(space.Decode(Matrix::Constant(1, 1, 0.5))(0, 0), 0);
}

TEST(Space, UniformNumbersGiveEveryDiscreteValueItsShare) {
  const Space space = EveryKind();
  const Matrix points = space.FromUniform(Vector::LinSpaced(150, 0.5 / 150, 149.5 / 150).replicate(1, 6));
  for (const auto& [column, values] : {std::pair{3, 5}, {4, 3}, {5, 3}}) {
    std::map<double, int> counts;
    for (const double value : points.col(column)) ++counts[value];
    for (const auto& [value, count] : counts) EXPECT_EQ(count, 150 / values) << column << ": " << value;
  }
}

TEST(Space, SequencesAreComparedWhereTheirLettersCanDiffer) {
  const Space space({Variable::Sequence("variant", {"VDA", "VCA", "VDG"})}, Matrix({{0}, {1}, {2}}));
  EXPECT_EQ(space.candidate_features().points(), Matrix({{0, 1, 1, 0}, {1, 0, 1, 0}, {0, 1, 0, 1}}));
  EXPECT_EQ(space.Decode(space.candidate_features().points()), space.candidates());
}

TEST(Space, EqualCandidatesCountOnce) {
  const Space space({Variable::Real("a", 0, 1), Variable::Real("b", 0, 1)},
                    Matrix({{1, 0}, {0, 1}, {1, -0.0}}));
  EXPECT_EQ(space.size(), 2);
  EXPECT_EQ(space.repeated_candidates(), std::vector<Index>{2});
  EXPECT_EQ(space.FindCandidate(Vector{{1, -0.0}}), 0);
  EXPECT_FALSE(space.Contains(Vector{{1, 1}}));
}

TEST(Space, CandidatesAreAllPointsOrAGridOrSobolPoints) {
  const Space small({Variable::Integer("n", 1, 50, true), Variable::Categorical("c", {"a", "b"})});
  EXPECT_EQ(small.WithCandidates(100).size(), 100);
  const Space mixed({Variable::Real("x", 0, 1), Variable::Integer("n", 1, 4), Variable::Real("y", 0, 1)});
  EXPECT_EQ(mixed.WithCandidates(400).size(), 10 * 4 * 10);
  EXPECT_EQ(mixed.WithCandidates(400).candidate_features().axes().size(), 3U);
  const Space sobol = Space::Box(Vector::Zero(6), Vector::Ones(6)).WithCandidates(500);
  EXPECT_EQ(sobol.size(), 500);
  EXPECT_TRUE(sobol.candidate_features().axes().empty());
}

TEST(Space, NonsenseIsRefusedByName) {
  EXPECT_REFUSED(Space({Variable::Real("a", 3, 2)}), "'a': need finite bounds with min <= max, got [3, 2]");
  EXPECT_REFUSED(Space({Variable::Real("a", std::nan(""), 2)}), "'a': need finite bounds");
  EXPECT_REFUSED(Space({Variable::Real("a", 0, 2, true)}), "'a': a log scale needs min > 0");
  EXPECT_REFUSED(Space({Variable::Integer("a", 0.5, 2)}), "'a': need whole bounds");
  EXPECT_REFUSED(Space({Variable::Ordered("a", {1, 2, 1})}), "'a': the value 1 is repeated");
  EXPECT_REFUSED(Space({Variable::Categorical("a", {})}), "'a': it needs at least one value");
  EXPECT_REFUSED(Space({Variable::Sequence("a", {"AB", "A"})}), "'AB' and 'A' differ in length");
  EXPECT_REFUSED(Space({Variable::Sequence("a", {"AB", "AC"})}), "need a table of candidates");
  EXPECT_REFUSED(Space({Variable::Real("a", 0, 1), Variable::Real("a", 0, 1)}),
                 "two variables are named 'a'");
  EXPECT_REFUSED(Space({Variable::Real("a", 0, 1)}, Matrix({{0.5}, {1.5}})),
                 "candidate 2: variable 'a' cannot be 1.5");
  EXPECT_REFUSED(EveryKind().Encode(Matrix({{0.5, -1, 2, 0, 1, 0}})), "'rate' has a log scale");
  EXPECT_REFUSED(EveryKind().Encode(Matrix({{0.5, 1, 2, 0, 1, 3}})), "'solvent' cannot be 3");
}

}  // namespace
}  // namespace sonde::search
