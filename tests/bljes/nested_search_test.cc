#include "sonde/bljes/internal/nested_search.h"

#include "bljes/games.h"
#include "support/errors.h"
#include "support/numerics.h"

namespace sonde::bljes {
namespace {

using search::Variable;
using testing::Near;

// The follower wants θ = x². The leader wants x near 0.2 and θ near 0.7; the third output is θ itself.
Matrix Tug(const Matrix& points) {
  const Eigen::ArrayXd x = points.col(0);
  const Eigen::ArrayXd theta = points.col(1);
  Matrix outputs(points.rows(), 3);
  outputs << (x - 0.2).square() + (theta - 0.7).square(), (theta - x.square()).square(), theta;
  return outputs;
}

std::optional<Vector> SolveTug(const search::Space& space, std::vector<search::Constraint> constraints = {}) {
  const search::Goal goal = {.kind = search::Goal::Kind::kBilevel,
                             .minimize = true,
                             .constraints = std::move(constraints),
                             .follower_minimizes = true};
  return NestedSearch(space, Game::Of(goal), Tug).Solve();
}

TEST(NestedSearch, TellsTheLevelsOfAConstraintApart) {
  const double x = 0.6045;  // The root of 2x³ - 0.4x - 0.2.
  EXPECT_TRUE(Near(*SolveTug(UnitSpace(1, 1)), Vector{{x, x * x}}, 1e-3));
  // A follower that is held to θ ≥ 0.6 does the leader's work; a leader has to bring it there.
  EXPECT_TRUE(Near(*SolveTug(UnitSpace(1, 1), {{.output = 2, .lower = 0.6, .level = Level::kFollower}}),
                   Vector{{0.2, 0.6}}, 2e-3));
  EXPECT_TRUE(
      Near(*SolveTug(UnitSpace(1, 1), {{.output = 2, .lower = 0.6}}), Vector{{std::sqrt(0.6), 0.6}}, 1e-3));
  for (const Level level : kLevels)
    EXPECT_FALSE(SolveTug(UnitSpace(1, 1), {{.output = 2, .lower = 2, .level = level}}));
}

TEST(NestedSearch, KeepsToCandidatesThatAreNoProduct) {
  // The pairing (0.2, 0), which the follower would prefer, is missing.
  const Matrix candidates{{0.2, 0.7}, {0.2, 0.9}, {0.6, 0}, {0.6, 0.4}, {0.6, 0.7}};
  EXPECT_EQ(SolveTug({UnitSpace(1, 1).variables(), candidates}), (Vector{{0.2, 0.7}}));
}

TEST(Pool, IsRefusedWhenTooLarge) {
  Rng rng(1);
  EXPECT_REFUSED(Pool({UnitSpace(1, 1).variables(), UniformMatrix(501, 2, rng)}, 0), "the pool is too large");
}

}  // namespace
}  // namespace sonde::bljes
