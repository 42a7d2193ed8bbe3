#include "sonde/repro/internal/trial.h"

#include <cmath>
#include <stdexcept>

#include <fmt/format.h>

#include "sonde/core/errors.h"

namespace sonde::repro {

Rng Trial::rng() const { return Rng(seed).Stream(problem).Stream("trial", number); }

double Trial::Number(const std::string& name) const {
  const auto found = settings.find(name);
  if (found == settings.end() || !std::holds_alternative<double>(found->second)) {
    throw std::logic_error(fmt::format("the trial has no numeric setting '{}'", name));
  }
  return std::get<double>(found->second);
}

void TrialResult::Record(const std::string& metric, double step, double value) {
  if (std::isnan(value)) throw NumericalError(fmt::format("{} is NaN at step {}", metric, step));
  Series& series = metrics[metric];
  series.steps.push_back(step);
  series.values.push_back(value);
}

std::string ToString(const Setting& setting) {
  return std::visit([](const auto& value) { return fmt::format("{}", value); }, setting);
}

}  // namespace sonde::repro
