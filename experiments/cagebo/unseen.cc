#include "unseen.h"

#include <algorithm>
#include <cmath>
#include <map>

#include <fmt/format.h>

#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/sampling.h"
#include "sonde/problems/internal/town.h"
#include "sonde/problems/test_functions.h"

namespace sonde::cagebo_paper {
namespace {

using search::Space;
using search::Variable;
using Check = std::function<bool(const Vector&)>;
using Objective = std::function<double(const Vector&)>;

Problem Town(const Vector& rates, int zones, const std::optional<problems::LocalRules>& rules, int count,
             Rng rng) {
  problems::Territory town = problems::RandomTown(rates, zones, rng);
  town.local_rules = rules;
  return Redistricting(town, count, rules ? rules->most_changes : 20, rng, {.most_exact_units = 12});
}

Problem SmallTown(int count, Rng rng) {
  const Vector rates = 0.3 * (0.8 * NormalMatrix(27, 1, rng)).array().exp();
  return Town(rates, 3, std::nullopt, count, rng);
}

Problem NoisyCity(int count, Rng rng) {
  const Vector rates = 0.2 + 0.6 * UniformMatrix(60, 1, rng).array();
  Problem problem = Town(rates, 8, {{.most_changes = 12, .largest_moment_ratio = 3}}, count, rng);
  problem.noise_deviation = 0.05;
  return problem;
}

Problem BusiestZone(int count, Rng rng) {
  const Vector rates = 0.1 + UniformMatrix(42, 1, rng).array().square();
  Problem problem = Town(rates, 6, std::nullopt, count, rng);
  problem.objective = [districting = problem.districting](const Vector& x) {
    return districting->Workloads(ToPlan(x)).maxCoeff();
  };
  return problem;
}

// For annealing: a normal step of the numbers, and a new value for a random variable if that has labels.
Vector RandomStep(const Space& space, const Vector& point, Rng& rng) {
  const double deviation = 0.2 * std::exp2(-4 * rng.Uniform());
  Vector next =
      space.Decode(space.Encode(point.transpose()) + deviation * NormalMatrix(1, space.feature_count(), rng))
          .row(0);
  const Index j = rng.Below(space.dimension());
  if (space.variables()[j].has_labels()) next[j] = rng.Below(std::ssize(space.variables()[j].labels));
  return next;
}

// Half of the examples are feasible. They are uniform, or else those of the points of `draw` that pass.
Problem UnderRule(const Space& space, Objective objective, const Check& check, int count, Rng rng,
                  const std::function<Vector(Rng&)>& draw = nullptr) {
  search::Examples examples = {.check = check, .random_move = [=](const Vector& x, Rng& stream) {
                                 return RandomStep(space, x, stream);
                               }};
  while (std::min(examples.feasible.rows(), examples.infeasible.rows()) < count / 2) {
    const Vector point = draw && examples.feasible.rows() < examples.infeasible.rows()
                             ? draw(rng)
                             : space.FromUniform(UniformMatrix(1, space.dimension(), rng)).row(0).transpose();
    Matrix& kind = check(point) ? examples.feasible : examples.infeasible;
    if (kind.rows() < count / 2) AppendRows(kind, point.transpose());
  }
  return {Minimizing(space, examples), std::move(objective)};
}

Space UnitCube(Index dimension) { return Space::Box(Vector::Zero(dimension), Vector::Ones(dimension)); }

// How far the function is above its optimum, with its domain scaled to the unit cube.
Objective Excess(std::string_view name) {
  return [function = problems::MakeTestFunction(name)](const Vector& u) {
    return function.value(function.lower + u.cwiseProduct(function.upper - function.lower)) -
           function.optimum.value();
  };
}

// Labels that interact in pairs, so that their totals mean nothing.
Problem Coloring(int count, Rng rng) {
  constexpr Index kNodes = 24, kRules = 12, kCosts = 48;
  std::vector<Variable> variables;
  for (Index node = 1; node <= kNodes; ++node)
    variables.push_back(Variable::Categorical(fmt::format("node {}", node), {"red", "green", "blue"}));
  std::vector<std::vector<Index>> pairs(kRules + kCosts);
  for (std::vector<Index>& pair : pairs) pair = SampleWithoutReplacement(kNodes, 2, rng);
  const Matrix costs = UniformMatrix(kCosts, 9, rng);
  const auto cost = [=](const Vector& x) {
    double sum = 0;
    for (Index i = 0; i < kCosts; ++i) sum += costs(i, std::lround(3 * x[pairs[i][0]] + x[pairs[i][1]]));
    return sum;
  };
  const auto differ = [=](const Vector& x) {
    return std::all_of(pairs.begin() + kCosts, pairs.end(),
                       [&](const auto& pair) { return x[pair[0]] != x[pair[1]]; });
  };
  return UnderRule(Space(variables), cost, differ, count, rng);
}

// The optimum lies just outside.
Problem Shell(int count, Rng rng) {
  const auto is_inside = [](const Vector& u) {
    return std::abs((u.array() - 0.5).matrix().norm() - 0.4) <= 0.1;
  };
  return UnderRule(UnitCube(6), Excess("hartmann6"), is_inside, count, rng);
}

Problem Polytope(int count, Rng rng) {
  const Matrix normals = NormalMatrix(12, 10, rng).rowwise().normalized();
  const auto is_inside = [=](const Vector& u) {
    return (normals * (u.array() - 0.5).matrix()).maxCoeff() <= 0.2;
  };
  return UnderRule(UnitCube(10), Excess("rosenbrock10"), is_inside, count, rng);
}

Problem NoisyIslands(int count, Rng rng) {
  const Eigen::ArrayXd phases = 6 * UniformMatrix(4, 1, rng);
  const auto is_inside = [=](const Vector& u) { return (12 * u.array() + phases).sin().sum() >= 2; };
  Problem problem = UnderRule(UnitCube(4), Excess("styblinski_tang4"), is_inside, count, rng);
  problem.noise_deviation = 5;
  return problem;
}

// Near a curved surface of 3 dimensions in 20, which is what an autoencoder is made for.
Problem Sheet(int count, Rng rng) {
  constexpr Index kFree = 3, kBound = 17;
  const Matrix frequencies = 2 * NormalMatrix(kBound, kFree, rng);
  const Vector phases = 6 * UniformMatrix(kBound, 1, rng);
  const Vector shift = 0.4 * UniformMatrix(kFree + kBound, 1, rng).array() - 0.2;
  const auto surface = [=](const Vector& u) {
    return Vector(0.5 + 0.3 * (frequencies * u.head(kFree) + phases).array().sin());
  };
  const auto is_near = [=](const Vector& u) {
    return (u.tail(kBound) - surface(u)).norm() <= 0.03 * std::sqrt(kBound);
  };
  const auto draw = [=](Rng& stream) {
    Vector u = UniformMatrix(kFree + kBound, 1, stream);
    u.tail(kBound) = surface(u).array() + 0.08 * (u.tail(kBound).array() - 0.5);
    return u;
  };
  const auto shifted = [=, griewank = Excess("griewank20")](const Vector& u) { return griewank(u - shift); };
  return UnderRule(UnitCube(kFree + kBound), shifted, is_near, count, rng, draw);
}

// One label moves the optimum, and the other buys a larger allowance at a price.
Problem Mixed(int count, Rng rng) {
  const Space space({Variable::Real("x1", 0, 10), Variable::Real("x2", 0, 10), Variable::Real("x3", 0, 10),
                     Variable::Integer("n1", 0, 10), Variable::Integer("n2", 0, 10),
                     Variable::Integer("n3", 0, 10), Variable::Categorical("process", {"p", "q", "r", "s"}),
                     Variable::Categorical("tank", {"small", "medium", "large", "huge"})});
  const Matrix shifts = 0.4 * UniformMatrix(6, 4, rng).array() - 0.2;
  const auto cost = [=, levy = Excess("levy6")](const Vector& x) {
    return levy(x.head(6) / 10 - shifts.col(std::lround(x[6]))) + 2 * x[7];
  };
  const auto fits = [](const Vector& x) { return x.head(6).sum() <= 22 + 3 * x[7] && x[6] != x[7]; };
  return UnderRule(space, cost, fits, count, rng);
}

}  // namespace

std::optional<Problem> MakeUnseenProblem(const std::string& name, int count, Rng rng) {
  static const std::map<std::string, Problem (*)(int, Rng)> makers = {
      {"town", SmallTown},       {"city", NoisyCity}, {"busiest", BusiestZone},
      {"coloring", Coloring},    {"shell", Shell},    {"polytope", Polytope},
      {"islands", NoisyIslands}, {"sheet", Sheet},    {"mixed", Mixed}};
  if (!makers.contains(name)) return std::nullopt;
  return makers.at(name)(count, rng);
}

}  // namespace sonde::cagebo_paper
