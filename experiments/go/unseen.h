#pragma once

#include <functional>
#include <string>
#include <vector>

#include "sonde/core/random.h"
#include "sonde/problems/bilevel.h"

// The problems on which GO-Descent is judged. None had a part in its development.
namespace sonde::go_paper {

struct UnseenProblem {
  std::string name;
  // The variables of each level.
  int size = 0;
  // The deviation of the normal errors in both objectives.
  double noise = 0;
  std::function<problems::BilevelBenchmark(Rng)> make;
};

const std::vector<UnseenProblem>& UnseenProblems();

}  // namespace sonde::go_paper
