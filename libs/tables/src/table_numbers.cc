// How the cells of a Table become numbers. 1,234 and 85% each have two readings, which the rest of the
// column, the rest of the table and the column's bounds may settle. docs/tables.md has a summary.

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "sonde/tables/internal/table.h"
#include "sonde/tables/internal/text.h"

namespace sonde::tables {
namespace {

using Range = std::pair<double, double>;

Range Widened(const Range& range, double value) {
  return {std::min(range.first, value), std::max(range.second, value)};
}

double LargestIn(const Range& range) { return std::max(std::abs(range.first), std::abs(range.second)); }

// Whether the numbers have to be shifted by this power of ten to lie within the column's bounds. Unset if
// both readings do, or neither.
std::optional<bool> NeedsShift(const Range& range, int power, const ExpectedColumn& column) {
  const auto fits = [&](int shift) {
    return ShiftDecimal(range.first, shift) >= column.lower &&
           ShiftDecimal(range.second, shift) <= column.upper;
  };
  return fits(0) != fits(power) ? std::optional(fits(power)) : std::nullopt;
}

// Whether percentages up to `largest` are fractions, to judge by another number of the same quantity.
std::optional<bool> IsFractionBeside(double largest, double other) {
  if (other > 0 && largest > 20 * other) return true;
  return other > 1 ? std::optional(false) : std::nullopt;
}

std::string ObjectionToText(std::string_view text, CellKind kind) {
  if (text.empty()) return "expected a number, found an empty cell";
  if (kind == CellKind::kUncomputed) {
    return fmt::format(
        "the workbook holds no value for the formula {}; open it in a spreadsheet, and save it",
        Quoted(text));
  }
  const auto starts_with = [&](std::string_view sign) { return text.starts_with(sign); };
  const std::string_view advice =
      std::ranges::any_of(std::initializer_list<std::string_view>{"<", ">", "≤", "≥"}, starts_with)
          ? "; a limit is no reading, so write a number that stands for it, such as the limit or half of a "
            "detection limit, or leave the cell empty"
      : starts_with("#") ? "; mend the formula that gave this error, or leave the cell empty"
                         : "";
  return fmt::format("expected a number, found {}{}", Quoted(text), advice);
}

}  // namespace

const Table::Survey& Table::SurveyOf(std::size_t column) const {
  std::optional<Survey>& survey = details_[column].survey;
  if (survey) return *survey;
  survey = Survey();
  double hundreds = 0;
  for (std::size_t row = 0; row < rows(); ++row) {
    const std::optional<Quantity> quantity = ParseQuantity(Text(row, column));
    if (!quantity || (is_literal_ && !quantity->is_bare())) continue;
    const WrittenNumber& number = quantity->number;
    const double value = number.value;
    if (!survey->unit) survey->unit = quantity->unit;
    survey->has_one_unit = survey->has_one_unit && survey->unit == quantity->unit;
    if (!std::isfinite(value)) continue;
    if (quantity->unit == "%")
      survey->percent_range = Widened(survey->percent_range.value_or(Range(value, value)), value);
    if (quantity->unit.empty()) survey->largest_bare = std::max(survey->largest_bare, std::abs(value));
    // A workbook's own numbers say nothing of how its text was typed.
    if (Kind(row, column) != CellKind::kText) continue;
    if (number.if_grouped) {
      Range& range = survey->doubtful_ranges.try_emplace(number.decimal_mark, value, value).first->second;
      range = Widened(range, value);
      continue;
    }
    survey->marks[number.decimal_mark].as_decimal = true;
    survey->marks[number.group_mark].as_group = true;
    if (number.decimal_mark == 0 && std::abs(value) >= 100 && std::abs(value) < 1000)
      hundreds = std::max(hundreds, std::abs(value));
  }
  // As a ratio, 950 is nearer to 1200 than to 1.2, and 100 is nearer to 87.125 than to 87125.
  for (const auto& [mark, range] : survey->doubtful_ranges)
    survey->has_hundreds |=
        std::min(std::abs(range.first), std::abs(range.second)) * std::sqrt(1000.0) < hundreds;
  return *survey;
}

// Whether the mark is a decimal one, to judge by where the column's numbers should lie.
std::optional<bool> Table::MarkByBounds(char mark, std::size_t column) const {
  constexpr double kLargestRatio = 20;
  const auto& ranges = SurveyOf(column).doubtful_ranges;
  const ExpectedColumn& expected = details_[column].expected;
  if (!ranges.contains(mark)) return std::nullopt;
  if (const std::optional<bool> is_grouped = NeedsShift(ranges.at(mark), 3, expected)) return !*is_grouped;
  if (expected.magnitude == 0 || SurveyOf(column).has_hundreds) return std::nullopt;
  // Earlier readings vouch for a plain decimal point, but are no reason to read it otherwise.
  const double ratio = LargestIn(ranges.at(mark)) / expected.magnitude;
  return ratio < kLargestRatio && ratio > 1 / kLargestRatio ? std::optional(true) : std::nullopt;
}

// Whether the mark in the likes of 1,234 and 1.234 is a decimal one.
std::optional<bool> Table::DecideMark(char mark, std::size_t column) const {
  // This saves a pass over nearly every large table.
  if (separator_ == ',' && !grid_.HasAnywhere(',')) return true;
  const char other = mark == '.' ? ',' : '.';
  std::map<char, MarkUse> own = SurveyOf(column).marks;
  if (own[mark].as_decimal != own[mark].as_group) return own[mark].as_decimal;
  if (!marks_of_all_) {
    marks_of_all_.emplace();
    for (std::size_t any = 0; any < columns_.size(); ++any) {
      // Between semicolons, a point in a column that nobody asked for may as well be that of a time or a
      // version.
      const bool is_aside = separator_ == ';' && details_[column].expected.holds_numbers &&
                            !details_[any].expected.holds_numbers;
      for (const auto& [sign, use] : SurveyOf(any).marks) {
        (*marks_of_all_)[sign].as_decimal |= use.as_decimal && !(is_aside && sign == '.');
        (*marks_of_all_)[sign].as_group |= use.as_group;
      }
      for (const char sign : {'.', ','}) {
        if (const std::optional<bool> is_decimal = MarkByBounds(sign, any))
          (*is_decimal ? marks_by_bounds_[sign].as_decimal : marks_by_bounds_[sign].as_group) = true;
      }
    }
  }
  std::map<char, MarkUse>& all = *marks_of_all_;
  const bool is_column_silent = !own[mark].as_decimal && !own[other].as_decimal;
  if (is_column_silent && all[mark].as_decimal != all[mark].as_group) return all[mark].as_decimal;
  const bool is_table_silent = !all[mark].as_decimal && !all[other].as_decimal;
  if (mark == '.' && is_table_silent && (separator_ == ',' || is_literal_)) return true;
  if (is_literal_) return std::nullopt;

  if (const std::optional<bool> is_decimal = MarkByBounds(mark, column)) return is_decimal;
  const bool has_hundreds = SurveyOf(column).has_hundreds;
  if (!is_table_silent) return !all[mark].as_decimal && has_hundreds ? std::optional(false) : std::nullopt;
  if (const MarkUse& use = marks_by_bounds_[mark]; use.as_decimal != use.as_group) return use.as_decimal;
  // Semicolons are the separator of the countries where a point separates thousands.
  return mark == '.' && separator_ != ';' && !has_hundreds ? std::optional(true) : std::nullopt;
}

// Whether 85% is 0.85, rather than 85.
std::optional<bool> Table::IsPercentAFraction(std::size_t row, std::size_t column) const {
  const Survey& survey = SurveyOf(column);
  const ExpectedColumn& expected = details_[column].expected;
  if (!survey.percent_range) return false;
  if (const std::optional<bool> is_fraction = NeedsShift(*survey.percent_range, -2, expected))
    return is_fraction;
  if (details_[column].unit.find('%') != std::string::npos) return false;
  const double bound = LargestIn({expected.lower, expected.upper});
  for (const double other : {survey.largest_bare, expected.magnitude, std::isfinite(bound) ? bound : 0}) {
    if (const auto is_fraction = IsFractionBeside(LargestIn(*survey.percent_range), other))
      return is_fraction;
  }
  // A workbook has stored the fraction.
  if (Kind(row, column) == CellKind::kPercent) return true;
  return allows_own_scale_ && survey.has_one_unit ? std::optional(false) : std::nullopt;
}

void Table::RemarkOnReading(std::size_t row, std::size_t column, char kind, double value) const {
  std::string& remarked = details_[column].remarked;
  if (remarked.find(kind) != std::string::npos) return;
  remarked += kind;
  remarks_.push_back(fmt::format("{}, column {}: read {} as {}{}", Place(row), Quoted(WrittenName(column)),
                                 Quoted(Text(row, column)), FormatNumber(value),
                                 row + 1 < rows() ? ", and any others like it in the same way" : ""));
}

std::optional<double> Table::ReadNumber(std::size_t row, std::size_t column, std::string* objection) const {
  const std::string_view text = Text(row, column);
  const auto object = [&](const auto& describe) -> std::optional<double> {
    if (objection != nullptr) *objection = describe();
    return std::nullopt;
  };
  const std::optional<Quantity> quantity = ParseQuantity(text);
  if (!quantity || (is_literal_ && !quantity->is_bare()))
    return object([&] { return ObjectionToText(text, Kind(row, column)); });
  const WrittenNumber& number = quantity->number;
  double value = number.value;
  // The kind of decision that deserves a remark, if one is made.
  char decision = quantity->has_accounting_sign ? '-' : '\0';

  if (number.if_grouped && Kind(row, column) == CellKind::kText) {
    const auto [entry, is_new] = details_[column].is_decimal_mark.try_emplace(number.decimal_mark);
    if (is_new) entry->second = DecideMark(number.decimal_mark, column);
    if (!entry->second) {
      return object([&] {
        std::string longer(text);
        longer.insert(longer.find_last_of("0123456789") + 1, "0");
        return fmt::format("{} is ambiguous: it could be {} or {}; write {} or {}", Quoted(text), value,
                           *number.if_grouped, longer, *number.if_grouped);
      });
    }
    const auto is_evident = [&] {
      const std::map<char, MarkUse>& marks = SurveyOf(column).marks;
      return marks.contains(number.decimal_mark) && marks.at(number.decimal_mark).as_decimal;
    };
    if (!*entry->second) value = *number.if_grouped;
    if (!*entry->second || ((number.decimal_mark == ',' || separator_ == ';') && !is_evident()))
      decision = '.';
  }
  if (quantity->unit == "%") {
    const std::optional<bool> is_fraction = IsPercentAFraction(row, column);
    if (!is_fraction) {
      return object([&] {
        return fmt::format(
            "{0} is ambiguous: it could be {1} or {2}; write one of those or, for {1}, call the column {3}",
            Quoted(text), value, ShiftDecimal(value, -2), Quoted(columns_[column] + " (%)"));
      });
    }
    value = ShiftDecimal(value, *is_fraction ? -2 : 0);
    decision = '%';
  } else if (!quantity->unit.empty()) {
    const std::string& own_unit = details_[column].unit;
    if (own_unit.empty() ? !SurveyOf(column).has_one_unit : own_unit != quantity->unit) {
      return object([&] {
        return fmt::format("expected a number{}, found {}; convert the column to one unit",
                           own_unit.empty() ? " in the unit of the whole column" : " in " + Quoted(own_unit),
                           Quoted(text));
      });
    }
    decision = 'u';
  }
  if (decision != 0) RemarkOnReading(row, column, decision, value);
  return value;
}

std::optional<double> Table::TryNumber(std::size_t row, std::size_t column) const {
  return ReadNumber(row, column, nullptr);
}

std::optional<double> Table::TryBareNumber(std::size_t row, std::size_t column) const {
  return ParseNumber(Text(row, column)) ? TryNumber(row, column) : std::nullopt;
}

void Table::RequireValue(std::size_t row, std::size_t column) const {
  if (Kind(row, column) == CellKind::kUncomputed)
    Refuse(row, column, ObjectionToText(Text(row, column), Kind(row, column)));
}

double Table::Number(std::size_t row, std::size_t column) const {
  std::string objection;
  if (const std::optional<double> value = ReadNumber(row, column, &objection)) return *value;
  Refuse(row, column, objection);
}

}  // namespace sonde::tables
