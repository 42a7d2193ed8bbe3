#include "report/goal_data.h"

#include <algorithm>
#include <optional>
#include <string>
#include <vector>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "formatting.h"

namespace sonde::views {
namespace {

// One line for each end of each limit, and for each threshold, target and worst acceptable value.
OrderedJson LinesJson(const Subject& subject) {
  OrderedJson lines = OrderedJson::array();
  const auto add = [&](const char* kind, Index quantity, std::optional<double> value, const char* relation) {
    if (!value) return;
    lines.push_back({{"kind", kind},
                     {"column", subject.ColumnOf(quantity)},
                     {"value", tables::JsonNumber(*value)},
                     {"relation", relation}});
  };
  add("threshold", 0, subject.traits.threshold, "=");
  for (const auto& [output, lower, upper, level] : search::MergedByOutput(subject.problem.goal.constraints)) {
    add("limit", output, lower, "≥");
    add("limit", output, upper, "≤");
  }
  for (const auto& [name, lower, upper, level] : subject.problem.known_limits) {
    const Index quantity = std::ranges::find(subject.quantities, name) - subject.quantities.begin();
    add("rule", quantity, lower, "≥");
    add("rule", quantity, upper, "≤");
  }
  for (const search::Objective& objective : subject.traits.objectives) {
    add("target", objective.output, objective.target, "=");
    if (!objective.target) add("worst", objective.output, objective.worst, objective.minimize ? "≤" : "≥");
  }
  return lines;
}

// The values that put each member on the front, which under noise are the model's.
OrderedJson FrontJson(const Subject& subject) {
  constexpr Index kMostValues = 20'000;
  const std::vector<study::Point>& front = subject.result.front;
  const std::vector<Index> kept = EvenSample(std::ssize(front), kMostValues / subject.answer.outputs.cols());
  OrderedJson json = {{"count", front.size()},
                      {"measured", std::ranges::all_of(front, &study::Point::is_measured)}};
  for (const Index i : kept) json["ids"].push_back(front[i].trial);
  for (Index output = 0; output < subject.answer.outputs.cols(); ++output)
    json["values"][std::to_string(subject.ColumnOf(output))] =
        RoundedJson(subject.answer.outputs(kept, output), 6);
  return json;
}

// The first column that a candidate carries, which is usually its name, or else the values of its variables.
std::string NameOfMember(const Subject& subject, const study::Point& member) {
  constexpr std::size_t kMostVariables = 4;
  std::vector<std::string> names = subject.problem.CarriedNames();
  names.resize(std::min<std::size_t>(names.size(), 1));
  if (names.empty() && subject.problem.dimensions.size() <= kMostVariables)
    names = subject.problem.VariableNames();
  std::vector<std::string> values;
  for (const std::string& name : names) {
    if (member.variables.contains(name)) values.push_back(Short(member.variables.at(name)));
  }
  return fmt::format("{}", fmt::join(values, ", "));
}

OrderedJson MembersJson(const Subject& subject) {
  constexpr Index kMostMembers = 50;
  OrderedJson json = {{"count", subject.result.set.size()}};
  for (Index i = 0; i < std::min(std::ssize(subject.result.set), kMostMembers); ++i) {
    const study::Point& member = subject.result.set[i];
    const auto [mean, deviation, lower, upper] = EstimateOf(member, subject.quantities[0]);
    json["first"].push_back({{"name", TextJson(NameOfMember(subject, member))},
                             {"estimate", RoundedJson(Eigen::Vector3d(mean, lower, upper))},
                             {"probability", RoundTo(member.probability.value(), 0.01)}});
  }
  return json;
}

OrderedJson RangesOfRegionJson(const Subject& subject) {
  OrderedJson json = OrderedJson::object();
  for (Index j = 0; j < subject.space.dimension(); ++j) {
    const auto range = subject.result.ranges.find(subject.variable(j).name);
    if (range == subject.result.ranges.end()) continue;
    OrderedJson& values = json[std::to_string(j)];
    for (const study::Value& label : range->second.values) values.push_back(TextJson(ToText(label)));
    if (values.empty()) values = ExactJson({range->second.min, range->second.max});
  }
  return json;
}

}  // namespace

OrderedJson GoalJson(const Subject& subject) {
  OrderedJson json = {{"lines", LinesJson(subject)},
                      {"lead", subject.ColumnOf(subject.desirability.value_or(0))},
                      {"hasArea", subject.has_area()}};
  if (!subject.result.front.empty()) json["front"] = FrontJson(subject);
  if (!subject.result.set.empty() && !subject.has_area()) json["members"] = MembersJson(subject);
  if (subject.traits.has_ranges) json["ranges"] = RangesOfRegionJson(subject);
  return json;
}

}  // namespace sonde::views
