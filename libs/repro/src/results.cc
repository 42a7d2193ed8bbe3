#include "sonde/repro/internal/results.h"

#include <algorithm>

#include <fmt/format.h>

#include "sonde/core/internal/statistics.h"

namespace sonde::repro {

Sample MeanOf(const std::vector<Sample>& samples) {
  Sample mean = {.label = samples.at(0).label, .values = std::vector<double>(samples[0].values.size())};
  for (const Sample& sample : samples) {
    if (sample.caveat.size() > mean.caveat.size()) mean.caveat = sample.caveat;
    mean.values.resize(std::min(mean.values.size(), sample.values.size()));
    for (std::size_t i = 0; i < mean.values.size(); ++i)
      mean.values[i] += sample.values[i] / static_cast<double>(samples.size());
  }
  return mean;
}

Sample Outcome::Map(const std::function<double(const TrialResult&)>& summarize) const {
  Sample sample = {.label = arm.label, .caveat = arm.caveat};
  for (const TrialResult& trial : trials) sample.values.push_back(summarize(trial));
  return sample;
}

Sample Outcome::Final(const std::string& metric) const {
  return Map([&](const TrialResult& trial) { return trial.metrics.at(metric).values.back(); });
}

Sample Outcome::MeanOverSteps(const std::string& metric) const {
  return Map([&](const TrialResult& trial) { return Mean(trial.metrics.at(metric).values); });
}

const Outcome& Results::Of(const std::string& problem, const std::string& method,
                           const Settings& settings) const {
  for (const Outcome& outcome : outcomes) {
    const Arm& arm = outcome.arm;
    if (arm.problem != problem || arm.method != method || !std::ranges::includes(arm.settings, settings))
      continue;
    if (outcome.trials.empty()) throw Unavailable(outcome.absence);
    return outcome;
  }
  throw Unavailable(fmt::format("This run leaves out {} on {}.", method, problem));
}

bool Results::Covers(const std::string& problem) const {
  return std::ranges::any_of(outcomes,
                             [&](const Outcome& outcome) { return outcome.arm.problem == problem; });
}

}  // namespace sonde::repro
