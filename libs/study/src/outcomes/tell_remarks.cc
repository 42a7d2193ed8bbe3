#include "outcomes/tell_remarks.h"

#include <utility>

#include <fmt/format.h>

#include "sonde/study/internal/point_reader.h"
#include "sonde/tables/internal/text.h"

namespace sonde::study {
namespace {

constexpr std::size_t kMostSpeltOut = 5;

}  // namespace

void TellRemarks::NotePlace(std::size_t row, Searcher& searcher, const Values& variables) {
  const CheckedProblem& problem = searcher.problem();
  for (std::size_t i = 0; i < problem.dimensions.size(); ++i) {
    if (Exists(problem.dimensions, i, variables) || !variables.contains(problem.dimensions[i].name()))
      continue;
    with_idle_values.Add(row);
    return NotePlace(row, searcher, WithoutAbsent(problem, variables));
  }
  if (searcher.Contains(variables)) return;
  bool is_covered = !problem.candidates;
  for (const Dimension& dimension : problem.dimensions) {
    const auto value = variables.find(dimension.name());
    if (value == variables.end() || dimension.Covers(value->second)) continue;
    is_covered = false;
    if (const auto unknown =
            unknown_labels.size() < kMostSpeltOut ? dimension.DescribeUnknown(value->second) : std::nullopt)
      unknown_labels.insert(fmt::format("kept as a label that is never suggested, for {}: {}",
                                        tables::Quoted(dimension.name()), *unknown));
  }
  if (const search::Expression* rule = searcher.BrokenRule(variables)) {
    against_rules.Add(row);
    if (against_rules.first_row == row) first_broken_rule = tables::Printable(rule->text());
  } else if (!is_covered) {
    outside.Add(row);
  }
}

void TellRemarks::NoteLeftAlone(std::int64_t trial, std::string_view what) {
  if (first_left_alone.size() < kMostSpeltOut) {
    first_left_alone.push_back(fmt::format("trial {} {}", trial, what));
  } else {
    ++left_alone;
  }
}

std::vector<std::string> TellRemarks::InWords(const CheckedProblem& problem,
                                              const OutcomeSource& source) const {
  std::vector<std::string> remarks;
  const auto remark = [&](const Tally& rows, std::string_view what) {
    if (rows.count == 0) return;
    remarks.push_back(fmt::format("{} {}", tables::Counted(rows.count, "row"), what));
    if (std::cmp_less(rows.count, source.size()))
      remarks.back() +=
          fmt::format(" ({}{})", rows.count > 1 ? "the first: " : "", source.Place(rows.first_row));
  };
  remark(outside, problem.candidates ? "not among the candidates; kept as data"
                                     : "outside the declared bounds, steps or values; kept as data");
  remark(against_rules, fmt::format("against a rule, such as \"{}\"; kept as data, but never the answer",
                                    first_broken_rule));
  remarks.insert(remarks.end(), unknown_labels.begin(), unknown_labels.end());
  remark(with_idle_values,
         "with a value for a variable whose conditions do not hold there; kept, but the model ignores it");
  remark(partial, "with only some of the outputs; the rest can be told later");
  remark(not_finite,
         "with an output that is not finite, which fails the whole trial; to mark one output as not "
         "measured, leave it empty or write NA");
  remark(repeated, "without a trial number, but equal to an earlier result; kept as replicates");
  remark(without_result, "with neither a trial number nor a result; skipped");
  remark(matched, "without a trial number, but with the values of a pending trial; taken for that trial");
  remark(not_as_suggested, "with other values than were suggested; recorded as they stand in the row");
  remark(revived, "marked as failed or cancelled, but with a new result; recorded as done");
  remark(failed_with_values,
         "marked as failed, but with a number for an output; kept, but not used unless the state is done");
  remarks.insert(remarks.end(), first_left_alone.begin(), first_left_alone.end());
  if (left_alone > 0)
    remarks.push_back(tables::Counted(left_alone, "row") + " more with a change that was not taken");
  return remarks;
}

}  // namespace sonde::study
