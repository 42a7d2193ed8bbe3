#include <algorithm>

#include <fmt/format.h>

#include "problem_parts.h"
#include "sonde/study/internal/limits.h"
#include "sonde/study/internal/text.h"

namespace sonde::study {
namespace {

using search::Goal;

Goal ParseLevelSet(const JsonNode& node) {
  node.AllowKeys({"type", "output", "above", "below"});
  const std::optional<JsonNode> above = node.Find("above");
  const std::optional<JsonNode> below = node.Find("below");
  if (above.has_value() == below.has_value()) {
    node.Refuse("a level set needs one threshold, as 'above' or as 'below'");
  }
  return {.kind = Goal::Kind::kLevelSet,
          .minimize = below.has_value(),
          .threshold = (above ? above : below)->Number()};
}

Goal ParseSelection(const JsonNode& node, Goal::Kind kind) {
  node.AllowKeys({"type", "output", "k", "lowest"});
  const std::optional<JsonNode> lowest = node.Find("lowest");
  return {
      .kind = kind, .minimize = lowest && lowest->Boolean(), .k = node.Get("k").Integer(1, kMostCandidates)};
}

Goal ParseGoalType(const JsonNode& node) {
  if (!node.is_object()) node.RefuseAsNot(R"(an object such as {"type": "maximize", "output": "y"})");
  if (!node.Find("type"))
    node.AllowKeys({"type", "output", "above", "below", "k", "lowest", "leader", "follower"});
  const JsonNode type = node.Get("type");
  const std::string& name = type.Text();
  if (name == "bilevel") return {.kind = Goal::Kind::kBilevel};
  if (name == "level-set") return ParseLevelSet(node);
  if (name == "top-k") return ParseSelection(node, Goal::Kind::kTopK);
  if (name == "diverse-set") return ParseSelection(node, Goal::Kind::kDiverseSet);
  if (name != "minimise" && name != "maximise") {
    type.Choice("goal", {"minimize", "maximize", "level-set", "top-k", "diverse-set", "bilevel"});
  }
  node.AllowKeys({"type", "output"});
  return {.kind = Goal::Kind::kOptimum, .minimize = name.starts_with("min")};
}

// The position of the output that the node names, which may be a new one.
Index ParseOutput(const JsonNode& node, Problem& problem) {
  std::vector<std::string>& outputs = problem.outputs;
  const std::size_t most = problem.uses_go() ? kMostForGo : kMostOutputs;
  const std::string name = ParseName(node);
  const Index position = std::ranges::find(outputs, name) - outputs.begin();
  if (position == std::ssize(outputs)) outputs.push_back(name);
  if (outputs.size() > most) node.Refuse(fmt::format("beyond the limit of {} outputs", most));
  return position;
}

// One level's {"minimize": "F"}: its output, and whether it minimises.
std::pair<Index, bool> ParseObjective(const JsonNode& node, Problem& problem) {
  constexpr std::string_view kExpected = R"(either {"minimize": "output"} or {"maximize": "output"})";
  if (!node.is_object()) node.RefuseAsNot(kExpected);
  node.AllowKeys({"minimize", "maximize", "minimise", "maximise"});
  std::vector<std::string> keys = node.Keys();
  std::erase_if(keys, [&](const std::string& key) { return !node.Find(key); });
  if (keys.size() != 1) node.RefuseAsNot(kExpected);
  return {ParseOutput(node.Get(keys[0]), problem), keys[0].starts_with("min")};
}

search::Constraint ParseConstraint(const JsonNode& node, Problem& problem) {
  node.AllowKeys({"output", "min", "max", kLevelKey});
  search::Constraint constraint{.output = ParseOutput(node.Get("output"), problem),
                                .level = ParseLevel(node, problem)};
  const std::string& name = problem.outputs[constraint.output];
  if (const auto lower = node.Find("min")) constraint.lower = lower->Number();
  if (const auto upper = node.Find("max")) constraint.upper = upper->Number();
  if (!constraint.lower && !constraint.upper) node.Refuse("a constraint needs a 'min', a 'max' or both");
  if (constraint.lower && constraint.upper && *constraint.lower > *constraint.upper) {
    node.Refuse(
        fmt::format("{} has min {} above max {}", Quoted(name), *constraint.lower, *constraint.upper));
  }
  return constraint;
}

}  // namespace

std::vector<std::string> Problem::EqualityRemarks() const {
  std::vector<std::string> texts;
  for (const auto& [output, lower, upper, level] : goal.constraints) {
    if (!lower || lower != upper) continue;
    texts.push_back(fmt::format(
        "the constraint on {} has min and max both {}, which only an exact hit meets; give it a band "
        "as wide as you can accept, or minimise the distance from that target",
        Quoted(outputs[output]), *lower));
  }
  return texts;
}

void ParseGoal(const JsonNode& root, Problem& problem) {
  const JsonNode goal = root.Get("goal");
  problem.goal = ParseGoalType(goal);
  if (problem.is_bilevel()) {
    goal.AllowKeys({"type", "leader", "follower"});
    problem.goal.minimize = ParseObjective(goal.Get("leader"), problem).second;
    std::tie(problem.goal.follower_output, problem.goal.follower_minimizes) =
        ParseObjective(goal.Get("follower"), problem);
  } else {
    ParseOutput(goal.Get("output"), problem);
  }
  const std::optional<JsonNode> constraints = root.Find("constraints");
  if (!constraints) return;
  for (const JsonNode& node : constraints->Elements()) {
    problem.goal.constraints.push_back(ParseConstraint(node, problem));
  }
}

}  // namespace sonde::study
