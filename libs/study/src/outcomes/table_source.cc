// The rows of a table as outcomes. docs/tables.md says how cells are read.

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "outcomes/source.h"
#include "sonde/study/internal/limits.h"
#include "sonde/study/internal/values.h"
#include "sonde/tables/internal/text.h"

namespace sonde::study {

using tables::Fold;
using tables::IsMissing;
using tables::Meaning;
using tables::ParseNumber;
using tables::Quoted;
using tables::Table;
using tables::WrittenNumber;

namespace {

class TableOfOutcomes final : public OutcomeSource {
 public:
  TableOfOutcomes(const CheckedProblem& problem, Table table)
      : problem_(problem),
        table_(std::move(table)),
        points_(problem, table_),
        trial_column_(table_.Find("trial")),
        state_column_(table_.Find("state")),
        level_column_(problem.has_levels() ? table_.Find(kLevelKey) : std::nullopt) {
    if (state_column_ && !trial_column_ && !HoldsStates()) state_column_.reset();
    for (const std::string& name : problem_.measured) {
      if (const std::optional<std::size_t> column = table_.Find(name)) output_columns_.push_back(*column);
    }
    FindOtherColumns();
    const bool corrects_variables =
        table_.is_from_arguments() && trial_column_ && table_.columns().size() > 1 && other_columns_.empty();
    if (!state_column_ && output_columns_.empty() && !corrects_variables)
      table_.Require(problem_.measured[0]);
  }

  std::size_t size() const override { return table_.rows(); }
  Origin origin() const override { return table_.is_from_arguments() ? Origin::kArguments : Origin::kFile; }

  std::int64_t TrialOf(std::size_t row) const override {
    if (!trial_column_ || IsMissing(table_.Text(row, *trial_column_))) return 0;
    // A trial's number is whole, so 1,234 has one reading.
    const std::optional<WrittenNumber> written = ParseNumber(table_.Text(row, *trial_column_));
    double id = written ? written->value : 0;
    if (written && id != std::floor(id)) id = written->if_grouped.value_or(0);
    if (!(id >= 1 && id <= double(kLargestTrialId))) {
      table_.Refuse(row, *trial_column_,
                    fmt::format("expected the number of a trial, found {}; {}",
                                Quoted(table_.Text(row, *trial_column_)), kAdviceOnOtherLogs));
    }
    return static_cast<std::int64_t>(id);
  }

  Outcome Read(std::size_t row) const override {
    Outcome outcome{.trial = TrialOf(row), .variables = points_.Read(row), .state = ReadState(row)};
    for (const std::size_t column : output_columns_) ReadOutput(row, column, outcome);
    CheckLevel(row);
    ReadOtherColumns(row, outcome);
    return outcome;
  }

  std::vector<std::string> Remarks() const override {
    std::vector<std::string> remarks = table_.remarks();
    remarks.insert(remarks.end(), remarks_on_words_.begin(), remarks_on_words_.end());
    // An unknown column may be a variable's, under another name, if that variable has none.
    std::vector<std::string> missing;
    for (const std::string& name : problem_.VariableNames()) {
      if (!table_.Find(name)) missing.push_back(Quoted(name));
    }
    // The same goes for an output.
    for (const std::string& name : problem_.measured) {
      if (table_.Find(name) || other_columns_.empty() || table_.is_from_arguments() || problem_.has_levels())
        continue;
      remarks.push_back(fmt::format("there is no column for {}, so it counts as not measured", Quoted(name)));
    }
    for (const auto& [column, name, is_carried] : other_columns_) {
      if (is_carried || column == level_column_ || name == kReasonKey) continue;
      const std::string kept =
          Quoted(name) + " is neither a variable nor an output of the problem; kept anyway";
      if (name != table_.columns()[column]) {
        remarks.push_back(fmt::format("column {} has no name that sonde can use, and is kept as {}",
                                      column + 1, Quoted(name)));
      } else if (problem_.IsKnown(name)) {
        remarks.push_back(Quoted(name) + " is known beforehand, so the told values are kept but not used");
      } else if (table_.is_from_arguments()) {
        remarks.push_back(kept);
      } else if (!trial_column_ && Fold(name).find("trial") != std::string::npos) {
        remarks.push_back(kept + ". Only a column named 'trial' gives the numbers of this study's trials");
      } else if (!state_column_ && MarksFailures(column)) {
        remarks.push_back(kept + ". Only a column named 'state' marks trials as failed");
      } else if (!missing.empty()) {
        remarks.push_back(
            fmt::format("{}. There is no column for {}, so the suggested values stand; to change them, tell "
                        "again with --overwrite",
                        kept, fmt::join(missing, ", ")));
      }
    }
    return remarks;
  }

  void Describe(TellSummary& summary) const override {
    if (table_.is_from_arguments()) return;
    summary.form = fmt::format("{}: {}, and {} of data", table_.name(), table_.form(),
                               tables::Counted(static_cast<std::ptrdiff_t>(size()), "row"));
    std::vector<std::string> uses(table_.columns().size());
    for (const Dimension& dimension : problem_.dimensions) {
      if (const auto column = table_.Find(dimension.name()))
        uses[*column] = "the variable " + dimension.name();
    }
    for (const std::size_t column : output_columns_) uses[column] = "the output " + table_.columns()[column];
    for (const auto& [column, name, is_carried] : other_columns_) {
      uses[column] = is_carried ? "a column of the candidates" : "kept with the trial, and not modelled";
    }
    if (trial_column_) uses[*trial_column_] = "the number of the trial";
    if (state_column_) uses[*state_column_] = "the state of the trial";
    if (level_column_) uses[*level_column_] = "the level that was measured";
    for (std::size_t column = 0; column < uses.size(); ++column) {
      const std::string& name = table_.WrittenName(column);
      if (!uses[column].empty())
        summary.columns.emplace_back(name.empty() ? fmt::format("column {}", column + 1) : name,
                                     uses[column]);
    }
  }

  std::string Place(std::size_t row) const override { return table_.Place(row); }
  void Refuse(std::size_t row, std::string_view reason) const override { table_.Refuse(row, reason); }
  void RefuseVariable(std::size_t row, const Fault& fault) const override { points_.Refuse(row, fault); }
  void RefuseWithoutOutputs(std::size_t row, const std::string& name) const override {
    table_.Refuse(row, table_.Require(name), "the cell is empty, but a trial that is done needs an output");
  }

 private:
  struct OtherColumn {
    std::size_t column = 0;
    // Under which its cells are kept.
    std::string name;
    bool is_carried = false;
  };

  // Earlier data may have a column "state" of its own, as for solid and liquid.
  bool HoldsStates() const {
    bool is_empty = true;
    for (std::size_t row = 0; row < size(); ++row) {
      if (tables::MeaningOfWord(table_.Text(row, *state_column_))) return true;
      is_empty = is_empty && IsMissing(table_.Text(row, *state_column_));
    }
    return is_empty;
  }

  void FindOtherColumns() {
    std::set<std::string> own = {"trial"};
    if (state_column_) own.insert("state");
    for (const std::string& name : problem_.VariableNames()) own.insert(name);
    own.insert(problem_.measured.begin(), problem_.measured.end());
    const std::vector<std::string> carried_names = problem_.CarriedNames();
    const std::set<std::string> carried(carried_names.begin(), carried_names.end());
    std::set<std::string> taken = {"", "state"};
    for (std::size_t column = 0; column < table_.columns().size(); ++column) {
      std::string name = table_.columns()[column];
      if (own.contains(name) || table_.IsBlank(column)) continue;
      while (!taken.insert(name).second)
        name = fmt::format("{}column {}", name.empty() ? "" : name + " in ", column + 1);
      other_columns_.push_back({column, name, carried.contains(name)});
    }
  }

  bool MarksFailures(std::size_t column) const {
    for (std::size_t row = 0; row < size(); ++row) {
      const std::string_view cell = table_.Text(row, column);
      if (!ParseNumber(cell) && tables::MeaningOfWord(cell) == Meaning::kFailed) return true;
    }
    return false;
  }

  // Once for each word.
  void RemarkOnWord(std::size_t row, std::size_t column, std::string_view meaning) const {
    if (!remarked_words_.insert(Fold(table_.Text(row, column))).second) return;
    remarks_on_words_.push_back(fmt::format("{}, column {}: read {} as {}", table_.Place(row),
                                            Quoted(table_.WrittenName(column)),
                                            Quoted(table_.Text(row, column)), meaning));
  }

  std::optional<State> ReadState(std::size_t row) const {
    const std::string_view word = state_column_ ? table_.Text(row, *state_column_) : "";
    if (IsMissing(word)) return std::nullopt;
    if (const std::optional<State> state = StateNamed(Fold(word))) return state;
    const std::optional<State> state = StateMeantBy(word);
    if (!state)
      table_.Refuse(row, *state_column_,
                    ObjectionToState(word) + "; if the column means something else, rename it");
    RemarkOnWord(row, *state_column_, StateName(*state));
    return state;
  }

  void ReadOutput(std::size_t row, std::size_t column, Outcome& outcome) const {
    const std::string& name = table_.columns()[column];
    const std::string_view text = table_.Text(row, column);
    if (IsMissing(text)) return;
    if (const std::optional<double> value = table_.TryNumber(row, column)) {
      if (std::isfinite(*value)) {
        outcome.outputs[name] = *value;
      } else if (outcome.state != State::kFailed) {
        outcome.reason =
            fmt::format("{} was told as {}, which is not a finite number", Quoted(name), Quoted(text));
      }
      return;
    }
    const std::string word = Fold(text);
    const std::optional<Meaning> meaning =
        word == "none" || word == "null" ? Meaning::kPending : tables::MeaningOfWord(word);
    if (meaning == Meaning::kFailed) {
      outcome.reason = "told as failed";
      if (word != "failed") RemarkOnWord(row, column, "failed");
    } else if (meaning == Meaning::kPending) {
      RemarkOnWord(row, column, "not measured");
    } else if (meaning == Meaning::kCancelled && outcome.state.value_or(State::kPending) == State::kPending) {
      outcome.state = State::kCancelled;
      RemarkOnWord(row, column, "cancelled");
    } else if (outcome.state == State::kFailed && !tables::ParseQuantity(text)) {
      outcome.reason = fmt::format("{} was told as {}", Quoted(name), Quoted(text));
    } else if (std::ranges::any_of(text,
                                   [](char c) { return (c >= '0' && c <= '9') || c == '#' || c == '='; })) {
      table_.Number(row, column);  // Throws, with advice.
    } else {
      table_.Refuse(row, column,
                    fmt::format("expected a number, 'failed' or nothing, found {}", Quoted(text)));
    }
  }

  void CheckLevel(std::size_t row) const {
    if (!level_column_) return;
    const Value name = std::string(table_.Text(row, *level_column_));
    if (!name.text().empty() && !LevelNamed(&name))
      table_.Refuse(row, *level_column_,
                    "expected leader, follower or nothing, found " + Quoted(name.text()));
  }

  // In an export, and on the command line, a further number is an output. Elsewhere it is a note.
  void ReadOtherColumns(std::size_t row, Outcome& outcome) const {
    const bool numbers_are_outputs = (state_column_ && trial_column_) || table_.is_from_arguments();
    for (const auto& [column, name, is_carried] : other_columns_) {
      const std::string_view text = table_.Text(row, column);
      if (text.empty()) continue;
      const std::optional<double> number = is_carried ? std::nullopt : table_.TryBareNumber(row, column);
      if (name == kReasonKey && outcome.state == State::kFailed && outcome.reason.empty()) {
        outcome.reason = text;
      } else if (number && std::isfinite(*number)) {
        (numbers_are_outputs && name == table_.columns()[column] ? outcome.outputs : outcome.notes)[name] =
            *number;
      } else {
        outcome.notes[name] = column == level_column_ ? Fold(text) : std::string(text);
      }
    }
  }

  const CheckedProblem& problem_;
  Table table_;
  PointReader points_;
  std::optional<std::size_t> trial_column_;
  std::optional<std::size_t> state_column_;
  std::optional<std::size_t> level_column_;
  std::vector<std::size_t> output_columns_;
  std::vector<OtherColumn> other_columns_;
  mutable std::set<std::string> remarked_words_;
  mutable std::vector<std::string> remarks_on_words_;
};

}  // namespace

std::optional<State> StateMeantBy(std::string_view word) {
  const std::optional<Meaning> meaning = tables::MeaningOfWord(word);
  if (!meaning) return std::nullopt;
  return meaning == Meaning::kDone      ? State::kDone
         : meaning == Meaning::kFailed  ? State::kFailed
         : meaning == Meaning::kPending ? State::kPending
                                        : State::kCancelled;
}

std::string ObjectionToState(std::string_view word) {
  return "expected done, failed, pending, cancelled or nothing, found " + Quoted(word);
}

std::unique_ptr<OutcomeSource> OutcomesInTable(const CheckedProblem& problem, Table table) {
  return std::make_unique<TableOfOutcomes>(problem, std::move(table));
}

}  // namespace sonde::study
