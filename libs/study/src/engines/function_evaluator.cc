#include "engines/function_evaluator.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "sonde/study/internal/values.h"
#include "sonde/tables/internal/text.h"

namespace sonde::study {

using tables::Printable;
using tables::Quoted;

namespace {

std::vector<std::string> ArgumentNames(const CheckedProblem& problem) {
  std::vector<std::string> names = problem.InputNames();
  if (problem.has_levels()) names.push_back(kLevelKey);
  return names;
}

class FunctionEvaluator final : public Evaluator {
 public:
  FunctionEvaluator(const CheckedProblem& problem, const Study::TrialFunction& function)
      : problem_(problem), function_(function), input_names_(ArgumentNames(problem)) {}

  Trial Evaluate(Trial trial) override {
    const Outcome outcome = function_(trial);
    if (outcome.state == State::kPending) return trial;
    trial.reason = outcome.reason.empty() ? Objection(outcome.outputs, trial) : Printable(outcome.reason);
    trial.error_output = Printable(outcome.error_output);
    trial.state = trial.reason.empty() ? State::kDone : State::kFailed;
    if (trial.state == State::kFailed) return trial;
    for (const auto& [name, value] : outcome.outputs) {
      if (std::ranges::count(input_names_, name) > 0 && FindValue(trial, name) != nullptr) continue;
      if (value.is_number() && std::isfinite(value.number())) {
        trial.outputs[name] = value;
      } else {
        trial.notes[name] = Printable(ToText(value));
      }
    }
    return trial;
  }

 private:
  // Empty if the function returned a finite number for each output that the trial needs.
  std::string Objection(const Values& returned, const Trial& trial) const {
    const std::optional<search::Level> level =
        problem_.has_levels() ? LevelNamed(FindValue(trial, kLevelKey)) : std::nullopt;
    for (const std::string& name : level ? problem_.OutputsOf(*level) : problem_.measured) {
      const auto found = returned.find(name);
      if (found == returned.end()) return fmt::format("the function returned no {}", Quoted(name));
      if (!found->second.is_number() || !std::isfinite(found->second.number()))
        return fmt::format("the function returned {} for {}, which is not a finite number",
                           Quoted(ToText(found->second)), Quoted(name));
    }
    return "";
  }

  const CheckedProblem& problem_;
  const Study::TrialFunction& function_;
  std::vector<std::string> input_names_;
};

}  // namespace

std::unique_ptr<Evaluator> MakeFunctionEvaluator(const CheckedProblem& problem,
                                                 const Study::TrialFunction& function) {
  return std::make_unique<FunctionEvaluator>(problem, function);
}

Study::TrialFunction OnWholeTrials(const CheckedProblem& problem, const Study::Function& function) {
  return [&function, names = ArgumentNames(problem)](const Trial& trial) -> Outcome {
    try {
      return {.outputs = function(Select(trial, names))};
    } catch (const std::exception& error) {
      return {.reason = std::string("the function threw: ") + error.what()};
    }
  };
}

}  // namespace sonde::study
