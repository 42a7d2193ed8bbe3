#pragma once

#include <functional>
#include <string>
#include <vector>

#include "sonde/core/random.h"
#include "sonde/problems/bilevel.h"

// The problems besides SMD on which GO-Descent is run.
namespace sonde::go_paper {

struct OtherProblem {
  std::string name;
  // The variables of each level.
  int size = 0;
  // The deviation of the normal errors in both objectives.
  double noise = 0;
  std::function<problems::BilevelBenchmark(Rng)> make;
};

// None of these had a part in the method's development.
const std::vector<OtherProblem>& UnseenProblems();
// These judged a first version, and the method was then changed for two of them.
const std::vector<OtherProblem>& SeenProblems();

}  // namespace sonde::go_paper
