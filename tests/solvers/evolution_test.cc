#include <functional>
#include <memory>
#include <numbers>

#include "sonde/solvers/internal/cma_es.h"
#include "sonde/solvers/internal/differential_evolution.h"
#include "sonde/solvers/internal/genetic_algorithm.h"
#include "support/errors.h"
#include "support/numerics.h"

namespace sonde::solvers {
namespace {

using Landscape = std::function<double(const Vector&)>;

Box Cube(Index n, double radius) { return {Vector::Constant(n, -radius), Vector::Constant(n, radius)}; }

// The least value of each is 0.
double Sphere(const Vector& x) { return (x.array() - 1).square().sum(); }

// With a condition number of 1e6, and reflected so that its axes are not the coordinates'.
double Ellipsoid(const Vector& x) {
  const Vector y = x.array() - 2 * x.mean();
  return Eigen::pow(1e6, Eigen::ArrayXd::LinSpaced(x.size(), 0, 1)).matrix().dot(y.cwiseAbs2());
}

double Banana(const Vector& x) {
  const auto head = x.head(x.size() - 1).array();
  return (100 * (x.tail(head.size()).array() - head.square()).square() + (head - 1).square()).sum();
}

double Ackley(const Vector& x) {
  return 20 + std::numbers::e - 20 * std::exp(-0.2 * std::sqrt(x.array().square().mean())) -
         std::exp((2 * std::numbers::pi * x.array()).cos().mean());
}

double Rastrigin(const Vector& x) {
  return (x.array().square() + 10 - 10 * (2 * std::numbers::pi * x.array()).cos()).sum();
}

// The evaluations until the best is below the target, or the limit.
int EvaluationsToReach(double target, const Landscape& landscape, Evolution& evolution, Rng& rng, int limit) {
  int evaluations = 0;
  const auto evaluate = [&](Index slot) {
    ++evaluations;
    return Fitness::Of(landscape(evolution.point(slot)), {});
  };
  do {
    evolution.Step(evaluate, rng);
  } while (evaluations < limit && evolution.fitness(evolution.best()).objective > target);
  return evaluations;
}

int MedianEvaluationsOfCmaEs(const Landscape& landscape, Index n, int limit) {
  std::array<int, 5> counts{};
  Rng rng(1);
  for (int& count : counts) {
    CmaEs cma_es(Cube(n, 5), rng);
    count = EvaluationsToReach(1e-10, landscape, cma_es, rng, limit);
  }
  std::ranges::sort(counts);
  return counts[2];
}

// In 10 dimensions, CMA-ES without negative weights is known to take about 1,800, 6,000 and 7,000.
TEST(CmaEs, SolvesTheUsualFunctionsAtTheUsualPace) {
  EXPECT_LT(MedianEvaluationsOfCmaEs(Sphere, 10, 20000), 2300);
  EXPECT_LT(MedianEvaluationsOfCmaEs(Ellipsoid, 10, 20000), 7500);
  EXPECT_LT(MedianEvaluationsOfCmaEs(Banana, 10, 20000), 9000);
  EXPECT_LT(MedianEvaluationsOfCmaEs(Ackley, 10, 20000), 5000);
  EXPECT_LT(MedianEvaluationsOfCmaEs(Sphere, 1, 20000), 400);
}

TEST(CmaEs, LearnsTheShapeWithALazyFactor) {
  Rng rng(1);
  CmaEs cma_es(Cube(40, 5), rng);
  EXPECT_LT(EvaluationsToReach(1e-10, Ellipsoid, cma_es, rng, 100000), 90000);
}

TEST(CmaEs, SamplesTheMarginalOfAJointDistribution) {
  SearchDistribution joint(3), marginal(2);
  joint.mean = Vector{{9, 1, -1}};
  joint.step_size = 0.5;
  joint.covariance = Matrix{{9, 1, 2}, {1, 4, -2}, {2, -2, 8}};
  marginal.SetToMarginal(joint);
  Rng rng(1);
  CmaEs cma_es(Cube(2, 100), rng);
  Matrix moments = Matrix::Zero(2, 2);
  for (int i = 0; i < 5000; ++i) {
    cma_es.RestartFrom(marginal);
    for (const Index slot : cma_es.Ask(rng)) {
      const Vector offset = cma_es.point(slot) - Vector{{1, -1}};
      moments += offset * offset.transpose() / (5000 * cma_es.size());
    }
  }
  EXPECT_TRUE(testing::Near(moments, Matrix{{1, -0.5}, {-0.5, 2}}, 0.04));
}

TEST(DifferentialEvolution, SolvesTheUsualFunctions) {
  Rng rng(1);
  for (const auto& [landscape, options] : {std::pair<Landscape, DifferentialEvolutionOptions>(Sphere, {}),
                                           {Ackley, {}},
                                           {Rastrigin, {.crossover_rate = 0.1}},
                                           {Banana, {.size = 40, .scale = 0.7}},
                                           {Sphere, {.size = 30, .scale = 0.7, .pull = 0.7}}}) {
    DifferentialEvolution evolution(Cube(10, 5), options);
    EXPECT_LT(EvaluationsToReach(1e-8, landscape, evolution, rng, 150000), 150000)
        << evolution.point(evolution.best()).transpose();
  }
  EXPECT_REFUSED(DifferentialEvolution(Cube(2, 1), {.size = 3}), "needs 4 members, got 3");
}

TEST(GeneticAlgorithm, ApproachesTheMinimumAndNeverLosesItsChampion) {
  Rng rng(1);
  GeneticAlgorithm plain(Cube(5, 5), {.size = 50});
  EXPECT_LT(EvaluationsToReach(1e-4, Sphere, plain, rng, 50000), 50000);

  // The only trusted member is also the worst.
  GeneticAlgorithm wary(Cube(2, 5), {.size = 5, .follows_champion = true});
  for (Index slot = 1; slot < wary.num_slots(); ++slot) wary.SetTrusted(slot, false);
  for (int step = 0; step < 100; ++step) {
    wary.Step([](Index slot) { return Fitness{0, slot == 0 ? 1.0 : 0.0}; }, rng);
    ASSERT_EQ(wary.Champion(), 0);
  }
}

// The unconstrained minimum is outside the box, infeasible, and among failures.
TEST(Evolution, EveryKindStaysInTheBoxAndKeepsItsBestFeasiblePoint) {
  Rng rng(1);
  const Box box = Cube(3, 1);
  const std::unique_ptr<Evolution> kinds[] = {
      std::make_unique<CmaEs>(box, rng),
      std::make_unique<DifferentialEvolution>(box, DifferentialEvolutionOptions()),
      std::make_unique<GeneticAlgorithm>(box, GeneticAlgorithmOptions()),
      std::make_unique<MultiStart>(box, 7)};
  for (const auto& evolution : kinds) {
    Fitness best_seen;
    const auto evaluate = [&](Index slot) {
      const Vector x = evolution->point(slot);
      EXPECT_LE(x.cwiseAbs().maxCoeff(), 1);
      const Fitness fitness = Fitness::Of(x[1] > 0.5 ? std::nan("") : -x.sum(), x.head(1));
      best_seen = std::min(best_seen, fitness);
      return fitness;
    };
    for (int step = 0; step < 1000; ++step) {
      evolution->Step(evaluate, rng);
      ASSERT_EQ(evolution->fitness(evolution->best()), best_seen);
      ASSERT_EQ(std::ranges::count(evolution->members(), evolution->best()), 1);
    }
    EXPECT_TRUE(best_seen.is_feasible());
    EXPECT_NEAR(best_seen.objective, -1.5, 0.2);
  }
}

}  // namespace
}  // namespace sonde::solvers
