#pragma once

#include <functional>
#include <map>
#include <memory>
#include <string>
#include <vector>

#include "sonde/repro/internal/trial.h"
#include "sonde/search/loop.h"
#include "sonde/search/strategy.h"

// The paper's problems, which have no noise, and others on which our own method is judged. All maximise.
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
  // Null picks a Gaussian process: the paper's or the sonde program's, as the setting paper_model says.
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

// A pool of 2,000 Sobol points in a window of a test function's domain. Each trial draws its own window,
// which spans nine tenths of each range, and its own points.
struct Unseen {
  const char* problem;
  const char* title;
  const char* function;
  search::Goal::Kind goal;
  // The number of the best points that is sought.
  Index size;
  // The noise's deviation, as a share of the values' interquartile range.
  double noise = 0;
};

inline constexpr Unseen kUnseen[] = {
    {"branin-set", "Branin, the best 20%", "branin", search::Goal::Kind::kLevelSet, 400},
    {"levy2-set", "Levy 2, 25%", "levy2", search::Goal::Kind::kLevelSet, 500},
    {"goldstein-set", "Goldstein-Price, 60%", "goldstein_price", search::Goal::Kind::kLevelSet, 1200},
    {"styblinski3-set", "Styblinski-Tang 3, 10%", "styblinski_tang3", search::Goal::Kind::kLevelSet, 200},
    {"camel-set", "camel, 30%, noisy", "six_hump_camel", search::Goal::Kind::kLevelSet, 600, 0.05},
    {"shekel-set", "Shekel 4, 15%, noisy", "shekel10", search::Goal::Kind::kLevelSet, 300, 0.1},
    {"camel-top", "camel, the top 10", "six_hump_camel", search::Goal::Kind::kTopK, 10},
    {"styblinski4-top", "Styblinski-Tang 4, top 20", "styblinski_tang4", search::Goal::Kind::kTopK, 20},
    {"cosine8-top", "Cosine 8, top 10", "cosine8", search::Goal::Kind::kTopK, 10},
    {"ackley5-top", "Ackley 5, top 100", "ackley5", search::Goal::Kind::kTopK, 100},
    {"branin-top", "Branin, top 50, noisy", "branin", search::Goal::Kind::kTopK, 50, 0.05},
    {"levy4-top", "Levy 4, top 30, noisy", "levy4", search::Goal::Kind::kTopK, 30, 0.1}};

}  // namespace sonde::ps_bax
