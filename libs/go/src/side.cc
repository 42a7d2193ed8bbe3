#include "side.h"

#include <algorithm>

namespace sonde::go {
namespace {

std::optional<Index> StartIfConsecutive(const std::vector<Index>& indices) {
  const auto gap = std::ranges::adjacent_find(indices, [](Index a, Index b) { return b != a + 1; });
  return indices.empty() || gap != indices.end() ? std::nullopt : std::optional(indices.front());
}

}  // namespace

double StagnationWindow(double share, std::int64_t budget) {
  return 0.5 * share * std::exp(-share) * static_cast<double>(budget);
}

Side::Side(Run& run, const Group& group, Player player, Vector& point)
    : level_(player == Player::kLeader ? run.problem.leader : run.problem.follower),
      part_(player == Player::kLeader ? group.leader : group.follower),
      spent_(player == Player::kLeader ? run.spent.leader : run.spent.follower),
      point_(point),
      first_variable_(StartIfConsecutive(part_.variables)),
      box_{run.problem.lower(part_.variables), run.problem.upper(part_.variables)},
      all_constraints_(level_.num_constraints),
      constraints_(part_.constraints.size()),
      function_([this](const Vector& x, Vector& constraints) {
        const Fitness fitness = Evaluate(x);
        constraints = constraints_;
        return fitness.objective;
      }) {
  const auto share_of = [&](Index all) { return static_cast<double>(size()) / static_cast<double>(all); };
  stagnation_window_ =
      player == Player::kLeader
          ? StagnationWindow(share_of(run.problem.num_leader_variables), run.budget.total.leader)
          : StagnationWindow(share_of(run.problem.num_follower_variables()), run.budget.per_response);
}

}  // namespace sonde::go
