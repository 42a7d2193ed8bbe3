#include "tell.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "sonde/study/internal/text.h"

namespace sonde::study {
namespace {

// Whether `told` is `stored`, perhaps with decimals rounded off.
bool IsRounded(const Value& told, const Value* stored) {
  const double* shown = std::get_if<double>(&told);
  const double* exact = std::get_if<double>(stored);
  if (shown != nullptr && exact != nullptr) return IsRounding(*shown, *exact);
  return stored != nullptr && ToText(told) == ToText(*stored);
}

// The same, when six digits or more are left: that is a spreadsheet's doing, not the user's.
bool IsBarelyRounded(const Value& told, const Value* stored) {
  const double* shown = std::get_if<double>(&told);
  const double* exact = std::get_if<double>(stored);
  return IsRounded(told, stored) &&
         (shown == nullptr || exact == nullptr || std::abs(*shown - *exact) <= 5e-6 * std::abs(*exact));
}

// How the row contradicts what is known of the trial, if it does.
std::optional<std::string> Contradiction(const Trial& known, const Trial& told) {
  if (known.is_finished() && told.state != known.state) {
    return known.state == State::kDone ? "is already done" : "has already failed";
  }
  for (const Values* values : {&told.outputs, &told.variables}) {
    for (const auto& [name, value] : *values) {
      const Value* stored = FindValue(known, name);
      if (stored == nullptr || (values == &told.outputs ? IsBarelyRounded : IsRounded)(value, stored))
        continue;
      return fmt::format("already has {} = {}, not {}", name, Printable(ToText(*stored)),
                         Printable(ToText(value)));
    }
  }
  return std::nullopt;
}

}  // namespace

Telling::Telling(Searcher& searcher, const Table& table, std::vector<Trial> trials, bool overwrite)
    : searcher_(searcher),
      problem_(searcher.problem()),
      table_(table),
      overwrite_(overwrite),
      points_(problem_, table),
      trial_column_(table.Find("trial")),
      state_column_(table.Find("state")),
      carried_(problem_.CarriedNames()) {
  std::set<std::string> taken = {"", "trial", "state"};
  for (const std::string& name : problem_.VariableNames()) taken.insert(name);
  // A table of a bilevel problem may be about one level alone.
  const bool may_lack_outputs =
      state_column_ ||
      (problem_.is_bilevel() && std::ranges::any_of(problem_.outputs, [&](const std::string& name) {
         return table.Find(name).has_value();
       }));
  for (const std::string& name : problem_.outputs) {
    taken.insert(name);
    if (!may_lack_outputs) table.Require(name);
  }
  for (std::size_t column = 0; column < table.columns().size(); ++column) {
    if (taken.insert(table.columns()[column]).second) other_columns_.push_back(column);
  }
  for (Trial& trial : trials) {
    if (trial.state == State::kDone) earlier_results_.emplace(trial.variables, trial.outputs);
    trials_[trial.id] = std::move(trial);
  }
  for (std::size_t row = 0; row < table.rows(); ++row) ReadRow(row);
  Conclude();
}

std::vector<Trial> Telling::TakeChanges() {
  std::vector<Trial> changes;
  for (const std::int64_t id : changed_) changes.push_back(std::move(trials_[id]));
  std::ranges::move(additions_, std::back_inserter(changes));
  return changes;
}

void Telling::ReadRow(std::size_t row) {
  const std::optional<State> stated =
      state_column_ ? StateNamed(Fold(table_.Text(row, *state_column_))) : std::nullopt;
  Trial told{.id = ReadId(row), .variables = points_.Read(row)};
  ReadResult(row, stated, told);
  if (const auto known = trials_.find(told.id); known != trials_.end())
    return Answer(row, known->second, told);
  // A row with a state comes from an export, and brings its number along.
  if (told.id != 0 && (!stated || table_.is_from_arguments())) {
    table_.Refuse(row,
                  fmt::format("there is no trial {}; earlier data goes without a trial number", told.id));
  }
  if (!stated && told.state == State::kPending) {
    ++without_result_;
    return;
  }
  Add(row, std::move(told));
}

std::int64_t Telling::ReadId(std::size_t row) const {
  if (!trial_column_ || table_.Text(row, *trial_column_).empty()) return 0;
  // A trial's number is whole, so 1,234 has one reading.
  const std::optional<WrittenNumber> written = ParseNumber(table_.Text(row, *trial_column_));
  double id = written ? written->value : 0;
  if (written && id != std::floor(id)) id = written->if_grouped.value_or(0);
  if (!(id >= 1 && id <= 1e15)) {
    table_.Refuse(row, *trial_column_,
                  "expected the number of a trial, found " + Quoted(table_.Text(row, *trial_column_)));
  }
  return static_cast<std::int64_t>(id);
}

void Telling::ReadResult(std::size_t row, std::optional<State> stated, Trial& told) const {
  told.reason = stated == State::kFailed ? "told as failed" : "";
  for (const std::string& name : problem_.outputs) {
    if (stated == State::kFailed) break;
    if (problem_.is_bilevel() && !table_.Find(name)) continue;
    const std::size_t column = table_.Require(name);
    const std::string_view text = table_.Text(row, column);
    if (text.empty()) continue;
    if (Fold(text) == "failed") {
      told.reason = "told as failed";
    } else if (!ParseNumber(text)) {
      table_.Refuse(row, column,
                    fmt::format("expected a number, 'failed' or nothing, found {}", Quoted(text)));
    } else if (const double value = table_.Number(row, column); std::isfinite(value)) {
      told.outputs[name] = value;
    } else {
      told.reason =
          fmt::format("{} was told as {}, which is not a finite number", Quoted(name), Quoted(text));
    }
  }
  const std::optional<search::Level> level = MeasuredLevel(row, stated, told);
  if (!told.reason.empty()) {
    told.state = State::kFailed;
  } else if (told.outputs.empty() && stated != State::kDone) {
    told.state = stated.value_or(State::kPending);
  } else {
    told.state = State::kDone;
    for (const std::string& name : level ? problem_.OutputsOf(*level) : problem_.outputs) {
      if (told.outputs.contains(name)) continue;
      table_.Refuse(row, table_.Require(name),
                    fmt::format("the cell is empty; give every output{}, or none to leave a trial pending",
                                level ? " of the " + LevelName(*level) : ""));
    }
  }
}

// What the row says, or else what its trial was asked for, or else what its outputs show.
std::optional<search::Level> Telling::MeasuredLevel(std::size_t row, std::optional<State> stated,
                                                    const Trial& told) const {
  if (!problem_.is_bilevel()) return std::nullopt;
  if (const auto column = table_.Find(kLevelKey); column && !table_.Text(row, *column).empty()) {
    const Value text = std::string(table_.Text(row, *column));
    if (const auto level = LevelNamed(&text)) return level;
    table_.Refuse(row, *column, "expected leader, follower or nothing, found " + Quoted(ToText(text)));
  }
  if (const auto known = trials_.find(told.id); known != trials_.end()) {
    if (const auto level = LevelNamed(FindValue(known->second, kLevelKey))) return level;
  }
  if (!problem_.is_decoupled() && stated != State::kDone) return std::nullopt;
  return problem_.HasOutputs(told, search::Level::kFollower) ? search::Level::kFollower
                                                             : search::Level::kLeader;
}

void Telling::ReadOtherColumns(std::size_t row, bool is_new, Trial& trial) const {
  const bool is_export = state_column_ && trial_column_;
  for (const std::size_t column : other_columns_) {
    const std::string& name = table_.columns()[column];
    const std::string_view text = table_.Text(row, column);
    const bool is_carried = std::ranges::count(carried_, name) > 0;
    if (text.empty() || trial.variables.contains(name) || (is_carried && !is_new)) continue;
    const std::optional<double> number = is_carried ? std::nullopt : table_.TryNumber(row, column);
    Value value = number && std::isfinite(*number) ? Value(*number) : Value(std::string(text));
    if (problem_.is_bilevel() && name == kLevelKey) value = Fold(text);
    if (IsBarelyRounded(value, FindValue(trial, name)) || (trial.outputs.contains(name) && !overwrite_))
      continue;
    const bool is_output = std::holds_alternative<double>(value) &&
                           (is_export || table_.is_from_arguments() || trial.outputs.contains(name));
    (is_output ? trial.outputs : trial.notes)[name] = value;
  }
}

void Telling::Add(std::size_t row, Trial told) {
  points_.Check(row, told.variables);
  if (!searcher_.Contains(told.variables)) ++outside_;
  if (earlier_results_.contains({told.variables, told.outputs})) ++repeated_;
  told.notes = searcher_.CarriedAt(told.variables);
  ReadOtherColumns(row, /*is_new=*/true, told);
  Count(told);
  if (told.id == 0) {
    additions_.push_back(std::move(told));
  } else {
    changed_.insert(told.id);
    trials_[told.id] = std::move(told);
  }
}

void Telling::Answer(std::size_t row, const Trial& known, const Trial& told) {
  Trial trial = known;
  const std::optional<std::string> contradiction = Contradiction(known, told);
  if (known.is_finished() && told.is_finished() && contradiction) {
    if (changed_.contains(known.id)) {
      table_.Refuse(row, fmt::format("trial {} {} in an earlier row", known.id, *contradiction));
    }
    if (!overwrite_) {
      table_.Refuse(row, fmt::format("trial {} {}; use --overwrite to replace it", known.id, *contradiction));
    }
  }

  if (told.is_finished() && (!known.is_finished() || overwrite_)) {
    Move(row, told, trial);
    if (told.state != known.state) {
      trial.outputs.clear();
      trial.error_output.clear();
      trial.reason = told.reason;
      trial.state = told.state;
    }
    for (const auto& [name, value] : told.outputs) trial.outputs[name] = value;
  } else if (told.is_finished()) {
    // A variable or an output that the problem has gained since.
    trial.variables.insert(told.variables.begin(), told.variables.end());
    trial.outputs.insert(told.outputs.begin(), told.outputs.end());
    if (trial != known) points_.Check(row, searcher_.VariablesOf(trial).value_or(told.variables));
  } else if (known.state == State::kPending) {
    if (contradiction && !known.is_automatic) Move(row, told, trial);
    trial.state = told.state;
  }
  ReadOtherColumns(row, /*is_new=*/false, trial);

  if (trial.state != known.state && !known.is_finished()) {
    Count(trial);
  } else if (trial.state == State::kPending) {
    ++summary_.still_pending;
  } else {
    ++(trial == known ? summary_.unchanged : summary_.revised);
  }
  if (trial == known) return;
  changed_.insert(trial.id);
  trials_[trial.id] = std::move(trial);
}

// The row's values are what was really run. Rounded ones give way to the exact ones only if the rounding is
// slight, or leads out of the space.
void Telling::Move(std::size_t row, const Trial& told, Trial& trial) {
  Values suggested;
  Values as_told = told.variables;
  Values unrounded;
  for (const Dimension& dimension : problem_.dimensions) {
    const std::string& name = dimension.name();
    const Value* stored = FindValue(trial, name);
    if (stored != nullptr) suggested[name] = dimension.Coerce(*stored);
    if (stored != nullptr && (!as_told.contains(name) || IsBarelyRounded(as_told[name], stored))) {
      as_told[name] = suggested[name];
    }
    if (as_told.contains(name))
      unrounded[name] = IsRounded(as_told[name], stored) ? suggested[name] : as_told[name];
  }
  const bool is_complete = as_told.size() == problem_.dimensions.size();
  const Values& variables = is_complete && searcher_.Contains(as_told) ? as_told : unrounded;
  points_.Check(row, variables);
  if (variables == suggested) return;

  if (!searcher_.Contains(variables)) ++outside_;
  for (const auto& [name, value] : variables) trial.variables[name] = value;
  for (const std::string& name : carried_) trial.notes.erase(name);
  trial.notes.merge(searcher_.CarriedAt(variables));
}

void Telling::Count(const Trial& trial) {
  ++(trial.state == State::kDone        ? summary_.done
     : trial.state == State::kFailed    ? summary_.failed
     : trial.state == State::kCancelled ? summary_.cancelled
                                        : summary_.still_pending);
}

void Telling::Conclude() {
  const auto remark = [&](Index rows, std::string_view what) {
    if (rows > 0) summary_.remarks.push_back(fmt::format("{} {}", Counted(rows, "row"), what));
  };
  remark(outside_, problem_.candidates ? "not among the candidates; kept as data"
                                       : "outside the declared bounds or values; kept as data");
  remark(repeated_, "without a trial number, but equal to an earlier result; kept as replicates");
  remark(without_result_, "with neither a trial number nor a result; skipped");

  // A strange column beside a missing one may be that one, renamed.
  std::vector<std::string> missing;
  for (const std::string& name : problem_.VariableNames()) {
    if (!table_.Find(name)) missing.push_back(Quoted(name));
  }
  for (const std::size_t column : other_columns_) {
    const std::string& name = table_.columns()[column];
    if (std::ranges::count(carried_, name) > 0 || (problem_.is_bilevel() && name == kLevelKey)) continue;
    const std::string kept =
        Quoted(name) + " is neither a variable nor an output of the problem; kept anyway";
    if (table_.is_from_arguments()) {
      summary_.remarks.push_back(kept);
    } else if (!trial_column_ && Fold(name).find("trial") != std::string::npos) {
      summary_.remarks.push_back(kept + ". Only a column named 'trial' answers pending trials");
    } else if (!missing.empty()) {
      summary_.remarks.push_back(
          fmt::format("{}. There is no column for {}, so the suggested values stand; to change them, tell "
                      "again with --overwrite",
                      kept, fmt::join(missing, ", ")));
    }
  }
}

}  // namespace sonde::study
