#pragma once

#include <cstdint>
#include <map>
#include <optional>
#include <string>
#include <string_view>
#include <variant>
#include <vector>

namespace sonde::study {

// A finite number in the user's units, or text.
using Value = std::variant<double, std::string>;
using Values = std::map<std::string, Value>;

// With every digit.
std::string ToText(const Value& value);
std::string ToJson(const Value& value);
// An object of those of `names` that have a value, in that order.
std::string ToJson(const Values& values, const std::vector<std::string>& names);

enum class State { kPending, kDone, kFailed, kCancelled };

std::string_view StateName(State state);
std::optional<State> StateNamed(std::string_view name);

// One evaluation. Everything is held by name, so that it outlasts edits of the problem.
struct Trial {
  bool is_finished() const { return state == State::kDone || state == State::kFailed; }
  bool operator==(const Trial&) const = default;

  // From 1. 0 until the trial is stored.
  std::int64_t id = 0;
  State state = State::kPending;
  // Whether `sonde run` owes the result, rather than the user.
  bool is_automatic = false;
  // 1 for the first trial to finish, and so on. Models take their data in this order.
  std::int64_t finish_order = 0;
  Values variables;
  Values outputs;
  // The other columns of its candidate's row, and of the tables that told about it.
  Values notes;
  // Why it failed, and the end of what its command wrote to standard error.
  std::string reason;
  std::string error_output;
};

// The value of that name, whatever part it played when it was recorded. Null if there is none.
const Value* FindValue(const Trial& trial, const std::string& name);

}  // namespace sonde::study
