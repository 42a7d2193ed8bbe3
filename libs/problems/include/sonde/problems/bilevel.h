#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "sonde/core/bilevel_problem.h"

namespace sonde::problems {

// A bilevel problem with what is known of its solution. Its levels may be evaluated outside the bounds and
// from several threads, and allocate nothing after a thread's first call. They throw InputError for a point
// of another size.
struct BilevelBenchmark {
  BilevelProblem problem;
  // The published solution and the two objectives there.
  Vector optimum;
  double leader_optimum = 0;
  double follower_optimum = 0;
  // Below `leader_optimum` if the published solution can be beaten.
  double best_known_leader_value = 0;
  // The follower's best response to the leader's variables, if it has a closed form there.
  std::function<std::optional<Vector>(const Vector& leader_variables)> response;
  // The finest split of the variables into sets that do not interact, each sorted, in order of their first.
  std::vector<std::vector<Index>> groups;
};

// Problem `number`, from 1 to 12, of Sinha, Malo and Deb (2014), as their code in BLEAQ2 defines it. The
// leader needs at least 2 variables, and the follower more than half as many. See docs/bilevel-problems.md.
BilevelBenchmark MakeSmd(int number, Index num_leader_variables, Index num_follower_variables);

// A provider of mobile edge computing sets 20 prices, and each of 20 users then chooses what share of a task
// to offload and what rate to rent. The objectives are the negated profits. With the default capacitance of
// their devices, users offload only what their deadlines force; with 1e-27 they react to the prices.
BilevelBenchmark MakeEdgePricing(double capacitance = 1e-28);

}  // namespace sonde::problems
