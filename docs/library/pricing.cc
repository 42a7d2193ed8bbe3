// A seller sets twenty prices, and a buyer then chooses twenty amounts. Link sonde::go.

#include <cstdio>

#include "sonde/go/go.h"

int main() {
  using namespace sonde;
  // A point holds the prices and then the amounts. Both levels minimise.
  const auto bill = [](const Vector& point) { return point.head(20).dot(point.tail(20)); };
  BilevelProblem problem = {
      .lower = Vector::Zero(40), .upper = Vector::Constant(40, 10), .num_leader_variables = 20};
  problem.leader.evaluate = [&](const Vector& point, Vector& /*constraints*/) { return -bill(point); };
  problem.follower.evaluate = [&](const Vector& point, Vector& /*constraints*/) {
    return bill(point) + (point.tail(20).array() - 8).square().sum() / 2;
  };

  const go::Options options = {.algorithm = go::Algorithm::kDescent, .grouping = {go::Detection::kBisection}};
  const go::Result result = go::Solve(problem, options, Rng(1));
  std::printf("%zu groups give a profit of %.2f.\n", result.groups.size(), -result.leader.objective);
}
