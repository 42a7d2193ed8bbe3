// A result for programs, as JSON and CSV, with every digit.

#include <sstream>

#include <nlohmann/json.hpp>

#include "formatting.h"
#include "go_result.h"
#include "sentences.h"
#include "sheets.h"
#include "sonde/study/internal/access.h"
#include "sonde/study/internal/values.h"
#include "sonde/tables/internal/text.h"
#include "sonde/views/views.h"

namespace sonde::views {

using tables::FormatNumber;

namespace {

using study::CheckedProblem;
using study::Point;
using study::Result;
using tables::JsonNumber;
using tables::OrderedJson;

OrderedJson NumberOrNull(std::optional<double> number) { return number ? JsonNumber(*number) : nullptr; }

OrderedJson OutputsJson(const CheckedProblem& problem, const study::Values& outputs) {
  return JsonOf(outputs, WithKeysOf(problem.outputs, outputs));
}

OrderedJson EstimateJson(const study::Estimate& estimate) {
  return {{"mean", JsonNumber(estimate.mean)},
          {"sd", JsonNumber(estimate.deviation)},
          {"lower", JsonNumber(estimate.lower)},
          {"upper", JsonNumber(estimate.upper)}};
}

OrderedJson TrialPointJson(const CheckedProblem& problem, const std::optional<Point>& point) {
  if (!point) return nullptr;
  OrderedJson json = {{"trial", point->trial},
                      {"variables", JsonOf(point->variables, problem.InputNames(), problem.reals)},
                      {"outputs", OutputsJson(problem, point->outputs)}};
  if (point->desirability) json["desirability"] = JsonNumber(*point->desirability);
  return json;
}

void AddModelJson(const CheckedProblem& problem, const Point& point, OrderedJson& json) {
  for (const std::string& name : problem.outputs) {
    if (point.model.contains(name)) json["model"][name] = EstimateJson(point.model.at(name));
  }
}

OrderedJson RangesJson(const CheckedProblem& problem, const Result& result) {
  OrderedJson json;
  for (const std::string& name : problem.VariableNames()) {
    if (!result.ranges.contains(name)) continue;
    const auto& [min, max, values] = result.ranges.at(name);
    for (const study::Value& value : values.empty() ? std::vector<study::Value>{min, max} : values)
      json[name].push_back(JsonOf({{name, value}}, {name}, problem.reals).at(name));
  }
  return json;
}

OrderedJson SetJson(const CheckedProblem& problem, const std::vector<Point>& members) {
  const std::vector<std::string> inputs = problem.InputNames();
  OrderedJson list = OrderedJson::array();
  for (const Point& member : members) {
    OrderedJson& json =
        list.emplace_back(OrderedJson{{"variables", JsonOf(member.variables, inputs, problem.reals)}});
    if (!member.probability) continue;
    json.update(EstimateJson(member.model.at(problem.objective_name())));
    json["probability"] = JsonNumber(*member.probability);
    if (AllOutputs(problem).size() > 1) json["outputs"] = OutputsJson(problem, member.outputs);
    if (problem.outputs.size() > 1) AddModelJson(problem, member, json);
  }
  return list;
}

OrderedJson BestJson(const CheckedProblem& problem, const std::optional<Point>& best) {
  if (!best) return nullptr;
  OrderedJson json = {{"variables", JsonOf(best->variables, problem.InputNames(), problem.reals)},
                      {"outputs", OutputsJson(problem, best->outputs)},
                      {"measured", best->is_measured}};
  if (best->desirability) json["desirability"] = JsonNumber(*best->desirability);
  for (const search::Level level : search::kLevels) {
    if (!problem.has_levels()) break;
    std::vector<std::string> names;
    for (const study::Dimension& dimension : problem.dimensions) {
      if (dimension.variable().level == level) names.push_back(dimension.name());
    }
    json[study::LevelName(level)] = JsonOf(best->variables, names, problem.reals);
  }
  if (best->trial != 0) json["trial"] = best->trial;
  for (const study::Reading& reading : best->readings)
    json["readings"].push_back(
        {{"trial", reading.trial}, {"outputs", OutputsJson(problem, reading.outputs)}});
  AddModelJson(problem, *best, json);
  return json;
}

void AddAnswer(const CheckedProblem& problem, const Result& result, OrderedJson& json) {
  const search::GoalTraits traits = search::TraitsOf(problem.goal);
  json["suspects"] = result.suspects;
  switch (traits.answer) {
    case search::GoalTraits::Answer::kPoint:
      json["best"] = BestJson(problem, result.best);
      break;
    case search::GoalTraits::Answer::kSet:
      json["expected_accuracy"] = NumberOrNull(result.expected_accuracy);
      if (traits.has_ranges) {
        json["share"] = NumberOrNull(result.share);
        json["confidence"] = JsonNumber(problem.goal.confidence);
        json["ranges"] = RangesJson(problem, result);
      }
      json["set"] = SetJson(problem, result.set);
      json["left_out"] = SetJson(problem, result.left_out);
      break;
    case search::GoalTraits::Answer::kFront:
      json["hypervolume"] = NumberOrNull(result.hypervolume);
      json["reference"] = nullptr;
      for (const std::string& name : problem.outputs) {
        if (result.reference.contains(name)) json["reference"][name] = JsonNumber(result.reference.at(name));
      }
      json["front"] = OrderedJson::array();
      for (const Point& member : result.front) json["front"].push_back(BestJson(problem, member));
      break;
  }
  if (traits.ranks_observations) {
    json["expected_gain"] = NumberOrNull(result.expected_gain);
    json["best_reading"] = TrialPointJson(problem, result.best_reading);
  }
  if (result.nearest) json["nearest"] = TrialPointJson(problem, result.nearest);
}

void AddGoAnswer(const CheckedProblem& problem, const Result& result, OrderedJson& json) {
  json["converged"] = result.go->has_converged;
  json["feasible"] = result.best.has_value();
  json["best"] = BestJson(problem, result.best);
  if (result.nearest) {
    json["nearest"] = TrialPointJson(problem, result.nearest);
    json["nearest"]["broken"] = Breaches(problem, *result.nearest);
  }
  json["groups"] = OrderedJson::array();
  for (const auto& [leader, follower] : result.go->groups)
    json["groups"].push_back({{"leader", leader}, {"follower", follower}});
}

tables::Sheet SheetOfPoints(const CheckedProblem& problem, const std::vector<Point>& points) {
  const std::vector<std::string> inputs = problem.InputNames();
  const std::vector<std::string> outputs = AllOutputs(problem);
  const bool is_front = search::TraitsOf(problem.goal).answer == search::GoalTraits::Answer::kFront;
  std::vector<std::string> header = Joined(inputs, outputs);
  if (is_front) header.emplace_back("trial");
  if (problem.goal.kind == search::Goal::Kind::kDesirability)
    header.push_back(Unclaimed(problem, "desirability"));
  tables::Sheet sheet = {header};
  for (const Point& point : points) {
    std::vector<tables::Cell>& row = sheet.rows.emplace_back();
    AppendCells(point.variables, inputs, row);
    AppendCells(point.outputs, outputs, row);
    if (is_front) row.emplace_back(double(point.trial));
    if (point.desirability) row.emplace_back(*point.desirability);
  }
  return sheet;
}

tables::Sheet SheetOfSet(const CheckedProblem& problem, const std::vector<Point>& members) {
  const std::vector<std::string> inputs = problem.InputNames();
  std::vector<std::string> header = inputs;
  for (const std::string& output : problem.outputs)
    header.insert(header.end(), {Unclaimed(problem, output + "_mean"), Unclaimed(problem, output + "_sd")});
  tables::Sheet sheet = {Joined(header, {Unclaimed(problem, "probability")})};
  for (const Point& member : members) {
    std::vector<tables::Cell>& row = sheet.rows.emplace_back();
    AppendCells(member.variables, inputs, row);
    for (const std::string& output : problem.outputs) {
      const study::Estimate estimate = EstimateOf(member, output);
      row.insert(row.end(), {estimate.mean, estimate.deviation});
    }
    row.emplace_back(member.probability.value());
  }
  return sheet;
}

tables::Sheet SheetOfAnswer(const CheckedProblem& problem, const Result& result) {
  switch (search::TraitsOf(problem.goal).answer) {
    case search::GoalTraits::Answer::kPoint:
      return SheetOfPoints(problem, result.best ? std::vector{*result.best} : std::vector<Point>());
    case search::GoalTraits::Answer::kFront:
      return SheetOfPoints(problem, result.front);
    case search::GoalTraits::Answer::kSet:
      break;
  }
  return SheetOfSet(problem, result.set);
}

// A row for each numeric variable, and for each label that is allowed.
tables::Sheet SheetOfRanges(const CheckedProblem& problem, const Result& result) {
  tables::Sheet sheet = {{"variable", "min", "max", "value"}};
  for (const std::string& name : problem.VariableNames()) {
    const auto range = result.ranges.find(name);
    if (range == result.ranges.end()) continue;
    if (range->second.values.empty()) sheet.rows.push_back({name, range->second.min, range->second.max, {}});
    for (const study::Value& value : range->second.values)
      AppendCells({{name, value}}, {name}, sheet.rows.emplace_back(std::vector<tables::Cell>{name, {}, {}}));
  }
  return sheet;
}

// A workbook is handed on, so it also says in words what its numbers are.
std::string WorkbookOfResult(const study::Study& study, const Result& result) {
  const CheckedProblem& problem = study::StudyAccess::ProblemOf(study);
  const tables::Sheet answer = SheetOfAnswer(problem, result);
  const tables::Sheet ranges = SheetOfRanges(problem, result);
  tables::Sheet about = {{"about this result"}};
  std::istringstream lines(result.go ? DescribeGoAnswer(problem, result) : DescribeAnswer(problem, result));
  // In the text, a colon leads to the table.
  for (std::string line; std::getline(lines, line);) {
    if (line.ends_with(':')) line.back() = '.';
    about.rows.push_back({line});
  }
  if (!result.go) about.rows.push_back({DescribeEffort(result)});
  for (const std::string& remark : result.remarks) about.rows.push_back({remark});
  if (ranges.rows.empty()) return tables::WorkbookBytes({{"result", answer}, {"about", about}});
  return tables::WorkbookBytes({{"ranges", ranges}, {"result", answer}, {"about", about}});
}

}  // namespace

std::string ResultJson(const study::Study& study, const Result& result, const std::string& stop_reason) {
  const CheckedProblem& problem = study::StudyAccess::ProblemOf(study);
  OrderedJson json = {
      {"evaluations", result.evaluations}, {"failed", result.failed}, {"pending", result.pending}};
  if (result.go) {
    json["leader_evaluations"] = result.go->leader_evaluations;
    json["follower_evaluations"] = result.go->follower_evaluations;
  }
  json["method"] = result.method;
  json["seed"] = result.seed;
  if (!stop_reason.empty()) json["stop_reason"] = stop_reason;
  (result.go ? AddGoAnswer : AddAnswer)(problem, result, json);
  return tables::JsonDocument(json, {"best"});
}

std::string ResultFile(const study::Study& study, const Result& result, FileFormat format) {
  if (format == FileFormat::kJson) return ResultJson(study, result);
  const CheckedProblem& problem = study::StudyAccess::ProblemOf(study);
  if (result.go && !result.best) study::StudyAccess::Remark(study, DescribeGoAnswer(problem, result));
  if (format == FileFormat::kWorkbook) return WorkbookOfResult(study, result);
  if (!result.ranges.empty())
    study::StudyAccess::Remark(
        study, "this table has the region's points; its ranges are in the text, the JSON and the workbook");
  return FileOfSheet(SheetOfAnswer(problem, result), format, "result");
}

std::string ResultCsv(const study::Study& study, const Result& result) {
  return ResultFile(study, result, FileFormat::kCsv);
}

}  // namespace sonde::views
