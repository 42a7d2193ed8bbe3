// Each method's generation, against its formulas written plainly and fed from a copy of the random stream.

#include <algorithm>

#include "distinct.h"
#include "draws.h"
#include "sonde/core/internal/linear_algebra.h"
#include "sonde/solvers/internal/cma_es.h"
#include "sonde/solvers/internal/differential_evolution.h"
#include "sonde/solvers/internal/genetic_algorithm.h"
#include "support/numerics.h"

namespace sonde::solvers {
namespace {

Box UnitBox(Index n) { return {Vector::Zero(n), Vector::Ones(n)}; }

void Populate(Evolution& evolution, Rng& rng) {
  evolution.Step([&](Index slot) { return Fitness{0, evolution.point(slot).sum()}; }, rng);
}

TEST(Draws, AreExactlyThoseOfTheStream) {
  Rng rng(1), copy = rng;
  std::vector<double> normals(300000);  // Some 200 come from the tail.
  DrawNormals(normals, rng);
  for (const double normal : normals) ASSERT_EQ(normal, copy.Normal());
  for (const double probability : {-1.0, 0.0, 0.1, 0.9, 1.0, 2.0}) {
    for (int i = 0; i < 1000; ++i) ASSERT_EQ(Chance(probability)(rng), copy.Uniform() < probability);
  }
}

TEST(Generation, OfDifferentialEvolution) {
  for (const Index n : {1, 3, 14}) {
    Rng rng(1);
    DifferentialEvolution evolution(UnitBox(n),
                                    {.size = 20, .scale = 0.6, .crossover_rate = 0.5, .pull = 0.7});
    Populate(evolution, rng);
    Rng copy = rng;
    const Evolution::Slots children = evolution.Ask(rng);
    const auto member = [&](Index i) { return Vector(evolution.point(evolution.members()[i])); };
    for (Index i = 0; i < 20; ++i) {
      const auto [base, from, to] = DrawDistinct<3>(20, copy, i);
      Vector trial = member(i) + 0.7 * (member(base) - member(i)) + 0.6 * (member(to) - member(from));
      const auto [forced] = DrawDistinct<1>(n, copy);
      for (Index j = 0; j < n; ++j) {
        trial[j] = j == forced || copy.Uniform() < 0.5 ? std::clamp(trial[j], 0.0, 1.0) : member(i)[j];
      }
      ASSERT_TRUE(testing::Near(Vector(evolution.point(children[i])), trial, 1e-14));
    }
    EXPECT_EQ(rng(), copy());
  }
}

TEST(Generation, OfTheGeneticAlgorithm) {
  Rng rng(1);
  GeneticAlgorithm evolution(UnitBox(11), {.size = 10, .mutation_rate = 0.3});
  Populate(evolution, rng);
  for (int generation = 0; generation < 50; ++generation) {
    Rng copy = rng;
    const Evolution::Slots children = evolution.Ask(rng);
    for (int tournament = 0; tournament < 3; ++tournament) DrawDistinct<2>(10, copy);
    const auto parent = [&](Index i) { return Vector(evolution.point(evolution.parents()[i % 3])); };
    for (Index i = 0; i < 3; ++i) {
      Vector child = parent(i);
      if (copy.Uniform() < 0.9) {
        child += 0.1 * copy.Normal() * (parent(i) - (parent(0) + parent(1) + parent(2)) / 3);
        child += 0.1 * copy.Normal() * (parent(i + 2) - parent(i + 1)) / 2;
      }
      for (double& x : child) {
        if (copy.Uniform() < 0.3) {
          const double u = 2 * copy.Uniform();
          x += u < 1 ? std::pow(u, 1.0 / 21) - 1 : 1 - std::pow(2 - u, 1.0 / 21);
        }
        x = std::clamp(x, 0.0, 1.0);
      }
      ASSERT_TRUE(testing::Near(Vector(evolution.point(children[i])), child, 1e-14));
    }
  }
}

// Hansen's tutorial, with shortened steps. It renews the factor in every generation.
struct PlainCmaEs {
  Matrix Factor() const {
    Matrix factor = state.covariance;
    EXPECT_TRUE(CholeskyInPlace(factor));
    return factor.triangularView<Eigen::Lower>();
  }

  Vector Draw(Rng& rng) const {
    Vector normals(state.mean.size());
    for (double& normal : normals) normal = rng.Normal();
    Vector x = state.mean + state.step_size * Factor().lazyProduct(normals);
    for (Index i = 0; i < x.size(); ++i) {
      if (x[i] < 0 || x[i] > 1) x[i] = (state.mean[i] + std::clamp(x[i], 0.0, 1.0)) / 2;
    }
    return x;
  }

  void Learn(const std::vector<Vector>& ranked) {
    const Index mu = std::ssize(ranked) / 2, n = state.mean.size();
    Vector w(mu);
    for (Index k = 0; k < mu; ++k) w[k] = std::log((mu + 0.5) / (k + 1.0));
    w /= w.sum();
    const double mu_eff = 1 / w.squaredNorm(), c_c = (4 + mu_eff / n) / (n + 4 + 2 * mu_eff / n);
    const double c_sigma = (mu_eff + 2) / (n + mu_eff + 5), c_1 = 2 / (std::pow(n + 1.3, 2) + mu_eff);
    const double c_mu = 2 * (mu_eff - 2 + 1 / mu_eff) / (std::pow(n + 2, 2) + mu_eff);
    const Matrix factor = Factor();
    Vector shift = Vector::Zero(n);
    state.covariance *= 1 - c_1 - c_mu;
    for (Index k = 0; k < mu; ++k) {
      Vector y = (ranked[k] - state.mean) / state.step_size;
      y *= std::min(1.0, (std::sqrt(n) + 2.0 * n / (n + 2)) / SolveLower(factor, y).norm());
      shift += w[k] * y;
      state.covariance += c_mu * w[k] * y.lazyProduct(y.transpose());
    }
    state.mean += state.step_size * shift;
    state.path = (1 - c_c) * state.path + std::sqrt(c_c * (2 - c_c) * mu_eff) * shift;
    state.covariance += c_1 * state.path.lazyProduct(state.path.transpose());
    whitened_path = (1 - c_sigma) * whitened_path +
                    std::sqrt(c_sigma * (2 - c_sigma) * mu_eff) * SolveLower(factor, shift);
    const double expected_length = std::sqrt(n) * (1 - 0.25 / n + 1.0 / (21 * n * n));
    state.step_size *= std::exp(c_sigma / (1 + c_sigma) * (whitened_path.norm() / expected_length - 1));
  }

  SearchDistribution state;
  Vector whitened_path = Vector::Zero(state.mean.size());
};

// The first generation has a seed, early ones are repaired, and every third has a coordinate moved.
TEST(Generation, OfCmaEs) {
  for (const Index n : {2, 7, 20}) {
    Rng rng(1);
    CmaEs evolution(UnitBox(n), rng);
    PlainCmaEs plain = {evolution.distribution()};
    evolution.Seed(Vector::Constant(n, 0.4));
    std::vector<double> values;
    for (int generation = 0; generation < 30; ++generation) {
      Rng copy = rng;
      std::vector<Vector> points;
      for (const Index slot : evolution.Ask(rng)) {
        auto point = evolution.point(slot);
        if (generation > 0) {
          ASSERT_TRUE(testing::Near(Vector(point), plain.Draw(copy), 1e-10)) << n << ", " << generation;
        }
        if (generation % 3 == 2) point[rng.Below(n)] = 0.45;
        values.push_back((point.array() - 0.5).square().sum());
        evolution.fitness(slot) = {0, values.back()};
        points.emplace_back(point);
      }
      evolution.Tell(rng);
      std::ranges::stable_sort(points, {}, [](const Vector& x) { return (x.array() - 0.5).square().sum(); });
      plain.Learn(points);
    }
    std::ranges::sort(values);
    for (Index k = 0; k < evolution.size(); ++k)
      EXPECT_EQ(evolution.fitness(evolution.members()[k]).objective, values[k]);
  }
}

}  // namespace
}  // namespace sonde::solvers
