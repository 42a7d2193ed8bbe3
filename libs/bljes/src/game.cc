#include "sonde/bljes/internal/game.h"

#include <cmath>

namespace sonde::bljes {

Vector Player::Merit(const Matrix& outputs) const {
  Vector merit = objective.Of(outputs.col(objective.output));
  for (const Quantity& constraint : constraints)
    merit = (constraint.Of(outputs.col(constraint.output)) >= 0).select(merit, -HUGE_VAL);
  return merit;
}

Game Game::Of(const search::Goal& goal) {
  Game game = {.leader = {{0, goal.minimize ? -1.0 : 1.0}},
               .follower = {{goal.follower_output, goal.follower_minimizes ? -1.0 : 1.0}}};
  for (const auto& [output, lower, upper, level] : goal.constraints) {
    Player& player = level == Level::kLeader ? game.leader : game.follower;
    if (lower) player.constraints.push_back({output, 1, *lower});
    if (upper) player.constraints.push_back({output, -1, *upper});
  }
  return game;
}

}  // namespace sonde::bljes
