#include <algorithm>
#include <cmath>
#include <limits>
#include <map>
#include <set>

#include <fmt/format.h>

#include "problem/parts.h"
#include "sonde/core/errors.h"
#include "sonde/study/internal/limits.h"
#include "sonde/tables/internal/text.h"

namespace sonde::study {

using tables::JsonNode;
using tables::Printable;
using tables::Quoted;
using tables::Table;
using tables::Trim;

namespace {

using search::Variable;

bool IsSet(const JsonNode& node, const std::string& key) {
  const std::optional<JsonNode> flag = node.Find(key);
  return flag && flag->Boolean();
}

void RefuseTogether(const JsonNode& node, std::string_view key, const std::vector<std::string>& others) {
  for (const std::string& other : others) {
    const std::optional<JsonNode> found = node.Find(other);
    if (found && (!found->is_boolean() || found->Boolean())) {
      found->Refuse(fmt::format("this does not go together with {}", key));
    }
  }
}

Dimension ParseChoices(const JsonNode& node, const std::string& name, Reals& reals) {
  RefuseTogether(node, "'values'", {"min", "max", "integer", "sequence", "step"});
  const std::vector<JsonNode> choices = node.Get("values").Elements();
  if (choices.empty()) node.Get("values").RefuseAsNot("at least one value");
  const bool are_numbers = std::ranges::all_of(choices, &JsonNode::is_number) && !node.Find("descriptors");
  std::vector<double> numbers;
  std::vector<std::string> labels;
  std::set<std::string> seen;
  std::map<std::string, Value> typed_labels;
  for (const JsonNode& choice : choices) {
    const Value value = ParseValue(choice);
    const std::string& label = labels.emplace_back(ToText(value));
    if (value.is_number()) numbers.push_back(value.number());
    if (choice.is_real()) reals.values.emplace(name, value.number());
    if (!value.is_text()) typed_labels.emplace(label, value);
    if (label.empty() || Trim(label) != label || Printable(label) != label) {
      choice.RefuseAsNot("printable text with no space at either end");
    }
    if (!seen.insert(label).second)
      choice.Refuse(
          fmt::format("{} is listed twice{}", Quoted(label),
                      value.is_number() ? "; equal numbers are one choice, however they are written" : ""));
    if (are_numbers && IsSet(node, "log") && numbers.back() <= 0) {
      choice.RefuseAsNot("a number above 0, as the scale is logarithmic");
    }
  }
  if (are_numbers) return Dimension(Variable::Ordered(name, numbers, IsSet(node, "log")));
  RefuseTogether(node, "values that are text", {"log"});
  Dimension dimension(Variable::Categorical(name, labels));
  dimension.typed_labels = std::move(typed_labels);
  return dimension;
}

Variable WithStep(const Variable& variable, const JsonNode& step) {
  if (std::isinf(variable.lower) || std::isinf(variable.upper)) step.Refuse("this needs a 'min' and a 'max'");
  const double size = step.Number();
  if (!(size > 0)) step.RefuseAsNot("a number above 0");
  if (variable.kind == Variable::Kind::kInteger && size != std::floor(size))
    step.RefuseAsNot(fmt::format("a whole number, as {} is an integer", Quoted(variable.name)));
  Variable stepped = Variable::Stepped(variable.name, variable.lower, variable.upper, size, variable.log);
  if (stepped.lower == stepped.upper && variable.lower < variable.upper)
    step.Refuse(fmt::format("a step of {} is wider than the range from {} to {}", size, variable.lower,
                            variable.upper));
  return stepped;
}

// With candidates, a missing bound stays infinite until they have been read.
Variable ParseRange(const JsonNode& node, const std::string& name, bool has_candidates) {
  constexpr double kInfinity = std::numeric_limits<double>::infinity();
  const std::optional<JsonNode> min = node.Find("min");
  const std::optional<JsonNode> max = node.Find("max");
  if (!has_candidates && (!min || !max)) {
    node.Refuse(fmt::format("{} needs 'min' and 'max', or 'values'", Quoted(name)));
  }
  const Variable variable{.name = name,
                          .kind = IsSet(node, "integer") ? Variable::Kind::kInteger : Variable::Kind::kReal,
                          .lower = min ? min->Number() : -kInfinity,
                          .upper = max ? max->Number() : kInfinity,
                          .log = IsSet(node, "log")};
  if (variable.lower > variable.upper) {
    node.Refuse(fmt::format("{} has min {} above max {}", Quoted(name), variable.lower, variable.upper));
  }
  if (variable.log && min && variable.lower <= 0) {
    min->RefuseAsNot(fmt::format("a number above 0, as {} is on a logarithmic scale", Quoted(name)));
  }
  for (const std::optional<JsonNode>& bound : {min, max}) {
    if (bound && variable.kind == Variable::Kind::kInteger &&
        bound->Number() != std::floor(bound->Number())) {
      bound->RefuseAsNot(fmt::format("a whole number, as {} is an integer", Quoted(name)));
    }
  }
  const std::optional<JsonNode> step = node.Find("step");
  return step ? WithStep(variable, *step) : variable;
}

std::string DeclaredName(const JsonNode& node) {
  if (node.is_text()) return ParseName(node);
  node.AllowKeys({"name", "min", "max", "log", "integer", "values", "sequence", kLevelKey, "description",
                  "step", "when", "descriptors", "per_batch"});
  return ParseName(node.Get("name"));
}

Dimension ParseVariable(const JsonNode& node, const std::string& name, const std::optional<Table>& table,
                        Reals& reals) {
  const auto declares = [&](const char* key) { return node.is_object() && node.Find(key); };
  if (declares("values")) return ParseChoices(node, name, reals);
  if (declares("descriptors")) {
    RefuseTogether(node, "'descriptors'", {"min", "max", "integer", "log", "sequence", "step"});
    return Dimension({.name = name, .kind = Variable::Kind::kCategorical}, /*is_open=*/true);
  }
  if (declares("sequence") && IsSet(node, "sequence")) {
    if (!table) node.Refuse(fmt::format("the sequence {} needs a table of 'candidates'", Quoted(name)));
    RefuseTogether(node, "'sequence'", {"min", "max", "integer", "log", "step"});
    return Dimension({.name = name, .kind = Variable::Kind::kSequence}, /*is_open=*/true);
  }
  if (!table && node.is_text()) node.RefuseAsNot(R"(an object such as {"name": "x", "min": 0, "max": 1})");
  if (!table || declares("min") || declares("max") || declares("log") || declares("integer") ||
      declares("step")) {
    if (!IsSet(node, "integer")) reals.variables.insert(name);
    return Dimension(ParseRange(node, name, table.has_value()));
  }
  Dimension inferred = InferDimension(*table, table->Require(name));
  if (!declares("sequence") || !inferred.variable().has_labels()) return inferred;
  return Dimension({.name = name, .kind = Variable::Kind::kCategorical}, /*is_open=*/true);
}

// Refuses a variable that has the name of an output. If only a constraint names that output, the error points
// there.
void CheckIsNoOutput(const std::string& name, const JsonNode& variable, const JsonNode& root,
                     const CheckedProblem& problem) {
  const search::Goal& goal = problem.goal;
  const Index output = std::ranges::find(problem.outputs, name) - problem.outputs.begin();
  if (output == std::ssize(problem.outputs) && !problem.IsKnown(name)) return;
  const std::optional<JsonNode> constraints = root.Find("constraints");
  const bool may_be_constraint = constraints && !problem.IsKnown(name) && !search::ObjectiveOn(goal, output);
  for (const JsonNode& constraint : may_be_constraint ? constraints->Elements() : std::vector<JsonNode>()) {
    if (constraint.Get("output").Text() != name) continue;
    constraint.Refuse(
        fmt::format("{} is a variable, and a constraint bounds an output; to limit a variable, set its "
                    "'min' and 'max', or its 'values', in 'variables'",
                    Quoted(name)));
  }
  variable.Refuse(fmt::format("{} names both a variable and an output", Quoted(name)));
}

std::vector<std::string> DeclaredNames(const std::vector<JsonNode>& nodes, const JsonNode& root,
                                       const CheckedProblem& problem) {
  std::vector<std::string> names;
  const std::size_t most = problem.method_traits().runs_own_loop ? kMostForGo : kMostVariables;
  for (const JsonNode& node : nodes) {
    if (names.size() == most) {
      node.Refuse(fmt::format("{} variables are beyond the limit of {}", nodes.size(), most));
    }
    std::string name = DeclaredName(node);
    if (std::ranges::count(names, name) > 0) node.Refuse(fmt::format("{} is declared twice", Quoted(name)));
    CheckIsNoOutput(name, node, root, problem);
    names.push_back(std::move(name));
  }
  return names;
}

// Without "values" and without candidates, the table also gives the variable its labels.
void AttachDescriptors(const JsonNode& path, const TableSource& tables, Dimension& dimension,
                       CheckedProblem& problem) {
  if (!path.is_text()) path.RefuseAsNot(R"(the path of a table, such as "ligands.csv")");
  Table table = tables(path.Text(), {});
  table.AllowOwnScale();
  dimension.descriptors = ReadDescriptors(table, dimension.name(), dimension.variable().labels, problem);
  KeepRemarks(table, problem);
  if (!dimension.is_open()) return;
  std::vector<std::string> labels(dimension.descriptors->rows.size());
  for (const auto& [label, row] : dimension.descriptors->rows) labels[row] = label;
  for (const std::string& label : labels) dimension.Coordinate(label);
  dimension.Close(0, 0);
}

}  // namespace

Value ParseValue(const JsonNode& node) {
  if (node.is_number()) return node.Number();
  if (node.is_boolean()) return node.Boolean();
  if (node.is_null()) return nullptr;
  if (!node.is_text()) node.RefuseAsNot("text in quotes, a number, true, false or null");
  return node.Text();
}

void ParseSpace(const JsonNode& root, const TableSource& tables, CheckedProblem& problem) {
  const std::optional<JsonNode> variables = root.Find("variables");
  const std::optional<JsonNode> candidates = root.Find("candidates");
  if (!variables && !candidates) root.Refuse("the key 'variables' is missing, and so is 'candidates'");
  if (!variables && problem.has_levels())
    root.Refuse("a bilevel problem needs 'variables', each with its 'level'");
  const std::vector<JsonNode> nodes = variables ? variables->Elements() : std::vector<JsonNode>();
  if (variables && nodes.empty()) variables->RefuseAsNot("at least one variable");
  const std::vector<std::string> names = DeclaredNames(nodes, root, problem);

  std::vector<std::string> outputs = problem.measured;
  for (const KnownOutput& known : problem.known_outputs) outputs.push_back(known.name);
  std::optional<Table> table;
  if (candidates) {
    if (!candidates->is_text()) candidates->RefuseAsNot(R"(the path of a table, such as "library.csv")");
    std::vector<tables::ExpectedColumn> expected;
    for (std::size_t i = 0; i < nodes.size(); ++i) expected.push_back(ExpectedColumnOf(nodes[i], names[i]));
    for (const std::string& name : outputs)
      expected.push_back({.name = name, .marks_sheet = problem.IsKnown(name)});
    table = tables(candidates->Text(), std::move(expected));
    table->AllowOwnScale();
    if (table->rows() == 0) throw InputError(table->name() + " has a header but no candidates");
    if (table->rows() > kMostCandidates) {
      throw InputError(fmt::format("{}: {} candidates are beyond the limit of {}", table->name(),
                                   table->rows(), kMostCandidates));
    }
  }
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    problem.dimensions.push_back(ParseVariable(nodes[i], names[i], table, problem.reals));
  }
  if (!variables) problem.dimensions = InferDimensions(*table, outputs);
  ParseConditions(nodes, table.has_value(), problem);
  if (table) AdoptCandidates(*std::move(table), problem);
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    Dimension& dimension = problem.dimensions[i];
    dimension.set_level(ParseLevel(nodes[i], problem));
    if (!nodes[i].is_object()) continue;
    dimension.set_per_batch(IsSet(nodes[i], "per_batch"));
    if (const auto path = nodes[i].Find("descriptors")) AttachDescriptors(*path, tables, dimension, problem);
  }
  CheckConditionValues(nodes, problem);
  if (!problem.candidates) return;
  std::string list = fmt::format(
      "the columns of {} are read as follows{}:", problem.candidates->table.name(),
      variables ? "" : fmt::format("; name 'variables' in {} to choose otherwise", problem.file_name));
  for (const auto& [name, use] : problem.DescribeCandidateColumns())
    list += fmt::format("\n  {}: {}", name, use);
  problem.remarks.push_back(list);
}

}  // namespace sonde::study
