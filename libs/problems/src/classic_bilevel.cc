#include <array>
#include <cmath>
#include <span>

#include "sizes.h"
#include "sonde/problems/internal/bilevel_families.h"

namespace sonde::problems {
namespace {

using In = std::span<const double>;
using Out = std::span<double>;

// One copy, with as many variables at each level. The vectors list the leader's and then the follower's.
struct SmallProblem {
  struct Level {
    Index num_constraints;
    double (*evaluate)(In x, In y, Out constraints);
  };

  Vector lower, upper, optimum;
  Level leader, follower;
};

double Squared(double x) { return x * x; }

// Example 1 of Bard (1988). The solution is the least x at which the follower has any response.
SmallProblem Bard() {
  return {Vector{{0, 0}},
          Vector{{10, 10}},
          Vector{{1, 0}},
          {0, [](In x, In y, Out) { return Squared(x[0] - 5) + Squared(2 * y[0] + 1); }},
          {3, [](In x, In y, Out g) {
             g[0] = 3 - 3 * x[0] + y[0];
             g[1] = x[0] - y[0] / 2 - 4;
             g[2] = x[0] + y[0] - 7;
             return Squared(y[0] - 1) - 1.5 * x[0] * y[0];
           }}};
}

// Clark and Westerberg (1990). The leader has three local minima.
SmallProblem ClarkWesterberg() {
  return {Vector{{0, 0}},
          Vector{{8, 10}},
          Vector{{1, 3}},
          {0, [](In x, In y, Out) { return Squared(x[0] - 3) + Squared(y[0] - 2); }},
          {3, [](In x, In y, Out g) {
             g[0] = y[0] - 2 * x[0] - 1;
             g[1] = x[0] - 2 * y[0] + 2;
             g[2] = x[0] + 2 * y[0] - 14;
             return Squared(y[0] - 5);
           }}};
}

// The linear example of Bard's textbook (1998).
SmallProblem Linear() {
  return {Vector{{0, 0}},
          Vector{{10, 10}},
          Vector{{4, 4}},
          {0, [](In x, In y, Out) { return x[0] - 4 * y[0]; }},
          {4, [](In x, In y, Out g) {
             g[0] = 3 - x[0] - y[0];
             g[1] = y[0] - 2 * x[0];
             g[2] = 2 * x[0] + y[0] - 12;
             g[3] = 3 * x[0] - 2 * y[0] - 4;
             return y[0];
           }}};
}

// Mirrlees (1999). The solution is where the response jumps from one well to the other.
SmallProblem Mirrlees() {
  double y_at_tie = 1;
  for (int i = 0; i < 50; ++i) y_at_tie = std::tanh(2 * y_at_tie);
  return {Vector{{0, -2}},
          Vector{{3, 2}},
          Vector{{1, y_at_tie}},
          {0, [](In x, In y, Out) { return Squared(x[0] - 2) + Squared(y[0] - 1); }},
          {0, [](In x, In y, Out) {
             return -x[0] * std::exp(-Squared(y[0] + 1)) - std::exp(-Squared(y[0] - 1));
           }}};
}

// Example 1 of Shimizu and Aiyoshi (1981). The leader's constraint depends on the response.
SmallProblem ShimizuAiyoshi1() {
  return {Vector{{0, 0}},
          Vector{{15, 20}},
          Vector{{10, 10}},
          {1,
           [](In x, In y, Out g) {
             g[0] = y[0] - x[0];
             return Squared(x[0]) + Squared(y[0] - 10);
           }},
          {1, [](In x, In y, Out g) {
             g[0] = x[0] + y[0] - 20;
             return Squared(x[0] + 2 * y[0] - 30);
           }}};
}

// Example 2 of Shimizu and Aiyoshi (1981). The solution is a vertex of the leader's constraints.
SmallProblem ShimizuAiyoshi2() {
  return {Vector{{-30, -30, 0, 0}},
          Vector{{30, 15, 10, 10}},
          Vector{{20, 5, 10, 5}},
          {2,
           [](In x, In y, Out g) {
             g[0] = 30 - x[0] - 2 * x[1];
             g[1] = x[0] + x[1] - 25;
             return Squared(x[0] - 30) + Squared(x[1] - 20) - 20 * y[0] + 20 * y[1];
           }},
          {0, [](In x, In y, Out) { return Squared(x[0] - y[0]) + Squared(x[1] - y[1]); }}};
}

BilevelProblem::Level SumOfCopies(SmallProblem::Level level, Index size, Index copies) {
  const Index m = level.num_constraints;
  return {copies * m, [=](const Vector& point, Vector& constraints) {
            CheckSize(point, 2 * size * copies, "variables");
            CheckSize(constraints, copies * m, "constraints");
            double sum = 0;
            for (Index k = 0; k < copies; ++k) {
              sum += level.evaluate(In(&point[k * size], size), In(&point[(copies + k) * size], size),
                                    Out(constraints.data() + k * m, m));
            }
            return sum;
          }};
}

}  // namespace

BilevelBenchmark MakeClassic(Classic classic, Index copies) {
  if (copies < 1) throw InputError(fmt::format("need at least one copy, got {}", copies));
  constexpr std::array kClassics = {Bard,     ClarkWesterberg, Linear,
                                    Mirrlees, ShimizuAiyoshi1, ShimizuAiyoshi2};
  const SmallProblem one = kClassics.at(static_cast<std::size_t>(classic))();
  const Index size = one.lower.size() / 2, n = size * copies;
  const auto repeat = [&](const Vector& v) {
    Vector all(2 * n);
    for (Index i = 0; i < 2 * n; ++i) all[i] = v[i / n * size + i % size];
    return all;
  };
  BilevelBenchmark benchmark = {
      .problem = {repeat(one.lower), repeat(one.upper), n, SumOfCopies(one.leader, size, copies),
                  SumOfCopies(one.follower, size, copies)},
      .optimum = repeat(one.optimum),
      .groups = std::vector<std::vector<Index>>(copies)};
  const auto at_optimum = [&](const BilevelProblem::Level& level) {
    Vector constraints(level.num_constraints);
    return level.evaluate(benchmark.optimum, constraints);
  };
  benchmark.best_known_leader_value = benchmark.leader_optimum = at_optimum(benchmark.problem.leader);
  benchmark.follower_optimum = at_optimum(benchmark.problem.follower);
  for (Index i = 0; i < 2 * n; ++i) benchmark.groups[i % n / size].push_back(i);
  return benchmark;
}

}  // namespace sonde::problems
