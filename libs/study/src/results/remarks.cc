#include "results/remarks.h"

#include <algorithm>
#include <array>
#include <map>
#include <span>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "sonde/core/internal/statistics.h"
#include "sonde/core/internal/vector_math.h"
#include "sonde/search/internal/goal.h"
#include "sonde/search/internal/variable.h"
#include "sonde/study/internal/limits.h"
#include "sonde/study/internal/model_check.h"
#include "sonde/tables/internal/text.h"

namespace sonde::study {

using tables::Counted;
using tables::Quoted;

namespace {

constexpr std::size_t kMostNamed = 10;

// With few values to choose from, an end is as likely as any other.
bool HasInterior(const search::Variable& variable) {
  return search::IsFreeNumber(variable) && search::CountValues(variable) > 3;
}

std::vector<std::string> BoundRemarks(const CheckedProblem& problem, const Analysis& analysis) {
  if (problem.candidates || !analysis.result.best || problem.goal.kind == search::Goal::Kind::kTarget)
    return {};
  std::vector<std::string> ends;
  for (Index i = 0; i < std::ssize(problem.dimensions); ++i) {
    const search::Variable& variable = analysis.space->variables()[i];
    if (!analysis.result.best->variables.contains(variable.name)) continue;
    const double value = analysis.answer.points(0, i);
    const double slack = 1e-6 * (variable.log ? value : variable.upper - variable.lower);
    const bool is_low = value <= variable.lower + slack;
    // An ingredient that is left out has not met a bound that could be widened.
    if (value == 0 && std::ranges::count(analysis.space->region().ruled(), i) > 0) continue;
    if (!HasInterior(variable) || (!is_low && value < variable.upper - slack)) continue;
    ends.push_back(fmt::format("{} is at its {} bound, {}", Quoted(variable.name), is_low ? "lower" : "upper",
                               is_low ? variable.lower : variable.upper));
  }
  if (ends.empty()) return {};
  if (const std::size_t count = ends.size(); count > kMostNamed) {
    ends.resize(kMostNamed);
    ends.push_back(fmt::format("{} more are on a bound", count - kMostNamed));
  }
  return {fmt::format("at the best point, {}; a wider range may hold a better one", fmt::join(ends, "; "))};
}

// The best reading is what a user would take for the answer, so the difference needs a word.
std::vector<std::string> BestReadingRemarks(const CheckedProblem& problem, const Analysis& analysis) {
  const search::Answer& answer = analysis.answer;
  const std::optional<Index> row = answer.best_reading;
  const auto is_suspect = [&](Index observation) {
    return std::ranges::count(analysis.suspects, observation, &search::Suspect::observation) > 0;
  };
  if (!row || std::ranges::count(answer.readings, *row) > 0 || is_suspect(*row)) return {};
  if (!search::SeeksExtreme(problem.goal))
    return {fmt::format("trial {} is the best by its own readings, but the model does not believe them all",
                        analysis.snapshot.TrialOf(*row).id)};
  const double reading = analysis.snapshot.history.outputs(*row, 0);
  const auto is_equal = [&](Index own) { return analysis.snapshot.history.outputs(own, 0) == reading; };
  if (std::ranges::any_of(answer.readings, is_equal)) return {};
  const search::Standing& standing = answer.standings[*row];
  const bool looks_better =
      answer.points.rows() > 0 &&
      (problem.goal.minimize ? standing.value < answer.outputs(0, 0) : standing.value > answer.outputs(0, 0));
  return {fmt::format(
      "trial {} has the best single reading of {}, {}, but the model {}", analysis.snapshot.TrialOf(*row).id,
      Quoted(problem.objective_name()), tables::ShortNumber(reading),
      !standing.is_feasible                               ? "holds that it breaks a constraint"
      : looks_better && !problem.goal.constraints.empty() ? "doubts that it meets the constraints"
                                                          : "puts that down to noise")};
}

std::vector<std::string> ReplicateRemarks(const CheckedProblem& problem, const Analysis& analysis) {
  if (problem.options.noise_deviation != 0.0) return {};
  const search::History& history = analysis.snapshot.history;
  std::map<std::vector<double>, Index> firsts;
  for (const Index row : history.RowsWith({0})) {
    const Index first =
        firsts.try_emplace({history.points.row(row).begin(), history.points.row(row).end()}, row)
            .first->second;
    if (!HasSpread(std::array{history.outputs(first, 0), history.outputs(row, 0)})) continue;
    return {fmt::format(
        R"("noise" is "none", but trials {} and {} differ in {} at the same point; without that setting the model allows for noise)",
        analysis.snapshot.TrialOf(first).id, analysis.snapshot.TrialOf(row).id,
        Quoted(problem.objective_name()))};
  }
  return {};
}

// With few results, or several slips, the model cannot tell a gross error from a skewed output or a peak. So
// the best few readings are named if they lie far from all the rest.
std::vector<std::string> FarApartRemarks(const CheckedProblem& problem, const search::Space& space,
                                         const Snapshot& snapshot,
                                         const std::vector<search::Suspect>& suspects,
                                         const search::Objective& objective) {
  constexpr Index kMostApart = 3;
  constexpr Index kFewestOthers = 5;
  constexpr double kGapInRanges = 3;
  const Vector values = snapshot.history.outputs.col(objective.output);
  std::vector<Index> rows = snapshot.history.RowsWith({objective.output});
  std::erase_if(
      rows, [&](Index row) { return std::ranges::count(suspects, row, &search::Suspect::observation) > 0; });
  for (Index j = 0; j < space.dimension(); ++j) {
    const search::Variable& variable = space.variables()[j];
    if (variable.is_context)
      std::erase_if(rows,
                    [&](Index row) { return !search::CanTake(variable, snapshot.history.points(row, j)); });
  }
  const Vector merits = (objective.minimize ? -1 : 1) * values;
  std::ranges::stable_sort(rows, std::greater(), [&](Index row) { return merits[row]; });
  for (Index apart = std::min(kMostApart, std::ssize(rows) - kFewestOthers);
       apart > 0 && problem.options.noise_deviation != 0.0; --apart) {
    const double range = merits[rows[apart]] - merits[rows.back()];
    if (range == 0 || merits[rows[apart - 1]] - merits[rows[apart]] <= kGapInRanges * range) continue;
    std::vector<std::string> readings;
    for (const Index row : std::span(rows).first(apart))
      readings.push_back(
          fmt::format("{} in trial {}", tables::ShortNumber(values[row]), snapshot.TrialOf(row).id));
    return {fmt::format(
        "{} is {}, far beyond the next best, {}; the model believes that, so check that it is no slip",
        Quoted(problem.outputs[objective.output]), fmt::join(readings, " and "),
        tables::ShortNumber(values[rows[apart]]))};
  }
  return {};
}

// Earlier data within the bounds may be the answer, though sonde would not have suggested it.
std::vector<std::string> OffStepRemarks(const CheckedProblem& problem, const Analysis& analysis) {
  if (problem.candidates || !analysis.result.best) return {};
  for (const Dimension& dimension : problem.dimensions) {
    const auto value = analysis.result.best->variables.find(dimension.name());
    if (value != analysis.result.best->variables.end() && !dimension.Covers(value->second))
      return {fmt::format(
          "the best point was told with {} at {}, which lies between the values that sonde suggests",
          Quoted(dimension.name()), ToText(value->second))};
  }
  return {};
}

std::vector<std::string> OutsideRemarks(const Analysis& analysis) {
  const Matrix& points = analysis.snapshot.history.points;
  if (points.rows() == 0 || analysis.answer.points.rows() > 0) return {};
  for (const Vector point : points.rowwise()) {
    if (analysis.space->IsWithinBounds(point)) return {};
  }
  return {"all the results lie outside the space, so none can be the answer or the nearest miss"};
}

std::vector<std::string> OutputRemarks(const CheckedProblem& problem, const Analysis& analysis) {
  const search::History& history = analysis.snapshot.history;
  std::vector<std::string> remarks;
  for (Index output = 0; output < history.outputs.cols(); ++output) {
    const std::string name = Quoted(problem.outputs[output]);
    const Eigen::ArrayXd readings = history.outputs.col(output);
    if (const Index missing = readings.isNaN().count();
        missing > 0 && !problem.has_levels() && !search::SeeksSet(problem.goal)) {
      const Index first =
          std::ranges::find_if(readings, [](double y) { return std::isnan(y); }) - readings.begin();
      remarks.push_back(fmt::format(
          "{} without {} cannot be the answer{} ({}trial {})", Counted(missing, "trial"), name,
          problem.IsKnown(problem.outputs[output]) ? ": it is not defined there" : " until that is told",
          missing > 1 ? "the first: " : "", analysis.snapshot.TrialOf(first).id));
    }
    if (const Index count = (!readings.isNaN()).count();
        search::SeeksSet(problem.goal) && !problem.IsKnown(problem.outputs[output]) && count > 0 &&
        count < std::min<Index>(readings.size(), analysis.result.fewest_to_trust))
      remarks.push_back(fmt::format("{} has only {}, so do not rely on the probabilities and the accuracy",
                                    name, Counted(count, "reading")));
    if (!problem.output_traits.empty() && problem.output_traits[output].log && (readings <= 0).any())
      remarks.push_back(fmt::format(
          R"({} has "log", but not all its readings are above 0, so the model chooses a scale of its own)",
          name));
  }
  return remarks;
}

}  // namespace

std::vector<std::string> SuspectRemarks(const CheckedProblem& problem, const search::Space& space,
                                        const Snapshot& snapshot,
                                        const std::vector<search::Suspect>& suspects) {
  std::vector<std::string> remarks;
  for (const auto& [observation, output, expected, needs_repeat] : suspects) {
    if (remarks.size() == kMostNamed) {
      remarks.push_back(fmt::format("{} more readings are suspects; `sonde result --json` lists their trials",
                                    suspects.size() - kMostNamed));
      break;
    }
    remarks.push_back(fmt::format(
        "trial {} is a suspect: its {} is {}, where the other results predict about {}{}",
        snapshot.TrialOf(observation).id, Quoted(problem.outputs[output]),
        tables::ShortNumber(snapshot.history.outputs(observation, output)), tables::ShortNumber(expected, 3),
        needs_repeat ? "; the answer depends on it, so it is to be measured again" : ""));
  }
  if (!remarks.empty())
    remarks.emplace_back(
        "a suspect is kept, but the model does not rely on it; if it is a slip, `sonde tell --overwrite` "
        "corrects it");
  for (const search::Objective& objective : search::TraitsOf(problem.goal).objectives) {
    if (objective.target || problem.IsKnown(problem.outputs[objective.output])) continue;
    std::ranges::move(FarApartRemarks(problem, space, snapshot, suspects, objective),
                      std::back_inserter(remarks));
    if (problem.has_levels()) break;  // The follower's best readings decide nothing by themselves.
  }
  return remarks;
}

std::vector<std::string> RemarksOn(const CheckedProblem& problem, const Analysis& analysis) {
  std::vector<std::string> remarks =
      SuspectRemarks(problem, *analysis.space, analysis.snapshot, analysis.suspects);
  for (const ModelCheck& check : analysis.checks) {
    if (check.fails()) remarks.push_back(DescribeFailure(check, problem.outputs[check.output]));
  }
  for (const auto& more : {BestReadingRemarks(problem, analysis), ReplicateRemarks(problem, analysis),
                           BoundRemarks(problem, analysis), OffStepRemarks(problem, analysis),
                           OutsideRemarks(analysis), OutputRemarks(problem, analysis), problem.advice})
    remarks.insert(remarks.end(), more.begin(), more.end());
  if (!analysis.answer.is_hypervolume_exact)
    remarks.emplace_back(
        "with so many objectives and points, the hypervolume is an estimate, good to a few percent");
  if (!analysis.result.left_out.empty()) {
    remarks.push_back(
        fmt::format("left out of the set: {} whose evaluation failed; `sonde result --json` says which",
                    Counted(std::ssize(analysis.result.left_out), "point")));
  }
  if (analysis.snapshot.history.observed() > analysis.most_observations) {
    remarks.push_back(fmt::format(
        "a model takes at most {} results, so the answer is the best reading, with no allowance for noise",
        analysis.most_observations));
  }
  return remarks;
}

}  // namespace sonde::study
