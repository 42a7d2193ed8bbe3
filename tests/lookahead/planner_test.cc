#include "lookahead/situations.h"
#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/internal/normal.h"
#include "sonde/lookahead/internal/baselines.h"
#include "support/gp_cases.h"
#include "support/numerics.h"

namespace sonde::lookahead {
namespace {

using testing::Near;
using testing::ToMatrix;
using testing::ToVector;

TEST(LookaheadReference, TwoStepValueAndGradients) {
  int cases = 0;
  testing::ForEachGpCase("fixed", [&](const nlohmann::json& model) {
    if (!model.contains("two_step_1ei_2ei")) return;
    ++cases;
    const nlohmann::json& golden = model.at("two_step_1ei_2ei");
    const Vector x = ToVector(golden.at("x"));
    const Vector outer = ToVector(golden.at("outer_base_samples"));
    Stage root =
        Grow(Variant::kOneTwo, {outer, Vector::Constant(outer.size(), 1.0 / double(outer.size())),
                                std::vector(outer.size(), ToMatrix(golden.at("inner_base_samples")))});
    const auto end_to_end = [&](const char* key, Index i) -> Vector {
      return ToMatrix(golden.at(key).at(i)).reshaped<Eigen::RowMajor>();
    };
    for (Index i = 0; i < outer.size(); ++i) root.branches[i].next.choice = end_to_end("inner_points", i);

    Rng rng(1);
    const Region region = UnitCube(x.size(), rng);
    Planner planner({std::make_shared<gp::GaussianProcess>(testing::ToProcess(model)), model.at("best_f"),
                     region, region});
    Vector gradient;
    EXPECT_TRUE(
        Near(planner.Value(root, x, Effort::kHeld, &gradient), golden.at("value").get<double>(), 1e-8));
    EXPECT_TRUE(Near(gradient, ToVector(golden.at("gradient_x")), 1e-6));
    for (Index i = 0; i < outer.size(); ++i)
      EXPECT_TRUE(Near(root.branches[i].next.gradient, end_to_end("gradient_inner_points", i), 1e-6));
  });
  EXPECT_GT(cases, 0);
}

double Improvement(double gap, double variance) {
  const double deviation = std::sqrt(variance);
  return gap * NormalCdf(gap / deviation) + deviation * NormalPdf(gap / deviation);
}

Matrix FactorOf(Matrix covariance, double noise) {
  covariance.diagonal().array() += noise;
  EXPECT_TRUE(CholeskyInPlace(covariance));
  return covariance.triangularView<Eigen::Lower>();
}

// A tree's value at the choices that it holds, with a new posterior for each fantasy.
double ByConditioning(const Stage& stage, const Vector& x, const gp::Posterior& posterior, double best) {
  const Matrix points = x.reshaped(x.size() / stage.size, stage.size).transpose();
  const Vector mean = posterior.Mean(points);
  const Matrix covariance = posterior.Covariance(points, points);
  double value = 0;
  if (stage.reward == Stage::Reward::kMean) value = mean[0] - best;
  if (stage.reward == Stage::Reward::kImprovement) value = Improvement(mean[0] - best, covariance(0, 0));
  for (const Vector normals : stage.samples.rowwise()) {
    const Vector drawn = mean + FactorOf(covariance, 0).lazyProduct(normals);
    value += std::max(0.0, drawn.maxCoeff() - best) / double(stage.samples.rows());
  }
  for (const Branch& branch : stage.branches) {
    const Vector outcomes =
        mean + FactorOf(covariance, posterior.noise_variance()).lazyProduct(branch.normals.head(stage.size));
    const bool is_raised = branch.next.reward != Stage::Reward::kMean;
    value += branch.weight * ByConditioning(branch.next, branch.next.choice,
                                            *posterior.Condition(points, outcomes),
                                            is_raised ? std::max(best, outcomes.maxCoeff()) : best);
  }
  return value;
}

std::vector<Stage> EveryKindOfTree(Rng& rng) {
  std::vector<Stage> trees = {KnowledgeGradientTree(Quadrature(5, 2))};
  for (const Variant variant :
       {Variant::kOneOne, Variant::kOneOneExact, Variant::kOneTwo, Variant::kTwoTwo, Variant::kThreeStep})
    trees.push_back(Grow(variant, Draw(variant, 4, 6, rng),
                         variant == Variant::kOneOneExact ? Part::kWhole : Part::kBothHalves));
  return trees;
}

void ChooseAtRandom(Stage& stage, Rng& rng) {
  for (Branch& branch : stage.branches) {
    branch.next.choice = UniformMatrix(Index{2} * branch.next.size, 1, rng);
    ChooseAtRandom(branch.next, rng);
  }
}

// Hides that the posterior is a Gaussian process.
class Disguise final : public gp::Posterior {
 public:
  explicit Disguise(std::shared_ptr<const gp::Posterior> real) : real_(std::move(real)) {}
  Vector Mean(const Matrix& x) const override { return real_->Mean(x); }
  gp::Marginals Predict(const Matrix& x) const override { return real_->Predict(x); }
  gp::MarginalWithGradient PredictWithGradient(const Vector& x) const override {
    return real_->PredictWithGradient(x);
  }
  Matrix Covariance(const Matrix& a, const Matrix& b) const override { return real_->Covariance(a, b); }
  Matrix CovarianceGradient(const Vector& x, const Matrix& b) const override {
    return real_->CovarianceGradient(x, b);
  }
  double noise_variance() const override { return real_->noise_variance(); }
  std::unique_ptr<Function> Sample(Rng& rng) const override { return real_->Sample(rng); }
  std::unique_ptr<Posterior> Condition(const Matrix& x, const Vector& y) const override {
    return real_->Condition(x, y);
  }
  gp::Marginals LeaveOneOut() const override { return real_->LeaveOneOut(); }

 private:
  std::shared_ptr<const gp::Posterior> real_;
};

TEST(Planner, RankOneUpdatesAgreeWithConditioningInValueAndGradient) {
  for (int seed = 0; seed < 6; ++seed) {
    Rng rng(seed);
    Situation situation = Waves(rng);
    if (seed % 2 == 1) situation.posterior = std::make_shared<Disguise>(situation.posterior);
    Planner planner(situation);
    for (Stage& root : EveryKindOfTree(rng)) {
      ChooseAtRandom(root, rng);
      const Vector x = UniformMatrix(Index{2} * root.size, 1, rng);
      const auto plain = [&](const Vector& at) {
        return ByConditioning(root, at, *situation.posterior, situation.best);
      };
      Vector gradient;
      EXPECT_TRUE(Near(planner.Value(root, x, Effort::kHeld, &gradient), plain(x), 1e-9));
      EXPECT_TRUE(Near(gradient, testing::CentralDifferences(plain, x), 1e-6));

      Stage& second = root.branches.back().next;
      const auto by_second = [&](const Vector& choice) {
        second.choice = choice;
        return plain(x);
      };
      EXPECT_TRUE(Near(second.gradient, testing::CentralDifferences(by_second, Vector(second.choice)), 1e-6));
    }
  }
}

TEST(Planner, EnvelopeGradientIsThatOfTheSolvedProblem) {
  Rng rng(3);
  Planner planner(Waves(rng), kPrecise);
  for (Stage& root : EveryKindOfTree(rng)) {
    const Vector x = UniformMatrix(Index{2} * root.size, 1, rng);
    const auto solved = [&](const Vector& at) { return planner.Value(root, at); };
    Vector gradient;
    planner.Value(root, x, Effort::kPolished, &gradient);
    // A third step has peaks of nearly equal height, and which one a climb finds moves the value by 1e-4.
    const bool is_deep = !root.branches[0].next.branches.empty();
    EXPECT_TRUE(
        Near(gradient, testing::CentralDifferences(solved, x, is_deep ? 5e-3 : 1e-5), is_deep ? 3e-2 : 1e-3));
  }
}

TEST(Planner, InnerMaximaAreGlobal) {
  const Situation situation = Toy(Region::Line(-10, 10, 50), Region::Line(-10, 10, 400));
  Planner planner(situation, kPrecise);
  Rng rng(1);
  const Vector grid = Vector::LinSpaced(4001, -10, 10);
  for (const double x : {-5.0, 1.3, 2.0, 2.7}) {
    Stage root = Grow(Variant::kOneOne, Draw(Variant::kOneOne, 1, 16, rng));
    const double solved = planner.Value(root, Vector{{x}});
    double best = 0;
    for (const double second : grid) {
      root.branches[0].next.choice = Vector{{second}};
      best = std::max(best, planner.Value(root, Vector{{x}}, Effort::kHeld));
    }
    EXPECT_GE(solved, best - 1e-9) << x;
    EXPECT_LT(solved, best + 1e-4) << x;  // What the grid can miss.
  }
}

TEST(Planner, ScreeningReportsTheValueOfThePointsThatItPicks) {
  Rng rng(2);
  Situation situation = Waves(rng);
  situation.later.is_free.setConstant(false);
  Planner planner(situation);
  for (const Variant variant :
       {Variant::kOneOne, Variant::kOneOneExact, Variant::kOneTwo, Variant::kTwoTwo}) {
    Stage root = Grow(variant, Draw(variant, 5, 20, rng));
    const Vector x = UniformMatrix(Index{2} * root.size, 1, rng);
    const double screened = planner.Value(root, x, Effort::kScreened);
    EXPECT_TRUE(Near(screened, planner.Value(root, x), 1e-6));
  }
}

// The values come from an independent quadrature, to the digits shown.
TEST(Planner, FindsTheKnownPeaksOfTheToy) {
  Planner whole(Toy(Region::Line(-10, 10, 2), Region::Line(-10, 10, 300)), {.tolerance = 1e-9});
  Stage root = Grow(Variant::kOneOneExact, Quadrature(401, 6));
  for (const auto& [x, value] : {std::pair{2.6830, 0.129026}, {1.2679, 0.126194}, {2.0071, 0.122972}}) {
    const Maximum peak = whole.Climb(root, Vector{{x + 0.02}});
    EXPECT_NEAR(peak.x[0], x, 1e-3);
    EXPECT_NEAR(peak.value, value, 3e-6);
  }
  EXPECT_NEAR(whole.Value(root, Vector{{5.553}}), 0.10516, 1e-5);

  root = Grow(Variant::kOneOneExact, Quadrature(3201, 6));  // This peak is flatter.
  const Maximum peak = Planner(SinglePeak(), kPrecise).LocalMaxima(root).front();
  EXPECT_NEAR(peak.x[0], 2.7918, 1e-3);
  EXPECT_NEAR(peak.value, 0.119059, 3e-6);
}

TEST(Planner, SampledValuesConvergeToTheExactOne) {
  Planner planner(SinglePeak());
  Rng rng(1);
  const Vector x{{2.8}};
  const auto error = [&](Index samples) {
    double sum = 0;
    for (int run = 0; run < 10; ++run) {
      const Draws draws = Draw(Variant::kOneOne, 20, samples, rng);
      Stage sampled = Grow(Variant::kOneOne, draws);
      Stage exact = Grow(Variant::kOneOneExact, draws);
      sum += std::pow(planner.Value(sampled, x) - planner.Value(exact, x), 2);
    }
    return std::sqrt(sum / 10);
  };
  const double fine = error(4096);
  EXPECT_LT(fine, 5e-4);
  EXPECT_GT(error(16), 5 * fine);
}

// The definition, with a new posterior for each simulated evaluation.
double RolloutByConditioning(const gp::Posterior& posterior, const Matrix& points, Index row, double best,
                             int steps) {
  const gp::Marginals here = posterior.Predict(points.row(row));
  double value = Improvement(here.mean[0] - best, here.variance[0]);
  for (int node = -1; node <= 1 && steps > 0; ++node) {
    const double y = here.mean[0] + node * std::sqrt(3 * (here.variance[0] + posterior.noise_variance()));
    const auto next = posterior.Condition(points.row(row), Vector{{y}});
    const gp::Marginals all = next->Predict(points);
    const Vector gaps = all.mean.array() - std::max(best, y);
    Index choice = 0;
    (steps == 1 ? gaps : Vector(gaps.binaryExpr(all.variance, &Improvement))).maxCoeff(&choice);
    value += 0.9 * (node == 0 ? 4 : 1) / 6 *
             RolloutByConditioning(*next, points, choice, std::max(best, y), steps - 1);
  }
  return value;
}

TEST(Rollout, AgreesWithConditioning) {
  Rng rng(4);
  const Situation situation = Waves(rng);
  for (const int steps : {0, 1, 3}) {
    EXPECT_TRUE(Near(
        RolloutValues(situation, {5}, steps, 0.9)[0],
        RolloutByConditioning(*situation.posterior, situation.later.points, 5, situation.best, steps), 1e-8));
  }
}

}  // namespace
}  // namespace sonde::lookahead
