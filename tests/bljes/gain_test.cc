#include "bljes/games.h"
#include "point_gain.h"
#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/internal/normal.h"
#include "sonde/core/internal/statistics.h"
#include "sonde/neural/deep_kernel.h"
#include "sonde/neural/internal/implicit_gradients.h"
#include "support/numerics.h"

namespace sonde::bljes {
namespace {

using testing::CentralDifferences;
using testing::Near;

// p(y) exp(term) is the density of y given the truncation, which rejection sampling draws from directly.
TEST(Gain, TruncatedDensitiesIntegrateToOneAndMatchRejectionSampling) {
  Rng rng(1);
  // Row 0 is the query, 1 its reply and so the upper truncation point, and 2 the optimum.
  const Pool pool(UnitSpace(1, 1), Vector{{0.3, 0.6}}, Vector{{0.5, 0.65}});
  const std::vector<Solution> solutions = {{.replies = {1, 2}, .optimum = 2}};
  const Matrix points = pool.points().topRows(3);
  const gp::GaussianProcess prior(Matrix(), Vector(),
                                  {.length_scales = Vector{{0.3, 0.3}}, .noise_variance = 0.05},
                                  {.kernel = gp::Kernel::kRbf});
  constexpr double kBest = -0.4;
  Matrix factor = prior.Covariance(points, points);
  const Vector with_optimum = factor.col(2).head(2);
  Matrix given_optimum = factor.topLeftCorner(2, 2) - with_optimum.lazyProduct(with_optimum.transpose());
  ASSERT_TRUE(CholeskyInPlace(factor) && CholeskyInPlace(given_optimum));
  const auto draw = [&](const Matrix& root, const Vector& mean) {
    const double first = rng.Normal();
    return std::pair(mean[0] + root(0, 0) * first + std::sqrt(0.05) * rng.Normal(),
                     mean[1] + root(1, 0) * first + root(1, 1) * rng.Normal());
  };

  for (const bool is_constrained : {false, true}) {
    std::vector<double> accepted;
    while (accepted.size() < 40000) {
      const auto [y, at_t] = draw(given_optimum, kBest * with_optimum);
      const auto [y_constraint, constraint_at_t] = draw(factor, Vector::Zero(2));
      if (at_t <= kBest || (is_constrained && constraint_at_t < 0))
        accepted.push_back(y + (is_constrained ? y_constraint : 0));
    }

    Player player;
    if (is_constrained) player.constraints = {{.output = 1}};
    const Vector nodes = Vector::LinSpaced(49, -6, 6);
    const auto weight = [](double y) { return 0.25 * NormalPdf(y / std::sqrt(1.05)) / std::sqrt(1.05); };
    double mass = 0;
    double mean = 0;
    for (const double y : nodes) {
      for (const double y_constraint : is_constrained ? nodes : Vector::Zero(1)) {
        const std::vector<Draws> draws = {{&prior, Vector::Constant(4, kBest), Vector{{y - kBest}}},
                                          {&prior, Vector::Zero(4), Vector{{y_constraint}}}};
        const double density = weight(y) * (is_constrained ? weight(y_constraint) : 1) *
                               std::exp(PoolGain(pool, Level::kLeader, player, draws, solutions)[0]);
        mass += density;
        mean += density * (y + y_constraint);
      }
    }
    EXPECT_NEAR(mass, 1, 1e-6);
    EXPECT_NEAR(mean, Mean(accepted), 4 * StandardError(accepted));
    EXPECT_LT(mean, kBest * with_optimum[0] - 0.2);  // The truncation matters.
  }
}

TEST(Gain, TheChanceOfAnyKeepsItsDigitsInTheTails) {
  const Eigen::ArrayXXd z{{0.3, -1, 2}, {-50, -50, -60}, {-1e100, -40, -1e100}, {40, -40, 0}};
  const double all_fail = NormalCdf(-0.3) * NormalCdf(1) * NormalCdf(-2);
  const Vector expected{
      {std::log1p(-all_fail), std::log(2) + LogNormalCdf(-50).value, LogNormalCdf(-40).value, 0}};
  EXPECT_TRUE(Near(LogChanceOfAny(z).matrix(), expected, 1e-12));
}

// Samples of a game in 2 + 2 variables, in which the follower minimises.
class Continuous : public ::testing::TestWithParam<gp::Kernel> {
 protected:
  static constexpr Index kSamples = 4;

  Continuous() {
    for (const gp::GaussianProcess& model : models) {
      gp::PathsWithValues drawn = gp::DrawPaths(model, pool.features(), kSamples, rng);
      draws.push_back({&model, drawn.values, 0.3 * NormalMatrix(kSamples, 1, rng)});
      paths.push_back(std::move(drawn.paths));
    }
    solutions = SolveSamples(pool, game, draws);
  }

  std::vector<SampledGame> Solve(const Layout& with) const {
    std::vector<SampledGame> samples;
    samples.reserve(kSamples);
    for (Index k = 0; k < kSamples; ++k)
      samples.emplace_back(with, game, std::vector{paths[0][k].get(), paths[1][k].get()}, pool, solutions[k]);
    return samples;
  }

  Rng rng{3};
  const search::Space space = UnitSpace(2, 2);
  const Pool pool{space, 100};
  const Layout layout{space, ClosedFormGradients()};
  const Game game = Game::Of({.kind = search::Goal::Kind::kBilevel, .follower_minimizes = true});
  const std::vector<gp::GaussianProcess> models = {SomeProcess(4, GetParam(), rng),
                                                   SomeProcess(4, GetParam(), rng)};
  std::vector<Draws> draws;
  std::vector<std::vector<std::unique_ptr<const gp::Path>>> paths;
  std::vector<Solution> solutions;
};

INSTANTIATE_TEST_SUITE_P(Kernels, Continuous, ::testing::Values(gp::Kernel::kRbf, gp::Kernel::kMatern52));

TEST_P(Continuous, ImplicitGradientsMatchDifferencesOfTheResolvedProblem) {
  std::vector ways = {ClosedFormGradients()};
  if (!neural::Unavailable()) ways.push_back(neural::MakeImplicitGradients());
  Layout changing = layout;
  const std::vector<SampledGame> samples = Solve(changing);
  for (const auto& way : ways) {
    changing.gradients = way;
    Rng points(4);
    std::array<int, 3> cases_by_active_bounds{};
    for (const SampledGame& sample : samples) {
      for (int i = 0; i < 8; ++i) {
        const Vector point = UniformMatrix(4, 1, points);
        const Vector reply = sample.Reply(point);
        ++cases_by_active_bounds[(reply.tail(2).array() == 0 || reply.tail(2).array() == 1).count()];
        Vector gradient;
        const auto merit = [&](const Vector& at) {
          return sample.path(0).ValueAndGradient(sample.Reply(at), gradient);
        };
        const Vector expected = CentralDifferences(merit, point, 1e-5);
        merit(point);
        EXPECT_TRUE(Near(sample.ThroughReply(reply, gradient), expected, 1e-4));
      }
    }
    EXPECT_GT(std::ranges::min(cases_by_active_bounds), 0);
  }
}

TEST_P(Continuous, RepliesAndOptimaAreAtLeastAsGoodAsThePools) {
  const std::vector<SampledGame> samples = Solve(layout);
  for (Index k = 0; k < kSamples; ++k) {
    Vector gradient;
    double best_on_pool = -HUGE_VAL;
    for (const std::optional<Index>& row : solutions[k].replies) {
      const Vector reply = samples[k].Reply(pool.points().row(*row));
      EXPECT_LE(samples[k].path(1).ValueAndGradient(reply, gradient), draws[1].values(*row, k) + 1e-9);
      if (row == solutions[k].optimum) best_on_pool = samples[k].path(0).ValueAndGradient(reply, gradient);
    }
    EXPECT_GE(samples[k].path(0).ValueAndGradient(samples[k].optimum(), gradient), best_on_pool - 1e-9);
  }
}

TEST_P(Continuous, TheGainsGradientMatchesDifferences) {
  const std::vector<SampledGame> samples = Solve(layout);
  for (const Level level : kLevels) {
    const Quantity& objective = game.player(level).objective;
    for (int i = 0; i < 4; ++i) {
      const Vector point = UniformMatrix(4, 1, rng);
      const auto gain = [&](const Vector& at, Vector* gradient = nullptr) {
        return PointGain(at, level, objective, draws[objective.output], layout, samples, gradient);
      };
      Vector gradient;
      gain(point, &gradient);
      EXPECT_TRUE(Near(gradient, CentralDifferences(gain, point, 1e-5), 1e-4));
    }
  }
}

// With nothing movable, replies and optima stay on the pool, and the two ways must agree.
TEST_P(Continuous, TheGainAtAPointIsThatOnThePool) {
  Layout frozen = layout;
  frozen.movable = {};
  const std::vector<SampledGame> samples = Solve(frozen);
  for (const Level level : kLevels) {
    const Quantity& objective = game.player(level).objective;
    const Vector expected = PoolGain(pool, level, game.player(level), draws, solutions);
    for (const Index row : {Index{17}, Index{5432}, *solutions[0].optimum, *solutions[1].replies[40]}) {
      EXPECT_TRUE(Near(PointGain(pool.points().row(row), level, objective, draws[objective.output], frozen,
                                 samples, nullptr),
                       expected[row], 1e-8));
    }
  }
}

}  // namespace
}  // namespace sonde::bljes
