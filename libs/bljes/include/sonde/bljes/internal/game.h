#pragma once

#include <vector>

#include "sonde/search/internal/goal.h"

// A bilevel goal in the paper's terms: both levels maximise, and a constraint holds when it is at least 0.
namespace sonde::bljes {

using search::kLevels;
using search::Level;

// sign * (output - threshold)
struct Quantity {
  double Of(double value) const { return sign * (value - threshold); }
  template <typename Values>
  auto Of(const Eigen::DenseBase<Values>& values) const {
    return sign * (values.derived().array() - threshold);
  }

  Index output = 0;
  double sign = 1;
  double threshold = 0;
};

struct Player {
  // For each row of outputs: the objective, or minus infinity if a constraint is broken.
  Vector Merit(const Matrix& outputs) const;

  Quantity objective;
  std::vector<Quantity> constraints;
};

struct Game {
  static Game Of(const search::Goal& goal);

  const Player& player(Level level) const { return level == Level::kLeader ? leader : follower; }

  Player leader;
  Player follower;
};

}  // namespace sonde::bljes
