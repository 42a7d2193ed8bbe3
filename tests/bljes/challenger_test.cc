#include "bljes/games.h"
#include "disputes.h"
#include "support/numerics.h"

namespace sonde::bljes {
namespace {

using testing::Near;

// Three choices of each level. The means reply on the diagonal, and prefer its first point. The draw replies
// to the first choice with row 1, and to the last with row 6, which it prefers and alone finds feasible.
class ThreeByThree : public ::testing::Test {
 protected:
  Rng rng{1};
  const Vector axis{{0.2, 0.5, 0.7}};
  const Pool pool{UnitSpace(1, 1), axis, axis};
  const Game game =
      Game::Of({.kind = search::Goal::Kind::kBilevel, .constraints = {{.output = 2, .lower = 0}}});
  const std::vector<gp::GaussianProcess> models = {SomeProcess(2, gp::Kernel::kRbf, rng),
                                                   SomeProcess(2, gp::Kernel::kMatern52, rng),
                                                   SomeProcess(2, gp::Kernel::kRbf, rng)};
  const Matrix means =
      Matrix{{3, 0, 0, 0, 2, 0, 0, 0, 1}, {1, 0, 0, 0, 1, 0, 0, 0, 1}, {1, 1, 1, 1, 1, 1, -1, 1, 1}}
          .transpose();
  const Disputes disputes{pool,
                          game,
                          means,
                          {{&models[0], Vector{{9, 1, 0, 0, 2, 0, 5, 0, 0}}},
                           {&models[1], Vector{{0, 1, 0, 0, 1, 0, 1, 0, 0}}},
                           {&models[2], Vector::Ones(9)}}};
};

TEST_F(ThreeByThree, DisputesAreWhereADrawAndTheMeansDiffer) {
  EXPECT_EQ(disputes.answer(), 0);
  std::vector<std::array<Index, 3>> found;
  for (const auto& [level, output, first, second] : disputes.all())
    found.push_back({output, disputes.contenders()[first], second ? disputes.contenders()[*second] : -1});
  EXPECT_EQ(found, (std::vector<std::array<Index, 3>>{{0, 6, 1}, {1, 1, 0}, {1, 6, 8}, {2, 6, -1}}));

  const Disputes none(pool, game, means,
                      {{&models[0], means.col(0)}, {&models[1], means.col(1)}, {&models[2], means.col(2)}});
  EXPECT_TRUE(none.all().empty());
}

TEST_F(ThreeByThree, TheGainIsWhatConditioningRemoves) {
  const Matrix queries = UniformMatrix(5, 2, rng);
  Matrix expected = Matrix::Zero(5, 2);
  for (Index q = 0; q < queries.rows(); ++q) {
    const auto share = [&](Index output, Index first, Index second, double weight) {
      const Matrix ends = pool.points()(std::vector{first, second}, Eigen::all);
      const auto variance = [&](const gp::Posterior& belief) {
        const Matrix joint = belief.Covariance(ends, ends);
        return joint(0, 0) + weight * (joint(1, 1) - 2 * joint(0, 1));
      };
      return 1 - variance(*models[output].Condition(queries.row(q), Vector{{7}})) / variance(models[output]);
    };
    expected.row(q) << share(0, 6, 1, 1) + share(2, 6, 6, 0), share(1, 1, 0, 1) + share(1, 6, 8, 1);
  }
  EXPECT_TRUE(Near(disputes.Gains(queries), expected, 1e-8));
}

}  // namespace
}  // namespace sonde::bljes
