#include "report/trial_table.h"

#include <algorithm>
#include <cmath>
#include <optional>
#include <set>
#include <unordered_map>
#include <vector>

#include <fmt/format.h>

#include "digits.h"
#include "report/statuses.h"
#include "report/words.h"
#include "sonde/core/internal/stop_check.h"
#include "sonde/study/internal/values.h"
#include "sonde/tables/internal/text.h"

namespace sonde::views {
namespace {

// With more trials than this, real variables lose a digit and columns are packed.
constexpr Index kMostPlainTrials = 2000;
constexpr std::size_t kMostTableBytes = 8'500'000;
constexpr std::size_t kMostNoteColumns = 30;

struct TrialColumn {
  std::string TextAt(std::size_t row) const {
    if (std::isnan(values[row])) return "";
    return labels ? (*labels)[static_cast<std::size_t>(values[row])] : tables::FormatNumber(values[row]);
  }

  std::string name;
  // One for each row: a number, the position of a label, or NaN.
  std::vector<double> values;
  // Only for text: those that occur.
  std::optional<std::vector<std::string>> labels;
  // Set if all the values are multiples of this power of ten.
  std::optional<int> exponent;
};

// The labels come in the order of `preferred`, and any others as they occur. Empty text is no label.
TrialColumn TextColumn(std::string name, const std::vector<std::string>& texts,
                       const std::vector<std::string>& preferred = {}) {
  TrialColumn column{.name = std::move(name), .labels = std::vector<std::string>(), .exponent = 0};
  std::unordered_map<std::string_view, double> positions;
  for (const std::string& text : texts) positions[text] = std::nan("");
  for (const std::vector<std::string>* source : {&preferred, &texts}) {
    for (const std::string& text : *source) {
      const auto found = positions.find(text);
      if (text.empty() || found == positions.end() || !std::isnan(found->second)) continue;
      found->second = double(column.labels->size());
      column.labels->push_back(text);
    }
  }
  for (const std::string& text : texts) column.values.push_back(positions[text]);
  return column;
}

// The names under which trials hold something that is neither a variable nor a quantity.
std::vector<std::string> NoteNames(const Subject& subject) {
  std::vector<std::string> names = subject.problem.CarriedNames();
  const std::vector<std::string> own = Joined(subject.problem.InputNames(), subject.quantities);
  std::set<std::string> seen(own.begin(), own.end());
  for (const study::Trial& trial : subject.snapshot.trials) {
    for (const study::Values* part : {&trial.variables, &trial.outputs, &trial.notes}) {
      for (const auto& [name, value] : *part) {
        if (seen.insert(name).second) names.push_back(name);
      }
    }
  }
  return names;
}

// Makes the columns of some of a study's trials.
class ColumnMaker {
 public:
  // `positions` are those of the trials in the snapshot.
  ColumnMaker(const Subject& subject, std::vector<Index> positions)
      : subject_(subject),
        positions_(std::move(positions)),
        observations_(subject.snapshot.trials.size(), -1),
        quantities_(subject.QuantitiesAt(subject.history.points, subject.history.outputs)) {
    for (Index row = 0; row < subject.history.observed(); ++row)
      observations_[subject.snapshot.observed[row]] = row;
  }

  bool is_large() const { return std::ssize(positions_) > kMostPlainTrials; }

  TrialColumn Whole(std::string name, const auto& value_at) const {
    TrialColumn column{.name = std::move(name), .exponent = 0};
    for (const Index position : positions_) column.values.push_back(static_cast<double>(value_at(position)));
    return column;
  }

  TrialColumn OfVariable(Index j) const {
    const search::Variable& variable = subject_.variable(j);
    if (variable.has_labels()) return TextColumn(variable.name, TextsOf(variable.name), variable.labels);
    TrialColumn column{variable.name, NumbersOf(variable.name)};
    const double range = variable.upper - variable.lower;
    const bool is_linear = variable.kind == search::Variable::Kind::kReal && !variable.log &&
                           !subject_.problem.candidates && range > 1e-12 && range < 1e12;
    if (is_large() && is_linear) column.exponent = static_cast<int>(std::floor(std::log10(range))) - 4;
    const double scale = std::pow(10, -column.exponent.value_or(0));
    for (double& value : column.values) {
      value = column.exponent ? std::round(value * scale) / scale
                              : RoundTo(value, ResolutionOfInput(subject_.problem, variable, value));
    }
    return column;
  }

  TrialColumn OfQuantity(Index quantity) const {
    TrialColumn column{subject_.quantities[quantity]};
    for (const Index position : positions_) {
      const Index row = observations_[position];
      const double value = row >= 0 ? quantities_(row, quantity)
                                    : FindNumber(TrialAt(position), column.name).value_or(std::nan(""));
      column.values.push_back(RoundTo(value, quantity == subject_.desirability
                                                 ? 1e-3
                                                 : ResolutionOfReading(subject_.result, column.name, value)));
    }
    return column;
  }

  // A note is a number only if it would be written in just the same way, so that an id such as 007 stays
  // text.
  TrialColumn OfNote(const std::string& name) const {
    const std::vector<std::string> texts = TextsOf(name);
    TrialColumn column{name};
    for (const std::string& text : texts) {
      const std::optional<tables::WrittenNumber> number = tables::ParseNumber(text);
      if (!text.empty() &&
          !(number && std::isfinite(number->value) && tables::FormatNumber(number->value) == text))
        return TextColumn(name, texts);
      column.values.push_back(number ? number->value : std::nan(""));
    }
    return column;
  }

  TrialColumn OfReasons() const {
    std::vector<std::string> texts;
    for (const Index position : positions_) texts.push_back(FirstLine(TrialAt(position).reason));
    return TextColumn(Unclaimed(subject_.problem, "reason"), texts);
  }

  OrderedJson ValuesJson(const TrialColumn& column) const {
    std::optional<OrderedJson> packed;
    if (is_large() && column.exponent) packed = PackedJson(column.values, *column.exponent);
    return packed ? *std::move(packed) : ExactJson(column.values);
  }

 private:
  const study::Trial& TrialAt(Index position) const { return subject_.snapshot.trials[position]; }

  std::vector<std::string> TextsOf(const std::string& name) const {
    std::vector<std::string> texts;
    for (const Index position : positions_) {
      const study::Value* value = FindValue(TrialAt(position), name);
      texts.push_back(value != nullptr ? ToText(*value) : "");
    }
    return texts;
  }

  std::vector<double> NumbersOf(const std::string& name) const {
    std::vector<double> numbers;
    for (const Index position : positions_)
      numbers.push_back(FindNumber(TrialAt(position), name).value_or(std::nan("")));
    return numbers;
  }

  const Subject& subject_;
  std::vector<Index> positions_;
  // For each trial of the snapshot, its row of the history, or -1.
  std::vector<Index> observations_;
  Matrix quantities_;
};

// What the script needs to know of a column beside its values.
OrderedJson ColumnHead(const Subject& subject, Index position, const TrialColumn& column) {
  const Index quantity = position - subject.space.dimension();
  OrderedJson json = {{"name", TextJson(column.name)},
                      {"role", quantity < 0                                ? "variable"
                               : quantity < std::ssize(subject.quantities) ? "output"
                                                                           : "note"}};
  if (column.labels) {
    json["labels"] = OrderedJson::array();
    for (const std::string& label : *column.labels) json["labels"].push_back(TextJson(label));
  } else if (quantity < 0) {
    const search::Variable& variable = subject.variable(position);
    json["bounds"] = ExactJson({variable.lower, variable.upper});
    json["log"] = variable.log;
  }
  if (const auto objective = search::ObjectiveOn(subject.problem.goal, quantity))
    json["better"] = objective->target ? "closer" : objective->minimize ? "lower" : "higher";
  if (quantity == subject.desirability) json["better"] = "higher";
  return json;
}

// About `most` trials: the suspects and those of the answer, up to a quarter of them, and an even sample.
std::vector<Index> ChooseTrials(const std::vector<Status>& statuses, Index most) {
  std::set<Index> chosen;
  for (Index i = 0; i < std::ssize(statuses) && std::ssize(chosen) <= most / 4; ++i) {
    if (statuses[i] == Status::kAnswer || statuses[i] == Status::kSuspect) chosen.insert(i);
  }
  const Index rest = most >= std::ssize(statuses) ? most : most - std::ssize(chosen);
  for (const Index i : EvenSample(std::ssize(statuses), rest)) chosen.insert(i);
  return {chosen.begin(), chosen.end()};
}

// The first rows as text, with the quantities before the variables.
Rows FirstRows(const Subject& subject, const TrialColumn& ids, const TrialColumn& statuses,
               const std::vector<TrialColumn>& columns) {
  constexpr std::size_t kMostRows = 500;
  constexpr std::size_t kMostBytes = 150'000;
  constexpr std::size_t kBytesOfMarkup = 5;
  std::vector<const TrialColumn*> shown = {&ids, &statuses};
  for (const TrialColumn& column : columns) shown.push_back(&column);
  const auto variables = shown.begin() + 2;
  const auto quantities = variables + subject.space.dimension();
  std::rotate(variables, quantities, quantities + std::ssize(subject.quantities));
  Rows rows(1);
  for (const TrialColumn* column : shown) rows[0].push_back(column->name);
  for (std::size_t row = 0, bytes = 0; row < std::min(ids.values.size(), kMostRows) && bytes < kMostBytes;
       ++row) {
    std::vector<std::string>& cells = rows.emplace_back();
    for (const TrialColumn* column : shown)
      bytes += kBytesOfMarkup + cells.emplace_back(column->TextAt(row)).size();
  }
  return rows;
}

TrialTable TabulateSome(const Subject& subject, const std::vector<Status>& all_statuses,
                        const std::vector<std::string>& notes, Index most) {
  const ColumnMaker maker(subject, ChooseTrials(all_statuses, most));
  std::vector<TrialColumn> columns;
  for (Index j = 0; j < subject.space.dimension(); ++j) {
    StopCheck::Poll();
    columns.push_back(maker.OfVariable(j));
  }
  for (Index i = 0; i < std::ssize(subject.quantities); ++i) columns.push_back(maker.OfQuantity(i));
  for (const std::string& name : notes) columns.push_back(maker.OfNote(name));
  if (TrialColumn reasons = maker.OfReasons(); !reasons.labels->empty())
    columns.push_back(std::move(reasons));
  const TrialColumn ids = maker.Whole("trial", [&](Index i) { return subject.snapshot.trials[i].id; });
  const TrialColumn numbers = maker.Whole("", [&](Index i) { return subject.evaluation_numbers[i]; });
  TrialColumn statuses = maker.Whole("status", [&](Index i) { return static_cast<int>(all_statuses[i]); });
  statuses.labels = StatusNames(subject);

  TrialTable table{.json = {{"ids", maker.ValuesJson(ids)},
                            {"evaluations", maker.ValuesJson(numbers)},
                            {"statuses", maker.ValuesJson(statuses)},
                            {"statusNames", *statuses.labels}},
                   .rows = FirstRows(subject, ids, statuses, columns)};
  for (Index i = 0; i < std::ssize(columns); ++i) {
    StopCheck::Poll();
    table.json["columns"].emplace_back(ColumnHead(subject, i, columns[i]))["values"] =
        maker.ValuesJson(columns[i]);
  }
  if (std::ssize(table.rows) <= std::ssize(ids.values))
    table.note_on_rows =
        fmt::format("Without scripts, only the first {} are listed.", Grouped(std::ssize(table.rows) - 1));
  if (ids.values.size() < all_statuses.size())
    table.note = fmt::format(
        "To keep this file small, the table and the marks of the pictures hold an even sample of {} of the "
        "{} "
        "trials, with the answer and the suspects among them. ",
        Grouped(std::ssize(ids.values)), Grouped(std::ssize(all_statuses)));
  table.note += maker.is_large()
                    ? "Readings are rounded to about six digits, and real variables to about five."
                    : "Readings and real variables are rounded to about six digits.";
  return table;
}

}  // namespace

TrialTable TabulateTrials(const Subject& subject) {
  const std::vector<Status> statuses = StatusesOf(subject);
  std::vector<std::string> notes = NoteNames(subject);
  const std::size_t all_notes = notes.size();
  notes.resize(std::min(all_notes, kMostNoteColumns));
  // No table with more trials than this could fit, since a cell takes a byte or more.
  Index most = std::min(std::ssize(statuses),
                        Index{kMostTableBytes} / (subject.ColumnOf(std::ssize(subject.quantities)) + 3));
  TrialTable table = TabulateSome(subject, statuses, notes, most);
  for (std::size_t bytes = 0; most > 2 && (bytes = table.json.dump().size()) > kMostTableBytes;) {
    most = std::max<Index>(2, std::llround(0.97 * double(most) * kMostTableBytes / double(bytes)));
    table = TabulateSome(subject, statuses, notes, most);
  }
  if (all_notes > notes.size())
    table.note +=
        fmt::format(" It leaves out {}.", Quantified(Index(all_notes - notes.size()), "further column"));
  table.note += " `sonde export --all` gives everything.";
  return table;
}

}  // namespace sonde::views
