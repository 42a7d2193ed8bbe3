#include "sonde/search/internal/goal.h"

#include <algorithm>

namespace sonde::search {

bool SeeksPoint(const Goal& goal) {
  return goal.kind == Goal::Kind::kOptimum || goal.kind == Goal::Kind::kBilevel;
}

bool IsMet(const Constraint& constraint, double value) {
  return value >= constraint.lower.value_or(value) && value <= constraint.upper.value_or(value);
}

std::vector<Index> OutputsOf(const Goal& goal, Level level) {
  std::vector<Index> outputs = {level == Level::kLeader ? 0 : goal.follower_output};
  for (const Constraint& constraint : goal.constraints) {
    if (constraint.level == level && std::ranges::count(outputs, constraint.output) == 0)
      outputs.push_back(constraint.output);
  }
  return outputs;
}

}  // namespace sonde::search
