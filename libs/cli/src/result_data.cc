// A result for programs, as JSON and CSV, with every digit.

#include <cmath>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "output.h"
#include "result.h"
#include "sonde/search/internal/goal.h"
#include "sonde/study/internal/text.h"

namespace sonde::cli {
namespace {

using study::FormatNumber;

std::string JsonNumber(std::optional<double> number) {
  return number && std::isfinite(*number) ? FormatNumber(*number) : "null";
}

std::string BeliefJson(double mean, double deviation, double lower, double upper) {
  return fmt::format(R"("mean": {}, "sd": {}, "lower": {}, "upper": {})", JsonNumber(mean),
                     JsonNumber(deviation), JsonNumber(lower), JsonNumber(upper));
}

std::string OutputsJson(const study::Problem& problem, const study::Trial& trial) {
  return JsonObject(trial, WithKeysOf(problem.outputs, trial.outputs));
}

std::string ObservationJson(const study::Problem& problem, const Result& result,
                            std::optional<Index> observation) {
  if (!observation) return "null";
  const study::Trial& trial = result.TrialOf(*observation);
  return fmt::format(R"({{"trial": {}, "variables": {}, "outputs": {}}})", trial.id,
                     JsonObject(trial, problem.InputNames()), OutputsJson(problem, trial));
}

std::string SetJson(const study::Problem& problem, const Result& result) {
  const search::Answer& answer = result.answer;
  const std::vector<std::string> inputs = problem.InputNames();
  std::vector<std::string> members;
  for (Index i = 0; i < std::ssize(result.members); ++i) {
    members.push_back(
        fmt::format(R"({{"variables": {}, {}, "probability": {}}})", JsonObject(result.members[i], inputs),
                    BeliefJson(answer.outputs(i, 0), answer.deviation[i], answer.lower[i], answer.upper[i]),
                    JsonNumber(answer.probability[i])));
  }
  return JsonArray(members, "  ");
}

std::string LeftOutJson(const study::Problem& problem, const Result& result) {
  std::vector<std::string> points;
  points.reserve(result.left_out.size());
  for (const study::Trial& point : result.left_out)
    points.push_back(fmt::format(R"({{"variables": {}}})", JsonObject(point, problem.InputNames())));
  return JsonArray(points, "  ");
}

std::vector<std::string> SetColumns(const study::Problem& problem) {
  return {problem.outputs[0] + "_mean", problem.outputs[0] + "_sd", "probability"};
}

}  // namespace

std::string BestJson(const study::Problem& problem, const Result& result) {
  if (result.members.empty()) return "null";
  const study::Trial& best = result.members[0];
  std::string json =
      fmt::format("{{\n    \"variables\": {},\n    \"outputs\": {},\n    \"measured\": {}",
                  JsonObject(best, problem.InputNames()), OutputsJson(problem, best), result.is_measured);
  for (const search::Level level : search::kLevels) {
    if (!problem.is_bilevel()) break;
    std::vector<std::string> names;
    for (const study::Dimension& dimension : problem.dimensions) {
      if (dimension.variable().level == level) names.push_back(dimension.name());
    }
    json += fmt::format(",\n    \"{}\": {}", study::LevelName(level), JsonObject(best, names));
  }
  if (best.id != 0) json += fmt::format(",\n    \"trial\": {}", best.id);
  if (!result.answer.readings.empty()) {
    std::vector<std::string> readings;
    for (const Index row : result.answer.readings) {
      readings.push_back(fmt::format(R"({{"trial": {}, "outputs": {}}})", result.TrialOf(row).id,
                                     OutputsJson(problem, result.TrialOf(row))));
    }
    json += ",\n    \"readings\": " + JsonArray(readings, "    ");
  }
  if (result.belief) {
    std::vector<std::string> beliefs;
    for (Index i = 0; i < std::ssize(problem.outputs); ++i) {
      beliefs.push_back(fmt::format("{}: {{{}}}", study::ToJson(problem.outputs[i]),
                                    BeliefJson(result.belief->mean(0, i), result.belief->deviation(0, i),
                                               result.intervals.lower(0, i), result.intervals.upper(0, i))));
    }
    json += fmt::format(",\n    \"model\": {{{}}}", fmt::join(beliefs, ", "));
  }
  return json + "\n  }";
}

std::string ResultJson(const study::Study& study, const Result& result) {
  const study::Problem& problem = study.problem();
  const search::Answer& answer = result.answer;
  std::vector<std::string> members;
  const auto add = [&](std::string_view key, const auto& value) {
    members.push_back(fmt::format("  \"{}\": {}", key, value));
  };
  add("evaluations", result.snapshot.Count(study::State::kDone));
  add("failed", result.snapshot.Count(study::State::kFailed));
  add("pending", result.snapshot.Count(study::State::kPending));
  add("method", study::ToJson(problem.method.name));
  add("seed", study.seed());
  if (result.stop_reason) add("stop_reason", study::ToJson(*result.stop_reason));
  std::set<std::int64_t> suspects;
  for (const search::Suspect& suspect : result.suspects)
    suspects.insert(result.TrialOf(suspect.observation).id);
  add("suspects", fmt::format("[{}]", fmt::join(suspects, ", ")));
  if (search::SeeksPoint(problem.goal)) {
    add("best", BestJson(problem, result));
  } else {
    add("expected_accuracy", JsonNumber(answer.expected_accuracy));
    add("set", SetJson(problem, result));
    add("left_out", LeftOutJson(problem, result));
  }
  if (problem.goal.kind == search::Goal::Kind::kOptimum) {
    add("expected_gain", JsonNumber(answer.expected_gain));
    add("best_reading", ObservationJson(problem, result, answer.best_reading));
  }
  if (answer.nearest) add("nearest", ObservationJson(problem, result, answer.nearest));
  return fmt::format("{{\n{}\n}}\n", fmt::join(members, ",\n"));
}

std::string ResultCsv(const study::Problem& problem, const Result& result) {
  const search::Answer& answer = result.answer;
  const bool is_set = !search::SeeksPoint(problem.goal);
  const std::vector<std::string> names =
      is_set ? problem.InputNames() : Joined(problem.InputNames(), problem.outputs);
  std::string csv = study::CsvLine(is_set ? Joined(names, SetColumns(problem)) : names);
  for (Index i = 0; i < std::ssize(result.members); ++i) {
    std::vector<std::string> cells = Cells(result.members[i], names);
    if (is_set) {
      cells = Joined(cells, {FormatNumber(answer.outputs(i, 0)), FormatNumber(answer.deviation[i]),
                             FormatNumber(answer.probability[i])});
    }
    csv += study::CsvLine(cells);
  }
  return csv;
}

}  // namespace sonde::cli
