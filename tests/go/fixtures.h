#pragma once

#include <functional>
#include <utility>

#include "sonde/go/go.h"

namespace sonde::go {

using Formula = std::function<double(const Vector&)>;

inline double Square(double x) { return x * x; }

// Without constraints, on [-1, 1] in every variable.
inline BilevelProblem OnCube(Index leader_size, Index follower_size, Formula leader, Formula follower) {
  const Vector ones = Vector::Ones(leader_size + follower_size);
  const auto level = [](Formula formula) {
    return BilevelProblem::Level{0, [f = std::move(formula)](const Vector& x, Vector&) { return f(x); }};
  };
  return {-ones, ones, leader_size, level(std::move(leader)), level(std::move(follower))};
}

// Equation 3 of the paper.
inline BilevelProblem PapersExample() {
  return OnCube(
      3, 3, [](const Vector& x) { return Square(x[0] - 1) + Square(x[1] - x[3]) - Square(x[2] - x[4]); },
      [](const Vector& x) { return Square(x[1] - x[3]) + Square(x[2] - x[4]) + Square(x[5]); });
}

// Counts its calls in `calls`.
inline BilevelProblem Counting(BilevelProblem problem, Evaluations& calls) {
  for (auto [level, count] :
       {std::pair(&problem.leader, &calls.leader), {&problem.follower, &calls.follower}}) {
    level->evaluate = [evaluate = level->evaluate, n = count](const Vector& point, Vector& constraints) {
      ++*n;
      return evaluate(point, constraints);
    };
  }
  return problem;
}

}  // namespace sonde::go
