#include "result.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "commands.h"
#include "go_result.h"
#include "output.h"
#include "sonde/search/internal/goal.h"
#include "sonde/study/internal/limits.h"
#include "sonde/study/internal/text.h"

namespace sonde::cli {
namespace {

using study::Counted;
using study::FormatNumber;
using study::State;

std::string JsonNumber(std::optional<double> number) {
  return number && std::isfinite(*number) ? FormatNumber(*number) : "null";
}

std::string SetJson(const study::Problem& problem, const Result& result) {
  const search::Answer& answer = result.answer;
  const std::vector<std::string> inputs = problem.InputNames();
  std::vector<std::string> members;
  for (Index i = 0; i < std::ssize(result.members); ++i) {
    members.push_back(fmt::format(R"({{"variables": {}, "mean": {}, "sd": {}, "probability": {}}})",
                                  JsonObject(result.members[i], inputs), JsonNumber(answer.outputs(i, 0)),
                                  JsonNumber(answer.deviation[i]), JsonNumber(answer.probability[i])));
  }
  return JsonArray(members, "  ");
}

std::vector<std::string> SetColumns(const study::Problem& problem) {
  return {problem.outputs[0] + "_mean", problem.outputs[0] + "_sd", "probability"};
}

// Enough digits for the mean that its deviation can be seen in them.
std::string ShortMean(double mean, double deviation) {
  const double digits = deviation > 0 && mean != 0 ? std::log10(std::abs(mean) / deviation) + 2 : 5;
  return Short(mean, static_cast<int>(std::clamp(digits, 4.0, 10.0)));
}

AnswerTable TabulateBest(const study::Problem& problem, const Result& result) {
  const study::Trial& best = result.members[0];
  AnswerTable table{.rows = {{"", "value", result.belief ? "model (mean ± sd)" : ""}}};
  for (const std::string& name : WithKeysOf(Joined(problem.InputNames(), problem.outputs), best.outputs)) {
    table.rows.push_back({name, Cells(best, {name})[0], ""});
    const auto dimension = std::ranges::find(problem.dimensions, name, &study::Dimension::name);
    if (problem.is_bilevel() && dimension != problem.dimensions.end()) {
      const bool is_leaders = dimension->variable().level == search::Level::kLeader;
      table.rows.back()[0] += is_leaders ? " (leader's choice)" : " (follower's reply)";
    }
    const Index output = std::ranges::find(problem.outputs, name) - problem.outputs.begin();
    if (!result.belief || output == std::ssize(problem.outputs)) continue;
    const double deviation = result.belief->deviation(0, output);
    table.rows.back()[2] = ShortMean(result.belief->mean(0, output), deviation) + " ± " + Short(deviation, 2);
  }
  return table;
}

}  // namespace

std::string BestJson(const study::Problem& problem, const Result& result) {
  if (result.members.empty()) return "null";
  const study::Trial& best = result.members[0];
  std::string json = fmt::format("{{\n    \"variables\": {},\n    \"outputs\": {},\n    \"measured\": {}",
                                 JsonObject(best, problem.InputNames()),
                                 JsonObject(best, WithKeysOf(problem.outputs, best.outputs)), best.id != 0);
  for (const search::Level level : search::kLevels) {
    if (!problem.is_bilevel()) break;
    std::vector<std::string> names;
    for (const study::Dimension& dimension : problem.dimensions) {
      if (dimension.variable().level == level) names.push_back(dimension.name());
    }
    json += fmt::format(",\n    \"{}\": {}", study::LevelName(level), JsonObject(best, names));
  }
  if (best.id != 0) json += fmt::format(",\n    \"trial\": {}", best.id);
  if (result.belief) {
    std::vector<std::string> beliefs;
    for (Index i = 0; i < std::ssize(problem.outputs); ++i) {
      beliefs.push_back(fmt::format(R"({}: {{"mean": {}, "sd": {}}})", study::ToJson(problem.outputs[i]),
                                    JsonNumber(result.belief->mean(0, i)),
                                    JsonNumber(result.belief->deviation(0, i))));
    }
    json += fmt::format(",\n    \"model\": {{{}}}", fmt::join(beliefs, ", "));
  }
  return json + "\n  }";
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

Result CurrentResult(study::Study& study) {
  Result result{.snapshot = study.Look()};
  const search::History& history = result.snapshot.history;
  if (history.observed() == 0) return result;
  const study::Problem& problem = study.problem();
  if (problem.goal.kind != search::Goal::Kind::kOptimum) study::CheckModelLimit(history.observed());
  search::Strategy& strategy = study.searcher().strategy();
  const search::Answer& answer = result.answer =
      strategy.CurrentAnswer(history, Rng(study.seed()), search::Detail::kConfidence);
  for (Index row = 0; row < answer.points.rows(); ++row) {
    result.members.push_back(study.searcher().TrialAt(answer.points.row(row)));
  }
  if (!search::SeeksPoint(problem.goal) || result.members.empty()) return result;

  study::Trial& best = result.members[0];
  if (answer.observation) {
    study::Trial measured = result.snapshot.trials[result.snapshot.observed[*answer.observation]];
    measured.notes.merge(best.notes);
    best = std::move(measured);
  }
  for (Index i = 0; i < answer.outputs.cols(); ++i) best.outputs[problem.outputs[i]] = answer.outputs(0, i);
  if (history.observed() > 2 && history.observed() <= study::kMostObservations) {
    result.belief = strategy.Predict(history, answer.points);
  }
  return result;
}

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
  if (search::SeeksPoint(study.problem().goal)) {
    if (result.members.empty()) return "No feasible point is known yet.";
    const std::int64_t trial = result.members[0].id;
    return trial != 0 ? fmt::format("The best point, as measured in trial {}:", trial)
                      : "The best point, as predicted by the model:";
  }
  const std::optional<double>& accuracy = result.answer.expected_accuracy;
  // A model of a few points can be sure of a surface that it has hardly seen.
  const bool is_early = result.snapshot.history.observed() < 10 * std::ssize(study.problem().dimensions);
  return fmt::format(
      "The set has {}.{}{}",
      Counted(std::ssize(result.members), study.problem().candidates ? "candidate" : "point"),
      accuracy ? fmt::format(" Its expected accuracy (F1, at best 1) is {:.2f}.", *accuracy) : "",
      accuracy && is_early ? " With under ten evaluations a variable, that figure can be far too high." : "");
}

AnswerTable TabulateAnswer(const study::Problem& problem, const Result& result, std::size_t most_members) {
  if (result.members.empty()) return {};
  if (search::SeeksPoint(problem.goal)) return TabulateBest(problem, result);
  const search::Answer& answer = result.answer;
  const std::vector<std::string> names = Joined(problem.CarriedNames(), problem.VariableNames());
  AnswerTable table{.rows = {Joined(names, SetColumns(problem))}};
  const double widest = answer.deviation.maxCoeff();
  for (std::size_t i = 0; i < std::min(result.members.size(), most_members); ++i) {
    std::vector<std::string> cells;
    for (const std::string& name : names) {
      const study::Value* value = FindValue(result.members[i], name);
      cells.push_back(value != nullptr ? Short(*value) : "");
    }
    table.rows.push_back(
        Joined(cells, {ShortMean(answer.outputs(i, 0), widest), Short(answer.deviation[i], 2),
                       fmt::format("{:.2f}", answer.probability[i])}));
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
  return study::Printable(fmt::format("Goal: {}.\n{}\n\n{}\n{}{}", DescribeGoal(study.problem()),
                                      DescribeEffort(study, result), DescribeAnswer(study, result),
                                      Aligned(table.rows),
                                      table.note.empty() ? "" : "  " + table.note + '\n'));
}

std::string ResultJson(const study::Study& study, const Result& result) {
  const study::Problem& problem = study.problem();
  std::vector<std::string> members;
  const auto add = [&](std::string_view key, const auto& value) {
    members.push_back(fmt::format("  \"{}\": {}", key, value));
  };
  add("evaluations", result.snapshot.Count(State::kDone));
  add("failed", result.snapshot.Count(State::kFailed));
  add("pending", result.snapshot.Count(State::kPending));
  add("method", study::ToJson(problem.method.name));
  add("seed", study.seed());
  if (result.stop_reason) add("stop_reason", study::ToJson(*result.stop_reason));
  if (search::SeeksPoint(problem.goal)) {
    add("best", BestJson(problem, result));
  } else {
    add("expected_accuracy", JsonNumber(result.answer.expected_accuracy));
    add("set", SetJson(problem, result));
  }
  return fmt::format("{{\n{}\n}}\n", fmt::join(members, ",\n"));
}

void ShowResult(const Arguments& arguments) {
  study::Study study(arguments.folder, Remark);
  if (study.problem().uses_go()) return Print(GoResult(study, arguments));
  const Result result = CurrentResult(study);
  Print(arguments.json  ? ResultJson(study, result)
        : arguments.csv ? ResultCsv(study.problem(), result)
                        : ResultText(study, result));
}

}  // namespace sonde::cli
