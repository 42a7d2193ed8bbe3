#include "report/headline.h"

#include <algorithm>
#include <optional>
#include <vector>

#include <fmt/format.h>

#include "digits.h"
#include "report/words.h"
#include "sentences.h"
#include "sonde/tables/internal/text.h"

namespace sonde::views {
namespace {

std::string IfShort(const std::vector<std::string>& parts) {
  constexpr std::size_t kLongest = 110;
  const std::string text = Listed(parts);
  return text.size() <= kLongest ? text : "";
}

// A headline has two digits fewer than the table below it, unless its numbers say which candidate is meant.
constexpr double kCoarser = 100;

std::string BriefInput(const study::CheckedProblem& problem, const study::Dimension& dimension,
                       const study::Value& value) {
  if (!value.is_number() || dimension.variable().has_labels()) return ToText(value);
  const double resolution = kCoarser * ResolutionOfInput(problem, dimension.variable(), value.number());
  return tables::FormatNumber(RoundTo(value.number(), resolution));
}

std::string BriefOutput(const study::Result& result, const study::Point& point, const std::string& output) {
  const double value = point.outputs.at(output).number();
  const double finest = ResolutionOfReading(result, output, value);
  double resolution = kCoarser * finest;
  // Zeros at the end are not written, so 1.9998 would seem to be exactly 2.
  while (resolution > 2 * finest && RoundTo(value, resolution) == RoundTo(value, 10 * resolution))
    resolution /= 10;
  const auto is_reading = [&](const study::Reading& reading) {
    return reading.outputs.contains(output) && reading.outputs.at(output) == study::Value(value);
  };
  const auto estimate = point.model.find(output);
  if (estimate != point.model.end() && !point.is_measured && std::ranges::none_of(point.readings, is_reading))
    resolution = std::max(resolution, ResolutionOf(value, estimate->second.lower, estimate->second.upper));
  return Rounded(value, resolution);
}

// "speed = 20 and solvent = water", for the variables of one level or of both. Empty if that would be long.
std::string SettingsOf(const study::CheckedProblem& problem, const study::Point& point,
                       std::optional<search::Level> level = std::nullopt) {
  std::vector<std::string> parts;
  for (const study::Dimension& dimension : problem.dimensions) {
    if (point.variables.contains(dimension.name()) && (!level || dimension.variable().level == *level))
      parts.push_back(fmt::format("{}\u00a0=\u00a0{}", dimension.name(),
                                  BriefInput(problem, dimension, point.variables.at(dimension.name()))));
  }
  return IfShort(parts);
}

std::string ValueText(const study::CheckedProblem& problem, const study::Result& result,
                      const study::Point& point) {
  const bool is_reading = point.is_measured || problem.IsKnown(problem.objective_name());
  // Near a target, the last digits are what matters.
  const std::string& name = problem.objective_name();
  return (is_reading ? "" : "about ") + (search::TraitsOf(problem.goal).objectives[0].target
                                             ? OutputText(problem, result, point, name)
                                             : BriefOutput(result, point, name));
}

std::string OfNoAnswer(const study::Result& result) {
  if (result.evaluations > 0) return "There is no answer yet, because not every output has been measured.";
  if (result.failed == 0) return "There is no answer yet, because the study has no results.";
  return result.failed == 1 ? "There is no answer yet, because the only evaluation failed."
                            : fmt::format("There is no answer yet, because all {} evaluations failed.",
                                          Grouped(result.failed));
}

std::string OfLevels(const study::CheckedProblem& problem, const study::Result& result) {
  const std::string choice = SettingsOf(problem, *result.best, search::Level::kLeader);
  const std::string reply = SettingsOf(problem, *result.best, search::Level::kFollower);
  const std::string value =
      fmt::format("{} is {}", problem.objective_name(), ValueText(problem, result, *result.best));
  if (choice.empty() || reply.empty())
    return fmt::format("At the leader's best choice, with the follower's reply to it, {}.", value);
  return fmt::format("The leader's best choice is {}: the follower is expected to reply with {}, and {}.",
                     choice, reply, value);
}

std::string OfPoint(const Subject& subject) {
  const study::CheckedProblem& problem = subject.problem;
  if (!subject.result.best) return "No feasible point is known yet.";
  if (subject.traits.has_levels) return OfLevels(problem, subject.result);
  const study::Point& best = *subject.result.best;
  if (best.desirability == 0.0) return "No point is desirable at all yet.";
  const search::Objective& objective = subject.traits.objectives[0];
  const std::string feasible = problem.has_limits() ? "feasible " : "";
  const std::string found =
      best.desirability ? fmt::format("The highest {}desirability so far is {}", feasible,
                                      tables::ShortNumber(*best.desirability, 3))
      : objective.target
          ? fmt::format("The {}{} closest to {} so far is {}", feasible, problem.objective_name(),
                        *objective.target, ValueText(problem, subject.result, best))
          : fmt::format("The {} {}{} so far is {}", objective.minimize ? "lowest" : "highest", feasible,
                        problem.objective_name(), ValueText(problem, subject.result, best));
  const std::string settings = SettingsOf(problem, best);
  return fmt::format("{}, {} with {}.", found,
                     best.trial != 0 ? fmt::format("in trial {},", best.trial) : "as predicted",
                     settings.empty() ? "the settings below" : settings);
}

std::string OfFront(const Subject& subject) {
  const std::vector<study::Point>& front = subject.result.front;
  if (front.empty()) return "No point is both feasible and acceptable yet.";
  std::vector<std::string> spans;
  for (const search::Objective& objective : subject.traits.objectives) {
    const std::string& name = subject.quantities[objective.output];
    const auto [least, most] = std::ranges::minmax_element(
        front, {}, [&](const study::Point& p) { return p.outputs.at(name).number(); });
    const std::string from = BriefOutput(subject.result, *least, name);
    const std::string to = BriefOutput(subject.result, *most, name);
    spans.push_back(from == to ? fmt::format("{} {}", name, from)
                               : fmt::format("{} from {} to {}", name, from, to));
  }
  const std::string extent = IfShort(spans).empty() ? "" : ", with " + Listed(spans);
  if (front.size() == 1)
    return fmt::format("Trial {} beats all the others so far{}.", front[0].trial, extent);
  return fmt::format("{} trials offer the best trade-offs so far{}.", Grouped(std::ssize(front)), extent);
}

std::string OfRegion(const Subject& subject) {
  const study::Result& result = subject.result;
  if (result.set.empty() && result.ranges.empty())
    return "No point is expected to meet all the limits so far.";
  if (result.ranges.empty())
    return fmt::format("The limits are expected to hold for {} of the {}, but no ranges can be promised yet.",
                       Percent(result.share.value()), subject.problem.candidates ? "candidates" : "space");
  const Rows rows = TabulateAnswer(subject.problem, result, 1).rows;
  std::vector<std::string> parts;
  for (auto row = rows.begin() + 1; row != rows.end(); ++row) parts.push_back((*row)[0] + ' ' + (*row)[1]);
  return fmt::format("With {}% confidence, all the limits hold {}.",
                     tables::ShortNumber(100 * subject.problem.goal.confidence),
                     IfShort(parts).empty() ? "within the ranges below" : "for " + Listed(parts));
}

std::string OfSet(const Subject& subject) {
  const study::CheckedProblem& problem = subject.problem;
  const Index size = std::ssize(subject.result.set);
  if (size == 0) return "The set is empty so far.";
  if (subject.traits.threshold) {
    const Index all = subject.space.WithCandidates(problem.options.grid_points).candidates().rows();
    return fmt::format("The model expects {} to be {} {}{} {}.", problem.objective_name(),
                       problem.goal.minimize ? "below" : "above", *subject.traits.threshold,
                       problem.has_limits() ? ", with the constraints met," : "",
                       problem.candidates
                           ? fmt::format("for {} of the {} candidates", Grouped(size), Grouped(all))
                           : fmt::format("in {} of the space", Percent(double(size) / double(all))));
  }
  const std::string members = Quantified(size, problem.candidates ? "candidate" : "point");
  if (subject.traits.objectives.empty())
    return fmt::format("The algorithm is expected to pick the {} below.", members);
  const auto [least, most] = std::ranges::minmax_element(
      subject.result.set, {},
      [&](const study::Point& member) { return EstimateOf(member, problem.objective_name()).mean; });
  const std::string from = BriefOutput(subject.result, *least, problem.objective_name());
  const std::string to = BriefOutput(subject.result, *most, problem.objective_name());
  return fmt::format("The model picks the {} below, whose {} it puts at {}.", members,
                     problem.objective_name(), from == to ? from : fmt::format("{} to {}", from, to));
}

}  // namespace

std::string Headline(const Subject& subject) {
  if (!subject.result.has_every_output) return OfNoAnswer(subject.result);
  switch (subject.traits.answer) {
    case search::GoalTraits::Answer::kPoint:
      return OfPoint(subject);
    case search::GoalTraits::Answer::kFront:
      return OfFront(subject);
    case search::GoalTraits::Answer::kSet:
      break;
  }
  return subject.traits.has_ranges ? OfRegion(subject) : OfSet(subject);
}

std::string GoHeadline(const study::CheckedProblem& problem, const study::Result& result) {
  if (result.best) return OfLevels(problem, result);
  return result.nearest ? "No feasible point is known yet." : "There is no answer yet.";
}

}  // namespace sonde::views
