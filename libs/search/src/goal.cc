#include <algorithm>

#include "sonde/search/task.h"

namespace sonde::search {

std::vector<Index> OutputsOf(const Goal& goal, Level level) {
  std::vector<Index> outputs = {level == Level::kLeader ? 0 : goal.follower_output};
  for (const Constraint& constraint : goal.constraints) {
    if (constraint.level == level && std::ranges::count(outputs, constraint.output) == 0)
      outputs.push_back(constraint.output);
  }
  return outputs;
}

}  // namespace sonde::search
