#include "sonde/lookahead/two_step.h"

#include "lookahead/situations.h"
#include "sonde/core/internal/normal.h"
#include "sonde/lookahead/internal/payoffs.h"
#include "sonde/lookahead/internal/policies.h"
#include "support/errors.h"

namespace sonde::lookahead {
namespace {

// E max(0, z - kink)^power, from the recurrence of the normal's partial moments.
double PartialMoment(double kink, int power) {
  std::vector<double> moments = {NormalCdf(-kink), NormalPdf(kink) - kink * NormalCdf(-kink)};
  for (int k = 2; k <= power; ++k) moments.push_back((k - 1) * moments[k - 2] - kink * moments[k - 1]);
  return moments[power];
}

TEST(SplitRule, IntegratesPolynomialsOnEachSideOfTheKink) {
  std::vector<SplitRule::Node> nodes;
  for (const int count : {1, 2, 4, 16}) {
    const SplitRule rule(count);
    // The table has the first three kinks, and the others lie between its entries.
    for (const double kink : {-2.0, 0.0, 3.25, -0.9, 1.1, 5.9}) {
      rule.Place(kink, nodes);
      for (const int side : {-1, 1}) {
        for (int power = 0; power < std::min(2 * count, 8); ++power) {
          double sum = 0;
          for (const SplitRule::Node& node : nodes) {
            if (const double excess = side * (node.normal - kink); excess > 0)
              sum += node.weight * std::pow(excess, power);
          }
          EXPECT_NEAR(sum / PartialMoment(side * kink, power), 1, std::fmod(kink, 0.25) == 0 ? 1e-8 : 1e-3)
              << count << " nodes, kink " << kink << ", power " << power;
        }
      }
    }
  }
}

TEST(SplitRule, StillHasTheNormalsMomentsWhenTheKinkIsFarOut) {
  std::vector<SplitRule::Node> nodes;
  for (const double kink : {-HUGE_VAL, -6.0, 6.0, 1e9}) {
    SplitRule(2).Place(kink, nodes);
    double variance = 0;
    for (const SplitRule::Node& node : nodes) variance += node.weight * node.normal * node.normal;
    EXPECT_NEAR(variance, 1, 1e-9) << kink;
  }
}

// Given the first normal, what the second point adds is the expected improvement of a single point.
double PairByIntegration(const Eigen::Vector2d& gaps, const Eigen::Matrix2d& factor) {
  constexpr double kStep = 5e-4;
  double sum = 0;
  for (const double z : Vector::LinSpaced(48001, -12, 12)) {
    const double first = std::max(0.0, gaps[0] + factor(0, 0) * z);
    sum += NormalPdf(z) * (first + ExactPayoff(gaps[1] + factor(1, 0) * z - first, factor(1, 1)).value);
  }
  return kStep * sum;
}

TEST(PairPayoff, AgreesWithIntegrationAndWithDifferences) {
  Rng rng(1);
  for (int i = 0; i < 60; ++i) {
    Eigen::Vector2d gaps = {rng.Normal(), rng.Normal()};
    Eigen::Matrix2d factor{{0.5 + rng.Uniform(), 0}, {rng.Normal(), 0.2 + rng.Uniform()}};
    if (i % 6 == 1) gaps.array() -= 4;
    if (i % 6 == 2) gaps[1] = gaps[0];
    if (i % 6 == 3) gaps[i % 4 / 2] = 0;
    if (i % 6 == 4) factor.row(1) << factor(0, 0), 1e-3;  // Nearly the same point twice.
    const Payoff payoff = PairPayoff(gaps, factor);
    EXPECT_NEAR(payoff.value / PairByIntegration(gaps, factor), 1, 1e-5) << i;

    const Vector inputs{{gaps[0], gaps[1], factor(0, 0), factor(1, 0), factor(1, 1)}};
    const Vector slopes{{payoff.by_mean[0], payoff.by_mean[1], payoff.by_factor(0, 0), payoff.by_factor(1, 0),
                         payoff.by_factor(1, 1)}};
    const auto value = [](const Vector& v) {
      return PairPayoff(v.head<2>(), Eigen::Matrix2d{{v[2], 0}, {v[3], v[4]}}).value;
    };
    for (Index k = 0; k < inputs.size(); ++k) {
      const Vector step = 1e-6 * Vector::Unit(inputs.size(), k);
      EXPECT_NEAR(slopes[k], (value(inputs + step) - value(inputs - step)) / 2e-6, 1e-5) << i;
    }
  }
}

TEST(ImprovementBounds, AreNeverBelowTheImprovementAndCloseWhereItMatters) {
  const Eigen::ArrayXd z = Eigen::ArrayXd::LinSpaced(8001, -40, 40);
  const Eigen::ArrayXd bounds = ImprovementBounds(3 * z, Eigen::ArrayXd::Constant(z.size(), 3));
  for (Index i = 0; i < z.size(); ++i) {
    const double exact = 3 * std::exp(LogNormalImprovement(z[i]).value);
    ASSERT_GE(bounds[i], exact * (1 - 1e-14)) << z[i];
    ASSERT_TRUE(z[i] < -2 || bounds[i] < 1.15 * exact) << z[i];
  }
}

TEST(PolicyPlanner, GradientFollowsTheMovingNodes) {
  Rng rng(2);
  const Situation situation = Waves(rng);
  const SplitRule rule(2);
  for (const Index next_points : {1, 2, 1, 2, 1, 2}) {
    PolicyPlanner planner(situation, {.next_points = next_points, .discount = 0.7});
    const Vector points = UniformMatrix(2 * (1 + rule.size() * next_points), 1, rng);
    Vector gradient;
    Vector unused;
    planner.Value(rule, points, gradient);
    for (Index k = 0; k < points.size(); ++k) {
      const Vector step = 1e-6 * Vector::Unit(points.size(), k);
      EXPECT_NEAR(
          gradient[k],
          (planner.Value(rule, points + step, unused) - planner.Value(rule, points - step, unused)) / 2e-6,
          1e-5);
    }
  }
}

TEST(PolicyPlanner, EightNodesFindThePeakOfThousandsOfEvenlySpacedFantasies) {
  const Situation situation = SinglePeak();
  Stage dense = Grow(Variant::kOneOneExact, Quadrature(2001, 6));
  const Maximum truth = Planner(situation, kPrecise).Climb(dense, Vector{{2.7}});
  const SplitRule rule(4);
  PolicyPlanner planner(situation, {.discount = 1});
  const Policy found = planner.Climb(rule, planner.Start(rule, Vector{{3.1}}), 100, 1e-10);
  EXPECT_NEAR(found.points[0], truth.x[0], 2e-3);
  EXPECT_NEAR(found.value / truth.value, 1, 1e-3);
}

TEST(PolicyPlanner, TheDiscountScalesOnlyTheNextStep) {
  const Situation situation = SinglePeak();
  const Vector x{{2.7}};
  Stage greedy;
  const double now = Planner(situation).Value(greedy, x);
  const auto later = [&](double discount) {
    return PolicyPlanner(situation, {.discount = discount}).Start(SplitRule(3), x).value - now;
  };
  EXPECT_GT(later(1), 0.01);
  EXPECT_NEAR(later(0.25), later(1) / 4, 1e-12);
}

TEST(TwoStep, RefusesBadOptionsAndGoals) {
  const search::Task task = {search::Space::Box(Vector::Zero(1), Vector::Ones(1))};
  EXPECT_REFUSED(MakeTwoStep(task, {}, {.next_points = 3}), "next_points must be 1 or 2, got 3");
  EXPECT_REFUSED(MakeTwoStep(task, {}, {.discount = 0}), "discount must be above 0 and at most 1, got 0");
  EXPECT_REFUSED(MakeTwoStep(task, {}, {.nodes = 17}), "nodes must be from 1 to 16, got 17");
  EXPECT_REFUSED(MakeTwoStep(task, {}, {.raw_samples = 4}), "got 8 and 4");
  EXPECT_REFUSED(MakeTwoStep(task, {}, {.raw_samples = 1000000}), "at most 10000, got 1000000");
  EXPECT_REFUSED(MakeTwoStep({task.space, {.constraints = {{.upper = 1}}}}), "without constraints");
}

}  // namespace
}  // namespace sonde::lookahead
