// A result for people, in sentences and a table, rounded to what is known.

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "output.h"
#include "result.h"
#include "sonde/search/internal/goal.h"
#include "sonde/search/internal/stopping.h"
#include "sonde/study/internal/text.h"

namespace sonde::cli {
namespace {

using study::Counted;
using study::State;

// An estimate keeps the digits in which its interval's width can be seen, and at most ten.
double ResolutionOf(double estimate, double lower, double upper) {
  return std::max(std::min((upper - lower) / 10, std::abs(estimate) / 10), 1e-9 * std::abs(estimate));
}

std::string IntervalText(double estimate, double lower, double upper) {
  const double resolution = ResolutionOf(estimate, lower, upper);
  const auto end = [&](double value) {
    return Rounded(value, resolution > 0 ? std::min(resolution, std::abs(value)) : 0);
  };
  return end(lower) + " to " + end(upper);
}

// A reading keeps six digits, or more if those would hide how it differs from the others.
std::string ReadingText(double reading, const Vector& all) {
  const Eigen::ArrayX<bool> is_known = all.array().isFinite();
  const double range = is_known.select(all, reading).maxCoeff() - is_known.select(all, reading).minCoeff();
  return Rounded(reading, std::min(1e-5 * std::abs(reading), range > 0 ? 1e-4 * range : HUGE_VAL));
}

// A real variable that may take any value is shown to a hundred-thousandth of its range. The other values say
// which candidate or level is meant, and stay whole.
std::string InputText(const study::Problem& problem, const study::Trial& trial, const std::string& name) {
  const auto dimension = std::ranges::find(problem.dimensions, name, &study::Dimension::name);
  const double* number = std::get_if<double>(FindValue(trial, name));
  if (problem.candidates || number == nullptr || dimension == problem.dimensions.end())
    return Cells(trial, {name})[0];
  const search::Variable& variable = dimension->variable();
  if (variable.kind != search::Variable::Kind::kReal || *number <= variable.lower ||
      *number >= variable.upper)
    return study::FormatNumber(*number);
  const double range = variable.upper - variable.lower;
  return Rounded(*number, 1e-5 * (variable.log ? std::min(range, *number) : range));
}

std::string ReadingsText(const Result& result, Index output) {
  constexpr std::size_t kMostShown = 8;
  const Matrix& outputs = result.snapshot.history.outputs;
  const std::vector<Index>& rows = result.answer.readings;
  std::vector<std::string> readings;
  for (std::size_t i = 0; i < std::min(rows.size(), kMostShown); ++i)
    readings.push_back(ReadingText(outputs(rows[i], output), outputs.col(output)));
  if (rows.size() > kMostShown) readings.push_back(fmt::format("and {} more", rows.size() - kMostShown));
  return fmt::format("{}", fmt::join(readings, ", "));
}

// The cells of one of the problem's outputs: its value, its interval and its readings.
std::vector<std::string> OutputCells(const Result& result, Index output, double value) {
  const Matrix& outputs = result.snapshot.history.outputs;
  std::vector<std::string> cells = {
      outputs.rows() > 0 ? ReadingText(value, outputs.col(output)) : Short(value, 6), "", ""};
  // Rounding could make a near miss look like a hit.
  if (result.answer.nearest && output > 0) cells[0] = study::FormatNumber(value);
  if (result.belief) {
    const double lower = result.intervals.lower(0, output);
    const double upper = result.intervals.upper(0, output);
    const auto is_value = [&](Index row) { return outputs(row, output) == value; };
    if (!result.is_measured && std::ranges::none_of(result.answer.readings, is_value))
      cells[0] = Rounded(value, ResolutionOf(value, lower, upper));
    cells[1] = IntervalText(result.belief->mean(0, output), lower, upper);
  }
  if (!result.is_measured) cells[2] = ReadingsText(result, output);
  return cells;
}

AnswerTable TabulatePoint(const study::Problem& problem, const Result& result, const study::Trial& point) {
  const bool has_readings = !result.is_measured && !result.answer.readings.empty();
  AnswerTable table{
      .rows = {{"", "value", result.belief ? "model's 95% interval" : "", has_readings ? "measured" : ""}}};
  for (const std::string& name : WithKeysOf(Joined(problem.InputNames(), problem.outputs), point.outputs)) {
    const Index output = std::ranges::find(problem.outputs, name) - problem.outputs.begin();
    const double* number = std::get_if<double>(FindValue(point, name));
    table.rows.push_back(
        Joined({name}, output < std::ssize(problem.outputs) && number != nullptr
                           ? OutputCells(result, output, *number)
                           : std::vector<std::string>{InputText(problem, point, name), "", ""}));
    const auto dimension = std::ranges::find(problem.dimensions, name, &study::Dimension::name);
    if (problem.is_bilevel() && dimension != problem.dimensions.end()) {
      const bool is_leaders = dimension->variable().level == search::Level::kLeader;
      table.rows.back()[0] += is_leaders ? " (leader's choice)" : " (follower's reply)";
    }
  }
  for (std::vector<std::string>& row : table.rows) row.resize(has_readings ? 4 : result.belief ? 3 : 2);
  return table;
}

std::string DescribePoint(const Result& result) {
  if (result.members.empty()) {
    if (!result.answer.nearest) return "No feasible point is known yet.";
    return fmt::format("No feasible point is known yet. The nearest miss is trial {}:",
                       result.TrialOf(*result.answer.nearest).id);
  }
  const std::int64_t trial = result.members[0].id;
  if (trial == 0) return "The best point, as predicted by the model:";
  return result.is_measured ? fmt::format("The best point, as measured in trial {}:", trial)
                            : fmt::format(
                                  "The best point is that of trial {}. Its readings are uncertain, so the "
                                  "values are the model's:",
                                  trial);
}

// The warning that goes with a stated confidence while the observations are few.
std::string Caveat(const study::Study& study, const Result& result) {
  const Index fewest = search::FewestToTrust(study.searcher().space());
  if (result.snapshot.history.observed() >= fewest) return "";
  return fmt::format(" With fewer than {} results, do not rely on that figure.", fewest);
}

}  // namespace

std::string DescribeGoal(const study::Problem& problem) {
  using Kind = search::Goal::Kind;
  const search::Goal& goal = problem.goal;
  const auto extreme = [&](Index output, bool minimize) {
    return (minimize ? "lowest " : "highest ") + problem.outputs[output];
  };
  const auto limits = [&](search::Level level) {
    std::vector<std::string> bounds;
    for (const auto& [output, lower, upper, owner] : goal.constraints) {
      if (owner != level) continue;
      if (lower) bounds.push_back(fmt::format("{} at least {}", problem.outputs[output], *lower));
      if (upper) bounds.push_back(fmt::format("{} at most {}", problem.outputs[output], *upper));
    }
    return bounds.empty() ? "" : fmt::format(" with {}", fmt::join(bounds, " and "));
  };
  const std::string sought = extreme(0, goal.minimize) + limits(search::Level::kLeader);
  switch (goal.kind) {
    case Kind::kTopK:
      return fmt::format("the {} with the {}", Counted(goal.k, "candidate"), sought);
    case Kind::kLevelSet:
      return fmt::format("where {} is {} {}", problem.outputs[0], goal.minimize ? "below" : "above",
                         goal.threshold);
    case Kind::kDiverseSet:
      return fmt::format("{} with {} {}", Counted(goal.k, "diverse candidate"),
                         goal.minimize ? "low" : "high", problem.outputs[0]);
    case Kind::kBilevel:
      return fmt::format("the {}, when the follower seeks the {}{}", sought,
                         extreme(goal.follower_output, goal.follower_minimizes),
                         limits(search::Level::kFollower));
    case Kind::kOptimum:
      break;
  }
  return "the " + sought;
}

std::string DescribeEffort(const study::Study& study, const Result& result) {
  const study::Snapshot& snapshot = result.snapshot;
  return fmt::format("{} done, {} failed, {} pending; method {}, seed {}.",
                     Counted(snapshot.Count(State::kDone), "evaluation"), snapshot.Count(State::kFailed),
                     snapshot.Count(State::kPending), study.problem().method.name, study.seed());
}

std::string DescribeAnswer(const study::Study& study, const Result& result) {
  if (result.snapshot.history.LeastObserved() == 0) return "There is no answer yet.";
  if (search::SeeksPoint(study.problem().goal)) return DescribePoint(result);
  if (result.members.empty())
    return "The set is empty so far. A small part of the space may still belong to it, unseen.";
  const std::optional<double>& accuracy = result.answer.expected_accuracy;
  return fmt::format("The set has {}.{}",
                     Counted(std::ssize(result.members), study.problem().candidates ? "candidate" : "point"),
                     accuracy ? fmt::format(" Its expected accuracy (F1, at best 1) is {:.2f}.{}", *accuracy,
                                            Caveat(study, result))
                              : "");
}

std::string DescribeGain(const study::Study& study, const Result& result) {
  const std::optional<double>& gain = result.answer.expected_gain;
  if (!gain) return "";
  return fmt::format("The true optimum is expected to be better by {}.{}", Rounded(*gain, *gain / 10),
                     Caveat(study, result));
}

AnswerTable TabulateAnswer(const study::Problem& problem, const Result& result, std::size_t most_members) {
  const search::Answer& answer = result.answer;
  if (answer.nearest) return TabulatePoint(problem, result, result.TrialOf(*answer.nearest));
  if (result.members.empty()) return {};
  if (search::SeeksPoint(problem.goal)) return TabulatePoint(problem, result, result.members[0]);
  const std::vector<std::string> names = Joined(problem.CarriedNames(), problem.VariableNames());
  AnswerTable table{.rows = {Joined(names, {problem.outputs[0], "95% interval", "probability"})}};
  for (std::size_t i = 0; i < std::min(result.members.size(), most_members); ++i) {
    std::vector<std::string> cells;
    for (const std::string& name : names) {
      const study::Value* value = FindValue(result.members[i], name);
      cells.push_back(value != nullptr ? Short(*value) : "");
    }
    const auto [estimate, lower, upper] = std::tuple(answer.outputs(i, 0), answer.lower[i], answer.upper[i]);
    table.rows.push_back(
        Joined(cells, {Rounded(estimate, ResolutionOf(estimate, lower, upper)),
                       IntervalText(estimate, lower, upper), fmt::format("{:.2f}", answer.probability[i])}));
  }
  if (result.members.size() > most_members) {
    table.note = fmt::format("... and {} more; `sonde result --csv` lists them all.",
                             result.members.size() - most_members);
  }
  return table;
}

std::string ResultText(const study::Study& study, const Result& result) {
  constexpr std::size_t kMostMembers = 20;
  const AnswerTable table = TabulateAnswer(study.problem(), result, kMostMembers);
  const std::string gain = DescribeGain(study, result);
  return study::Printable(fmt::format("Goal: {}.\n{}\n\n{}\n{}{}{}", DescribeGoal(study.problem()),
                                      DescribeEffort(study, result), DescribeAnswer(study, result),
                                      Aligned(table.rows), table.note.empty() ? "" : "  " + table.note + '\n',
                                      gain.empty() ? "" : gain + '\n'));
}

}  // namespace sonde::cli
