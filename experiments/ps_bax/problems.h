#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "sonde/repro/internal/trial.h"
#include "sonde/search/loop.h"
#include "sonde/search/strategy.h"

// The paper's problems. All of them maximise, and none has noise.
namespace sonde::ps_bax {

// Metrics by name.
using Scores = std::map<std::string, double>;

// A problem, made ready for one trial.
struct Instance {
  search::Task task;
  search::BlackBox black_box;
  // The same for every method.
  Matrix initial_design;
  std::function<Scores(const search::Answer&)> score;
  // Null picks the paper's Gaussian process.
  std::shared_ptr<const gp::Surrogate> surrogate;
};

struct Problem {
  std::string name;
  search::Goal::Kind goal;
  std::function<Instance(const repro::Trial&)> make;
  // Names from the data manifest.
  std::vector<std::string> data;
  std::vector<std::string> substitute_data;
};

const Problem& FindProblem(const std::string& name);

inline constexpr const char* kVolcanoFile = "volcano_maungawhau.csv";

struct Volcano {
  const char* problem;
  double threshold_in_metres;
  const char* note;
};

inline constexpr Volcano kVolcanoes[] = {
    {"volcano", 165, "165 m is the threshold in the authors' code."},
    {"volcano-129", 129, "129 m is the 0.55 quantile, the threshold in the paper's text."}};

}  // namespace sonde::ps_bax
