#pragma once

#include <array>
#include <string>
#include <vector>

#include "problems.h"

namespace sonde::calibration {

// One case of one of the quantities that are judged. Their means make the table.
struct Case {
  std::string quantity;
  // Which of the three budgets, or of the values of G.
  int step = 0;
  double value = 0;
};

// The values of G, as shares of a problem's spread: the distance from its minimum to its median.
inline constexpr std::array kGains = {0.1, 0.03, 0.01};
// The deviation of the noise, as such a share.
inline constexpr double kNoise = 0.1;

// Runs sonde's defaults for an optimum, a level set and the top k, and compares what they state with the
// truth.
std::vector<Case> RunTrial(const Problem& problem, bool is_noisy, int seed);

}  // namespace sonde::calibration
