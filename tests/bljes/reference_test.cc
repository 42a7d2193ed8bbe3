// A model has an RBF kernel and is observed at its block's `inputs`. A case is one candidate under one
// sample, whose numbers are free inputs; null stands for no feasible reply, or no feasible point at all.

#include "support/reference.h"

#include "bljes/games.h"
#include "pool_gain.h"
#include "sonde/core/internal/linear_algebra.h"
#include "support/numerics.h"
#include "term.h"

namespace sonde::bljes {
namespace {

using nlohmann::json;
using testing::Near;
using testing::ToMatrix;
using testing::ToVector;

constexpr double kTolerance = 1e-7;

gp::GaussianProcess ReadModel(const json& model, const json& inputs) {
  return {ToMatrix(inputs),
          ToVector(model["y"]),
          {ToVector(model["lengthscales"]), model["outputscale"], model["noise_var"], model["mean"]},
          {.kernel = gp::Kernel::kRbf}};
}

// The distinct choices of one level that a case names, the candidate's first.
struct CaseChoices {
  Index Add(const json& choice) {
    const Matrix row = ToVector(choice).transpose();
    for (Index i = 0; i < rows.rows(); ++i) {
      if (rows.row(i) == row) return i;
    }
    AppendRows(rows, row);
    return rows.rows() - 1;
  }
  Matrix rows;
};

// The case as a pool whose first point is the candidate.
void CheckCase(const json& block, const json& given, Level level) {
  const bool is_upper = level == Level::kLeader;
  CaseChoices leaders;
  CaseChoices followers;
  leaders.Add(given["x"]);
  followers.Add(given["theta"]);
  const auto add = [&](CaseChoices& choices, const char* key) {
    return given[key].is_null() ? std::nullopt : std::optional(choices.Add(given[key]));
  };
  const auto reply = add(followers, "theta_of_x");
  const auto x_star = add(leaders, "x_star");
  const auto theta_star = add(followers, "theta_star");
  const Pool pool(UnitSpace(block["d_x"], block["d_theta"]), leaders.rows, followers.rows);
  Solution solution = {.replies = std::vector<std::optional<Index>>(leaders.rows.rows())};
  solution.replies[0] = reply;
  if (x_star) solution.optimum = pool.Row(*x_star, *theta_star);

  std::vector<gp::GaussianProcess> models = {ReadModel(block[is_upper ? "f" : "g"], block["inputs"])};
  std::vector<double> observed = {given[is_upper ? "y_f" : "y_g"]};
  Player player;
  for (const json& model : block[is_upper ? "cU" : "cL"]) {
    observed.push_back(given[is_upper ? "y_cU" : "y_cL"][player.constraints.size()]);
    player.constraints.push_back({std::ssize(models)});
    models.push_back(ReadModel(model, block["inputs"]));
  }
  std::vector<Draws> draws;
  const double best = x_star ? given[is_upper ? "f_star" : "g_star"].get<double>() : 0;
  for (std::size_t j = 0; j < models.size(); ++j)
    draws.push_back({&models[j], Vector::Constant(pool.size(), best), Vector{{observed[j] - best}}});
  const json& expected = given[is_upper ? "upper" : "lower"];
  EXPECT_TRUE(Near(PoolGain(pool, level, player, draws, {solution})[0], expected["term"], kTolerance));

  if (!x_star || !expected.contains("m1")) return;
  const Matrix points = pool.points()(
      std::vector{Index{0}, is_upper ? *reply : pool.Row(*x_star, 0), *solution.optimum}, Eigen::all);
  const Vector mean = models[0].Mean(points);
  const Matrix covariance = models[0].Covariance(points, points);
  const Conditionals<double> c =
      Condition<double>({mean[0], covariance(0, 0), mean[1], covariance(1, 1), covariance(0, 1),
                         covariance(0, 2), covariance(1, 2), observed[0]},
                        {best, mean[2], covariance(2, 2), models[0].noise_variance()});
  for (const auto& [name, value] : {std::pair{"m0", c.m0},
                                    {"v0", c.v0},
                                    {"m1", c.m1},
                                    {"v1", c.v1},
                                    {"m2", c.m2},
                                    {"v2", c.v2},
                                    {"m3", c.m3},
                                    {"v3", c.v3}})
    EXPECT_TRUE(Near(value, expected[name], kTolerance)) << name;
}

TEST(BljesReference, TermsWithAndWithoutConstraints) {
  const json reference = testing::ReadReference("bljes.json");
  for (const char* kind : {"coupled", "constrained"}) {
    ASSERT_FALSE(reference[kind].empty());
    for (const json& block : reference[kind]) {
      for (const json& given : block["cases"]) {
        SCOPED_TRACE(std::string(kind) + ' ' + given["kind"].get<std::string>());
        for (const Level level : kLevels) CheckCase(block, given, level);
      }
    }
  }
}

TEST(BljesReference, AWholeStepOnAPool) {
  const json given = testing::ReadReference("bljes.json")["pool"];
  const Pool pool(UnitSpace(1, 1), ToVector(given["x_grid"]), ToVector(given["theta_grid"]));
  const std::vector<gp::GaussianProcess> models = {ReadModel(given["f"], given["inputs"]),
                                                   ReadModel(given["g"], given["inputs"])};
  const Index count = std::ssize(given["samples"]);
  std::vector<Draws> draws;
  for (const std::string name : {"f", "g"}) {
    const gp::GaussianProcess& model = models[draws.size()];
    Draws& drawn = draws.emplace_back(Draws{&model, Matrix(pool.size(), count), Vector(count)});
    for (Index k = 0; k < count; ++k) {
      drawn.values.col(k) = ToMatrix(given["samples"][k]["path_" + name]).transpose().reshaped();
      drawn.noises[k] = std::sqrt(model.noise_variance()) * given["samples"][k]["eps_" + name].get<double>();
    }
  }
  const Game game = Game::Of({.kind = search::Goal::Kind::kBilevel});
  const std::vector<Solution> solutions = SolveSamples(pool, game, draws);
  for (Index k = 0; k < count; ++k) {
    const json& sample = given["samples"][k];
    EXPECT_EQ(pool.Choice(Level::kLeader, *solutions[k].optimum), sample["x_star_index"]);
    for (Index i = 0; i < pool.count(Level::kLeader); ++i)
      EXPECT_EQ(solutions[k].replies[i], pool.Row(i, sample["theta_index_of_x"][i]));
  }
  Matrix gains(pool.size(), 2);
  gains << PoolGain(pool, Level::kLeader, game.leader, draws, solutions),
      PoolGain(pool, Level::kFollower, game.follower, draws, solutions);
  EXPECT_TRUE(Near(gains.col(0), ToVector(given["alpha_f"]), kTolerance));
  EXPECT_TRUE(Near(gains.col(1), ToVector(given["alpha_g"]), kTolerance));
  Index row = 0;
  Index column = 0;
  gains.rowwise().sum().maxCoeff(&row);
  EXPECT_EQ(row, given["coupled_argmax"]);
  gains.maxCoeff(&row, &column);
  EXPECT_EQ(json({{"level", column == 0 ? "f" : "g"}, {"index", row}}), given["decoupled_argmax"]);
}

}  // namespace
}  // namespace sonde::bljes
