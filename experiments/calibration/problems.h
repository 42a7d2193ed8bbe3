#pragma once

#include <functional>
#include <string>
#include <vector>

#include "sonde/core/matrix.h"

namespace sonde::calibration {

// A function on the unit cube, to be minimised.
struct Problem {
  std::string name;
  // "smooth", "skewed" or "kinked".
  std::string kind;
  Index dimension = 0;
  std::function<double(const Vector& x)> function;
};

std::vector<Problem> Problems();

}  // namespace sonde::calibration
