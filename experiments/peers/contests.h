#pragma once

#include <functional>
#include <string>
#include <vector>

#include <nlohmann/json.hpp>

#include "sonde/core/matrix.h"

namespace sonde::peers {

// One problem, as everyone gets it.
struct Case {
  // For measure.py.
  nlohmann::json inputs;
  // Ours: the work to be timed, which gives the same kind of result as a peer's.
  std::function<Vector()> work;
  std::function<double(const Vector& result)> quality;
};

struct Contest {
  std::string id;
  // The name of measure.py's function.
  std::string task;
  std::string title;
  std::string quality;
  // 1 if more quality is better, and -1 if less. Differences below the tolerance are none.
  int sign = 1;
  double tolerance = 0;
  int cases = 0;
  std::function<Case(int seed)> make;
};

std::vector<Contest> AllContests();

}  // namespace sonde::peers
