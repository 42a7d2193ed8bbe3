// Outcomes and points that a program hands over as values.

#include "outcomes/list_source.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "problem/parts.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/names.h"
#include "sonde/tables/internal/text.h"

namespace sonde::study {

using tables::Fold;
using tables::Printable;
using tables::Quoted;

namespace {

std::string DescribeFault(const Fault& fault) {
  return fault.objection ? fmt::format("{}: {}", Quoted(fault.name), *fault.objection)
                         : fmt::format("there is no value for {}", Quoted(fault.name));
}

// Text that is not UTF-8 could not be stored as it is.
void CheckIsUtf8(const std::string& text) {
  if (tables::ValidUtf8Length(text) < text.size()) throw InputError(Quoted(text) + " is not valid UTF-8");
}

// The values of the problem's variables, each as its variable takes it. Those of carried columns go to
// `carried`.
Values TakeVariables(const CheckedProblem& problem, const Values& given, Values& carried) {
  Values variables;
  for (const auto& [name, value] : given) {
    if (value.is_text()) CheckIsUtf8(value.text());
    const auto dimension = std::ranges::find(problem.dimensions, name, &Dimension::name);
    if (dimension != problem.dimensions.end()) {
      // Null stands for a conditional variable that does not exist, unless it is one of its values.
      if (!value.is_null() || dimension->Covers(value)) variables.emplace(name, dimension->Coerce(value));
    } else if (std::ranges::count(problem.CarriedNames(), name) > 0) {
      carried.emplace(name, ToText(value));
    } else {
      throw InputError(UnknownNameMessage("variable", Printable(name), problem.VariableNames()));
    }
  }
  // Where null is among a variable's values, it still stands for absence if the conditions fail.
  for (std::size_t i = 0; i < problem.dimensions.size(); ++i) {
    const auto value = variables.find(problem.dimensions[i].name());
    const auto is_given = [&](const Dimension::Condition& condition) {
      return given.contains(problem.dimensions[condition.dimension].name());
    };
    if (value != variables.end() && value->second.is_null() &&
        std::ranges::all_of(problem.dimensions[i].conditions, is_given) &&
        !Exists(problem.dimensions, i, variables))
      variables.erase(value);
  }
  return variables;
}

class ListOfOutcomes final : public ListSource {
 public:
  ListOfOutcomes(const CheckedProblem& problem, const std::vector<Outcome>& outcomes)
      : ListSource(problem), outcomes_(outcomes) {}

  std::size_t size() const override { return outcomes_.size(); }
  Origin origin() const override { return Origin::kProgram; }
  std::int64_t TrialOf(std::size_t row) const override { return outcomes_[row].trial; }

 private:
  Outcome Given(std::size_t row) const override { return outcomes_[row]; }
  std::string Place(std::size_t row) const override {
    return size() == 1 ? "" : fmt::format("outcome {}", row + 1);
  }

  const std::vector<Outcome>& outcomes_;
};

}  // namespace

Outcome ListSource::Read(std::size_t row) const {
  const Outcome given = Given(row);
  try {
    if (given.trial < 0) throw InputError(fmt::format("there is no trial {}", given.trial));
    Outcome outcome{.trial = given.trial,
                    .state = given.state,
                    .reason = Printable(given.reason),
                    .error_output = Printable(given.error_output)};
    outcome.variables = TakeVariables(problem_, given.variables, outcome.notes);
    for (const auto& [name, value] : given.notes) {
      if (IsOutput(name)) throw InputError(Quoted(name) + " is an output of the problem, not a note");
      TakeExtra(name, value, outcome.notes, outcome);
    }
    TakeOutputs(given.outputs, outcome);
    return outcome;
  } catch (const InputError& error) {
    Refuse(row, error.what());
  }
}

void ListSource::Refuse(std::size_t row, std::string_view reason) const {
  const std::string place = Place(row);
  throw InputError(fmt::format("{}{}{}", place, place.empty() ? "" : ": ", reason));
}

void ListSource::RefuseVariable(std::size_t row, const Fault& fault) const {
  Refuse(row, DescribeFault(fault));
}

void ListSource::RefuseWithoutOutputs(std::size_t row, const std::string& name) const {
  Refuse(row,
         fmt::format("there is no value for {}, but a trial that is done needs an output", Quoted(name)));
}

bool ListSource::IsOutput(const std::string& name) const {
  return std::ranges::count(problem_.measured, name) > 0;
}

void ListSource::TakeOutputs(const Values& given, Outcome& outcome) const {
  const bool names_one = std::ranges::any_of(given, [&](const auto& entry) { return IsOutput(entry.first); });
  if (!given.empty() && !names_one && !outcome.state && outcome.reason.empty())
    throw InputError(UnknownNameMessage("output", Printable(given.begin()->first), problem_.measured));
  for (const auto& [name, value] : given) {
    if (!IsOutput(name)) {
      Remark(Quoted(name) + " is not an output of the problem; kept anyway");
      TakeExtra(name, value, value.is_number() ? outcome.outputs : outcome.notes, outcome);
    } else if (value.is_null()) {
      continue;
    } else if (!value.is_number()) {
      throw InputError(fmt::format("{}: expected a number, found {}", Quoted(name), Quoted(ToText(value))));
    } else if (std::isfinite(value.number())) {
      outcome.outputs.emplace(name, value);
    } else if (outcome.reason.empty()) {
      outcome.reason =
          fmt::format("{} was told as {}, which is not a finite number", Quoted(name), Quoted(ToText(value)));
    }
  }
}

void ListSource::TakeExtra(const std::string& name, const Value& value, Values& part,
                           Outcome& outcome) const {
  CheckIsUtf8(name);
  CheckIsUtf8(ToText(value));
  if (name.empty() || IsReservedName(Fold(name)))
    throw InputError(fmt::format("{} cannot be the name of an output or a note", Quoted(name)));
  if (std::ranges::count(problem_.dimensions, name, &Dimension::name) > 0)
    throw InputError(Quoted(name) + " is a variable; give it among the outcome's variables");
  if (problem_.has_levels() && name == kLevelKey) {
    if (!LevelNamed(&value))
      throw InputError("'level': expected leader or follower, found " + Quoted(ToText(value)));
    outcome.notes[name] = Fold(ToText(value));
  } else if (value.is_number() && !std::isfinite(value.number())) {
    outcome.notes[name] = ToText(value);
  } else {
    part[name] = value.is_number() ? value : ToText(value);
  }
}

std::unique_ptr<OutcomeSource> OutcomesInList(const CheckedProblem& problem,
                                              const std::vector<Outcome>& outcomes) {
  return std::make_unique<ListOfOutcomes>(problem, outcomes);
}

std::vector<Values> ReadPoints(const CheckedProblem& problem, const std::vector<Values>& points,
                               const std::vector<Trial>& trials) {
  std::vector<Values> read;
  read.reserve(points.size());
  try {
    for (const Values& point : points) {
      Values carried;
      Values variables = TakeVariables(problem, point, carried);
      if (const std::optional<Fault> fault = FindFaultOfQuery(problem, variables, trials))
        throw InputError(DescribeFault(*fault));
      read.push_back(std::move(variables));
    }
  } catch (const InputError& error) {
    throw InputError(fmt::format("point {}: {}", read.size() + 1, error.what()));
  }
  return read;
}

}  // namespace sonde::study
