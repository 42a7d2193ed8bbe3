#pragma once

#include <map>
#include <string>

#include "sonde/search/strategy.h"

namespace sonde::search {

// The belief about one output y, held as a belief about z = (y - offset) / scale. That has mean 0 and
// deviation 1 over the observations, so nothing downstream depends on the user's units. For the goal's
// output the scale's sign makes larger z better.
struct OutputModel {
  double ToModel(double y) const { return (y - offset) / scale; }
  Vector ToUser(const Vector& z) const { return offset + scale * z.array(); }
  Vector Deviations(const Vector& variances) const { return std::abs(scale) * variances.cwiseSqrt(); }

  std::shared_ptr<const gp::Posterior> posterior;
  double offset = 0;
  double scale = 1;
};

// Fits each model when it is first asked for, and keeps it while the data and its warm start are the same.
class Models {
 public:
  Models(Task task, StrategyOptions options);

  // Begins a call of the strategy. `memory` must outlive that call.
  void Prepare(const History& history, const Memory& memory);

  // The features of the observations.
  const Matrix& features() const { return features_; }

  OutputModel Of(Index output);

  // A belief about an increasing function of the goal's z: z itself, or a warp that fits the data better.
  std::shared_ptr<const gp::Posterior> Objective();

  // Stores the warm starts of the models that this call used, and adds their remarks and fitting times.
  void Report(Memory& memory, Suggestion& suggestion) const;

  // The CPU time that this call has spent fitting.
  double seconds_spent() const { return seconds_spent_; }

 private:
  struct Entry {
    std::vector<double> warm_start;
    gp::FittedModel fitted;
    double seconds = 0;
    bool is_used = false;
  };

  const gp::FittedModel& Fit(const std::string& name, const Matrix& features, const Vector& values,
                             std::optional<double> noise_variance);
  std::optional<double> NoiseVariance(Index output, double scale) const;

  Task task_;
  StrategyOptions options_;
  const Memory* memory_ = nullptr;
  Matrix features_;
  Matrix outputs_;
  std::map<std::string, Entry> entries_;
  double seconds_spent_ = 0;
};

// The posterior if each of these points turned out as expected: the mean stays, the variance shrinks.
std::shared_ptr<const gp::Posterior> Believing(std::shared_ptr<const gp::Posterior> posterior,
                                               const Matrix& features);

}  // namespace sonde::search
