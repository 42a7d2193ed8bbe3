#include "sonde/study/internal/point_reader.h"

#include <algorithm>

#include <fmt/format.h>

#include "sonde/study/internal/values.h"
#include "sonde/tables/internal/text.h"

namespace sonde::study {

using tables::Fold;
using tables::IsMissing;
using tables::Quoted;
using tables::Table;

std::optional<Fault> FindFault(const CheckedProblem& problem, const Values& variables) {
  for (std::size_t i = 0; i < problem.dimensions.size(); ++i) {
    if (!Exists(problem.dimensions, i, variables)) continue;
    const Dimension& dimension = problem.dimensions[i];
    const auto value = variables.find(dimension.name());
    if (value == variables.end()) return Fault{dimension.name()};
    if (auto objection = dimension.Objection(value->second))
      return Fault{dimension.name(), std::move(objection)};
  }
  return std::nullopt;
}

std::optional<Fault> FindFaultOfQuery(const CheckedProblem& problem, const Values& variables,
                                      const std::vector<Trial>& trials) {
  if (std::optional<Fault> fault = FindFault(problem, variables)) return fault;
  // Any label may turn up beside those of candidates.
  for (std::size_t i = 0; i < problem.dimensions.size() && !problem.candidates; ++i) {
    const Dimension& dimension = problem.dimensions[i];
    if (!dimension.variable().has_labels() || !Exists(problem.dimensions, i, variables)) continue;
    const Value& value = variables.at(dimension.name());
    const auto has_it = [&](const Trial& trial) {
      const Value* own = FindValue(trial, dimension.name());
      return own != nullptr && ToText(*own) == ToText(value);
    };
    if (auto unknown = dimension.DescribeUnknown(value); unknown && std::ranges::none_of(trials, has_it))
      return Fault{dimension.name(), std::move(unknown)};
  }
  return std::nullopt;
}

Values WithoutAbsent(const CheckedProblem& problem, Values variables) {
  for (std::size_t i = 0; i < problem.dimensions.size(); ++i) {
    if (!Exists(problem.dimensions, i, variables)) variables.erase(problem.dimensions[i].name());
  }
  return variables;
}

PointReader::PointReader(const CheckedProblem& problem, const Table& table)
    : problem_(problem), table_(table) {
  for (const Dimension& dimension : problem.dimensions) columns_.push_back(table.Find(dimension.name()));
  const bool has_none = std::ranges::none_of(columns_, [](const auto& column) { return column.has_value(); });
  if (problem.candidates && has_none) IndexCandidates();
}

void PointReader::IndexCandidates() {
  const auto& [library, points, table_rows, carried] = *problem_.candidates;
  for (const std::size_t column : carried) {
    id_column_ = table_.Find(library.columns()[column]);
    for (Index i = 0; id_column_ && i < points.rows(); ++i) {
      if (!candidate_with_id_.emplace(library.Text(table_rows[i], column), i).second) id_column_.reset();
    }
    if (id_column_) return;
    candidate_with_id_.clear();
  }
}

Values PointReader::Read(std::size_t row) const {
  const std::string_view id = id_column_ ? table_.Text(row, *id_column_) : "";
  const auto candidate = candidate_with_id_.find(id);
  if (!id.empty() && candidate == candidate_with_id_.end()) {
    table_.Refuse(row, *id_column_, fmt::format("{} is not among the candidates", Quoted(id)));
  }
  Values variables;
  for (Index i = 0; i < std::ssize(columns_); ++i) {
    const Dimension& dimension = problem_.dimensions[i];
    if (!id.empty()) {
      variables[dimension.name()] = dimension.ValueAt(problem_.candidates->points(candidate->second, i));
    } else if (columns_[i] && !table_.Text(row, *columns_[i]).empty()) {
      // Programs write NA or NaN where a conditional variable does not exist.
      const std::string_view text = table_.Text(row, *columns_[i]);
      if (!dimension.conditions.empty() && (IsMissing(text) || Fold(text) == "nan") &&
          !(dimension.variable().has_labels() && dimension.Covers(std::string(text))))
        continue;
      variables[dimension.name()] = dimension.Read(table_, row, *columns_[i]);
    }
  }
  return id.empty() ? variables : WithoutAbsent(problem_, std::move(variables));
}

void PointReader::Refuse(std::size_t row, const Fault& fault) const {
  if (!fault.objection) {
    // pandas saves None as an empty cell, which could as well be a value that is missing.
    const bool may_be_null = std::ranges::any_of(problem_.dimensions, [&](const Dimension& dimension) {
      return dimension.name() == fault.name && dimension.variable().has_labels() &&
             dimension.Coerce("null").is_null();
    });
    table_.Refuse(row, id_column_ ? *id_column_ : table_.Require(fault.name),
                  fmt::format("expected a value, found an empty cell{}",
                              may_be_null ? "; for the choice null, write null or None" : ""));
  }
  if (const std::optional<std::size_t> column = table_.Find(fault.name))
    table_.Refuse(row, *column, *fault.objection);
  table_.Refuse(row, fmt::format("{}: {}", Quoted(fault.name), *fault.objection));
}

}  // namespace sonde::study
