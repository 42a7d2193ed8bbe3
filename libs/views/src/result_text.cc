// A result for people, in sentences and a table, rounded to what is known.

#include <algorithm>
#include <cmath>
#include <span>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "digits.h"
#include "go_result.h"
#include "sentences.h"
#include "sonde/search/internal/goal.h"
#include "sonde/study/internal/access.h"
#include "sonde/tables/internal/text.h"
#include "sonde/views/views.h"

namespace sonde::views {

using tables::Counted;
using tables::FormatNumber;
using tables::Printable;

namespace {

using study::Point;
using study::Result;

std::vector<double> ReadingsOf(const Point& point, const std::string& output) {
  std::vector<double> numbers;
  for (const study::Reading& reading : point.readings) {
    if (const auto found = reading.outputs.find(output); found != reading.outputs.end())
      numbers.push_back(found->second.number());
  }
  return numbers;
}

std::string ReadingsText(const Result& result, const std::string& output,
                         const std::vector<double>& readings) {
  constexpr std::size_t kMostShown = 8;
  std::vector<std::string> texts;
  for (std::size_t i = 0; i < std::min(readings.size(), kMostShown); ++i)
    texts.push_back(ReadingText(result, output, readings[i]));
  if (readings.size() > kMostShown) texts.push_back(fmt::format("and {} more", readings.size() - kMostShown));
  return fmt::format("{}", fmt::join(texts, ", "));
}

// The cells of one of the problem's outputs: its value, its interval and its readings.
std::vector<std::string> OutputCells(const study::CheckedProblem& problem, const Result& result,
                                     const Point& point, const std::string& output) {
  const double value = point.outputs.at(output).number();
  const std::vector<double> readings = ReadingsOf(point, output);
  std::vector<std::string> cells = {ReadingText(result, output, value), "", ""};
  // Rounding could make a near miss look like a hit.
  if (result.nearest && (output != problem.objective_name() || !search::SeeksExtreme(problem.goal)))
    cells[0] = FormatNumber(value);
  if (const auto estimate = point.model.find(output); estimate != point.model.end()) {
    const auto [mean, deviation, lower, upper] = estimate->second;
    if (!point.is_measured && std::ranges::count(readings, value) == 0)
      cells[0] = Rounded(value, ResolutionOf(value, lower, upper));
    cells[1] = IntervalText(mean, lower, upper);
  }
  if (!point.is_measured && !problem.IsKnown(output)) cells[2] = ReadingsText(result, output, readings);
  return cells;
}

AnswerTable TabulatePoint(const study::CheckedProblem& problem, const Result& result, const Point& point) {
  const bool has_readings = !point.is_measured && !point.readings.empty();
  const bool has_model = !point.model.empty();
  AnswerTable table{
      .rows = {{"", "value", has_model ? "model's 95% interval" : "", has_readings ? "measured" : ""}}};
  for (const std::string& name : WithKeysOf(Joined(problem.InputNames(), problem.outputs), point.outputs)) {
    if (!point.variables.contains(name) &&
        std::ranges::count(problem.dimensions, name, &study::Dimension::name) > 0)
      continue;
    const bool is_output = std::ranges::count(problem.outputs, name) > 0 && point.outputs.contains(name);
    table.rows.push_back(
        Joined({name}, is_output ? OutputCells(problem, result, point, name)
                                 : std::vector<std::string>{InputText(problem, point, name), "", ""}));
    const auto dimension = std::ranges::find(problem.dimensions, name, &study::Dimension::name);
    if (problem.has_levels() && dimension != problem.dimensions.end()) {
      const bool is_leaders = dimension->variable().level == search::Level::kLeader;
      table.rows.back()[0] += is_leaders ? " (leader's choice)" : " (follower's reply)";
    }
  }
  if (point.desirability) table.rows.push_back({"desirability", tables::ShortNumber(*point.desirability, 3)});
  for (std::vector<std::string>& row : table.rows) row.resize(has_readings ? 4 : has_model ? 3 : 2);
  return table;
}

std::string NoteOnRest(std::size_t members, std::size_t most_members) {
  if (members <= most_members) return "";
  return fmt::format("... and {} more; `sonde result --csv` lists them all.", members - most_members);
}

// Only a lone output has room for its interval.
AnswerTable TabulateSet(const study::CheckedProblem& problem, const std::vector<Point>& members,
                        std::size_t most_members) {
  const std::vector<std::string> names = Joined(problem.CarriedNames(), problem.VariableNames());
  const bool has_interval = problem.outputs.size() == 1;
  AnswerTable table{{Joined(names, problem.outputs)}, NoteOnRest(members.size(), most_members)};
  if (has_interval) table.rows[0].emplace_back("95% interval");
  table.rows[0].emplace_back("probability");
  for (const Point& member : std::span(members).first(std::min(members.size(), most_members))) {
    std::vector<std::string>& cells = table.rows.emplace_back();
    for (const std::string& name : names)
      cells.push_back(member.variables.contains(name) ? Short(member.variables.at(name)) : "");
    for (const std::string& output : problem.outputs)
      cells.push_back(EstimateText(EstimateOf(member, output)));
    const auto [mean, deviation, lower, upper] = EstimateOf(member, problem.objective_name());
    if (has_interval) cells.push_back(IntervalText(mean, lower, upper));
    cells.push_back(fmt::format("{:.2f}", member.probability.value()));
  }
  return table;
}

// A long front is thinned evenly, so that both its ends show.
AnswerTable TabulateFront(const study::CheckedProblem& problem, const Result& result,
                          std::size_t most_members) {
  const std::vector<std::string> inputs = Joined(problem.CarriedNames(), problem.VariableNames());
  const std::size_t size = result.front.size();
  const std::size_t shown = std::min(size, most_members);
  AnswerTable table{{Joined(Joined({"trial"}, problem.outputs), inputs)}, NoteOnRest(size, most_members)};
  for (std::size_t i = 0; i < shown; ++i) {
    const Point& member = result.front[shown == size ? i : i * (size - 1) / (shown - 1)];
    std::vector<std::string>& cells = table.rows.emplace_back(std::vector{std::to_string(member.trial)});
    for (const std::string& output : problem.outputs)
      cells.push_back(OutputCells(problem, result, member, output)[0]);
    for (const std::string& name : inputs) cells.push_back(InputText(problem, member, name));
  }
  return table;
}

AnswerTable TabulateRanges(const study::CheckedProblem& problem, const Result& result) {
  AnswerTable table{.rows = {{"variable", "range"}}};
  for (const std::string& name : problem.VariableNames()) {
    if (!result.ranges.contains(name)) continue;
    const auto& [min, max, values] = result.ranges.at(name);
    std::vector<std::string> labels;
    std::ranges::transform(values, std::back_inserter(labels), study::ToText);
    if (values.empty()) labels = {FormatNumber(min) + (min < max ? " to " + FormatNumber(max) : "")};
    table.rows.push_back({name, fmt::format("{}", fmt::join(labels, ", "))});
  }
  if (problem.candidates) table.note = "They speak for the candidates within them, not for other points.";
  if (!problem.rules.empty())
    table.note += problem.candidates ? " The rules still apply." : "The rules still apply within them.";
  return table;
}

// The warning that goes with a stated confidence while the observations are few.
std::string Caveat(const Result& result) {
  if (result.evaluations >= result.fewest_to_trust) return "";
  return fmt::format(" With fewer than {} results, do not rely on that figure.", result.fewest_to_trust);
}

// To follow a sentence that says the answer is empty.
std::string IntroduceMiss(const Result& result) {
  return result.nearest ? fmt::format(" The nearest miss is trial {}:", result.nearest->trial) : "";
}

std::string DescribePoint(const Result& result) {
  if (!result.best) return "No feasible point is known yet." + IntroduceMiss(result);
  if (result.best->desirability == 0.0)
    return fmt::format("No point is desirable at all yet. The nearest miss is trial {}:", result.best->trial);
  const std::int64_t trial = result.best->trial;
  if (trial == 0) return "The best point, as predicted by the model:";
  if (result.best->is_measured) return fmt::format("The best point, as measured in trial {}:", trial);
  return fmt::format(
      "The best point is that of trial {}. Its readings are uncertain, so the values are the model's:",
      trial);
}

std::string DescribeSet(const study::CheckedProblem& problem, const Result& result) {
  if (result.set.empty())
    return "The set is empty so far. A small part of the space may still belong to it, unseen." +
           IntroduceMiss(result);
  std::string text = fmt::format("The set has {}.",
                                 Counted(std::ssize(result.set), problem.candidates ? "candidate" : "point"));
  if (result.expected_accuracy)
    text += fmt::format(" Its expected accuracy (F1, at best 1) is {:.2f}.{}", *result.expected_accuracy,
                        Caveat(result));
  return text;
}

std::string DescribeRegion(const study::CheckedProblem& problem, const Result& result) {
  if (result.set.empty() && result.ranges.empty())
    return "No point is expected to meet all the limits so far. A small region may still exist, unseen." +
           IntroduceMiss(result);
  const double percent = 100 * result.share.value();
  const std::string confidence = tables::ShortNumber(100 * problem.goal.confidence);
  return fmt::format(
      "The limits are expected to hold {} of the {}. The expected accuracy of that set (F1, at best 1) is "
      "{:.2f}.{}\n{}",
      percent < 0.1 ? "for under 0.1%"
                    : fmt::format("for about {}%", Rounded(percent, std::min(percent / 10, 1.0))),
      problem.candidates ? "candidates" : "space", result.expected_accuracy.value(), Caveat(result),
      result.ranges.empty()
          ? fmt::format("No ranges can be promised with {}% confidence yet. These points lie deepest inside:",
                        confidence)
          : fmt::format("With {}% confidence, they hold everywhere within these ranges:", confidence));
}

std::string DescribeFront(const study::CheckedProblem& problem, const Result& result) {
  if (result.front.empty()) return "No point is both feasible and acceptable yet." + IntroduceMiss(result);
  const bool is_measured = std::ranges::all_of(result.front, &Point::is_measured);
  const int digits = is_measured ? 5 : 3;
  std::vector<std::string> reference;
  for (const search::Objective& objective : problem.goal.objectives) {
    const std::string& name = problem.outputs[objective.output];
    reference.push_back(fmt::format(
        "{} {}{}", name, tables::ShortNumber(result.reference.at(name), objective.worst ? 5 : digits),
        objective.target ? " off target" : ""));
  }
  return fmt::format("The front has {} that no other beats. Its hypervolume is {}, measured from {}.{}",
                     Counted(std::ssize(result.front), "point"),
                     tables::ShortNumber(result.hypervolume.value(), digits), fmt::join(reference, ", "),
                     is_measured ? "" : " The readings are uncertain, so the values are the model's.");
}

}  // namespace

std::string DescribeEffort(const Result& result) {
  return fmt::format("{} done, {} failed, {} pending; method {}, seed {}.",
                     Counted(result.evaluations, "evaluation"), result.failed, result.pending, result.method,
                     result.seed);
}

std::string DescribeAnswer(const study::CheckedProblem& problem, const Result& result) {
  if (!result.has_every_output) return "There is no answer yet.";
  switch (search::TraitsOf(problem.goal).answer) {
    case search::GoalTraits::Answer::kPoint:
      return DescribePoint(result);
    case search::GoalTraits::Answer::kFront:
      return DescribeFront(problem, result);
    case search::GoalTraits::Answer::kSet:
      break;
  }
  return (search::TraitsOf(problem.goal).has_ranges ? DescribeRegion : DescribeSet)(problem, result);
}

std::string OutputText(const study::CheckedProblem& problem, const Result& result, const Point& point,
                       const std::string& output) {
  return OutputCells(problem, result, point, output)[0];
}

std::string DescribeGain(const Result& result) {
  const std::optional<double>& gain = result.expected_gain;
  if (!gain || (result.best && result.best->desirability == 0.0)) return "";
  return fmt::format("The true optimum is expected to be better by {}.{}", Rounded(*gain, *gain / 10),
                     Caveat(result));
}

AnswerTable TabulateAnswer(const study::CheckedProblem& problem, const Result& result,
                           std::size_t most_members) {
  if (!result.ranges.empty()) return TabulateRanges(problem, result);
  if (!result.front.empty()) return TabulateFront(problem, result, most_members);
  if (const std::optional<Point>& point = result.best ? result.best : result.nearest)
    return TabulatePoint(problem, result, *point);
  return result.set.empty() ? AnswerTable() : TabulateSet(problem, result.set, most_members);
}

std::string ResultText(const study::Study& study, const Result& result) {
  constexpr std::size_t kMostMembers = 20;
  const study::CheckedProblem& problem = study::StudyAccess::ProblemOf(study);
  if (result.go) return GoText(problem, result);
  const AnswerTable table = TabulateAnswer(problem, result, kMostMembers);
  const std::string gain = DescribeGain(result);
  return Printable(fmt::format("Goal: {}.\n{}\n\n{}\n{}{}{}", result.goal, DescribeEffort(result),
                               DescribeAnswer(problem, result), Aligned(table.rows),
                               table.note.empty() ? "" : "  " + table.note + '\n',
                               gain.empty() ? "" : gain + '\n'));
}

}  // namespace sonde::views
