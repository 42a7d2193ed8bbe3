#include "sonde/study/internal/trial.h"

#include <algorithm>
#include <array>

#include "sonde/study/internal/text.h"

namespace sonde::study {
namespace {

constexpr std::array<std::string_view, 4> kStateNames = {"pending", "done", "failed", "cancelled"};

}  // namespace

std::string ToText(const Value& value) {
  const double* number = std::get_if<double>(&value);
  return number != nullptr ? FormatNumber(*number) : std::get<std::string>(value);
}

std::string_view StateName(State state) { return kStateNames[static_cast<std::size_t>(state)]; }

std::optional<State> StateNamed(std::string_view name) {
  const auto found = std::ranges::find(kStateNames, name);
  if (found == kStateNames.end()) return std::nullopt;
  return static_cast<State>(found - kStateNames.begin());
}

const Value* FindValue(const Trial& trial, const std::string& name) {
  for (const Values* values : {&trial.variables, &trial.outputs, &trial.notes}) {
    if (const auto found = values->find(name); found != values->end()) return &found->second;
  }
  return nullptr;
}

}  // namespace sonde::study
