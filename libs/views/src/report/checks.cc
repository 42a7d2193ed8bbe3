#include "report/checks.h"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/format.h>

#include "report/words.h"
#include "sonde/search/internal/variable.h"

namespace sonde::views {
namespace {

// A model is overconfident if its intervals cover under 90% of the readings, and chance cannot explain the
// shortfall from 95%.
ModelCheck::Outcome OutcomeOf(const ModelCheck& check) {
  constexpr double kFewestToJudge = 10;
  constexpr double kLeastRSquared = 0.2;
  using enum ModelCheck::Outcome;
  const auto count = static_cast<double>(check.rows.size());
  if (count < kFewestToJudge) return kTooFewResults;
  if (check.r_squared.value_or(1) < kLeastRSquared) return kLearnedLittle;
  const double fewest_covered = std::min(0.9 * count, 0.95 * count - 3 * std::sqrt(0.95 * 0.05 * count));
  return double(check.covered) < fewest_covered ? kOverconfident : kPasses;
}

ModelCheck CheckOf(const Subject& subject, Index output) {
  const search::Diagnosis diagnosis = subject.strategy.Diagnose(subject.history, output);
  ModelCheck check{.output = output, .importance = diagnosis.importance};
  if (subject.problem.IsKnown(subject.quantities[output])) return check;

  std::set<Index> suspects;
  for (const search::Suspect& suspect : subject.suspects) {
    if (suspect.output == output) suspects.insert(suspect.observation);
  }
  const std::vector<Index> rows = subject.history.RowsWith({output});
  std::vector<Index> kept;
  for (Index i = 0; i < std::ssize(rows); ++i) {
    if (suspects.contains(rows[i])) continue;
    kept.push_back(i);
    check.rows.push_back(rows[i]);
  }
  const search::Intervals intervals = subject.strategy.HeldOutIntervals(subject.history, output);
  check.measured = subject.history.outputs(check.rows, output);
  check.predicted = diagnosis.held_out_mean(kept);
  check.lower = intervals.lower(kept, 0);
  check.upper = intervals.upper(kept, 0);
  const Eigen::ArrayXd measured = check.measured;
  check.covered = (measured >= check.lower.array() && measured <= check.upper.array()).count();
  if (measured.minCoeff() < measured.maxCoeff()) {
    const double size = measured.abs().maxCoeff();  // Keeps the squares from overflowing.
    check.r_squared = 1 - (measured / size - check.predicted.array() / size).square().sum() /
                              (measured / size - (measured / size).mean()).square().sum();
  }
  check.outcome = OutcomeOf(check);
  return check;
}

}  // namespace

std::vector<ModelCheck> CheckModels(const Subject& subject) {
  constexpr Index kMostOutputs = 12;
  constexpr Index kMostHeldOut = 100'000;
  const Index most = std::clamp<Index>(kMostHeldOut / subject.history.observed(), 1, kMostOutputs);
  std::vector<ModelCheck> checks;
  for (Index output = 0; output < subject.history.outputs.cols() && std::ssize(checks) < most; ++output) {
    if (!subject.IsLookedUp(output)) checks.push_back(CheckOf(subject, output));
  }
  return checks;
}

std::vector<Index> RankVariables(const Subject& subject, const std::vector<ModelCheck>& checks) {
  Vector importance = Vector::Zero(subject.space.dimension());
  for (const ModelCheck& check : checks) {
    if (subject.traits.objectives.empty() || search::ObjectiveOn(subject.problem.goal, check.output))
      importance = importance.cwiseMax(check.importance);
  }
  std::vector<Index> ranked;
  for (Index j = 0; j < importance.size(); ++j) {
    if (search::CountValues(subject.variable(j)) > 1) ranked.push_back(j);
  }
  std::ranges::stable_sort(ranked, {}, [&](Index j) { return -importance[j]; });
  return ranked;
}

std::string DescribeFailure(const Subject& subject, const ModelCheck& check) {
  const std::string& name = subject.quantities[check.output];
  if (check.outcome == ModelCheck::Outcome::kLearnedLittle)
    return fmt::format(
        "The model of {} fails its check: it hardly predicts results that it has not seen (R² {}).", name,
        ScoreText(*check.r_squared));
  return fmt::format("The model of {} fails its check: its 95% intervals cover only {} of {} results.", name,
                     Grouped(check.covered), Grouped(std::ssize(check.rows)));
}

std::string NoteOnUnchecked(const Subject& subject, const std::vector<ModelCheck>& checks) {
  Index unchecked = std::ssize(subject.problem.measured);
  for (const ModelCheck& check : checks) unchecked -= check.rows.empty() ? 0 : 1;
  if (unchecked <= 0) return "";
  return fmt::format("To save time, the check leaves out {}.", Quantified(unchecked, "further output"));
}

Rows CheckRows(const Subject& subject, const std::vector<ModelCheck>& checks) {
  constexpr const char* kOutcomeNames[] = {"too few results to say", "passes", "has learned little",
                                           "is too sure"};
  Rows rows = {{"model of", "check", "R²", "results in their 95% intervals"}};
  for (const ModelCheck& check : checks) {
    if (check.rows.empty()) continue;
    rows.push_back({subject.quantities[check.output], kOutcomeNames[static_cast<int>(check.outcome)],
                    check.r_squared ? ScoreText(*check.r_squared) : "",
                    fmt::format("{} of {}", Grouped(check.covered), Grouped(std::ssize(check.rows)))});
  }
  return rows;
}

Rows ImportanceRows(const Subject& subject, const std::vector<ModelCheck>& checks) {
  Rows rows = {{"variable"}};
  for (const ModelCheck& check : checks) rows[0].push_back("share in " + subject.quantities[check.output]);
  for (const Index j : RankVariables(subject, checks)) {
    std::vector<std::string>& cells = rows.emplace_back(1, subject.variable(j).name);
    for (const ModelCheck& check : checks) cells.push_back(fmt::format("{:.2f}", check.importance[j]));
  }
  return rows;
}

OrderedJson ChecksJson(const Subject& subject, const std::vector<ModelCheck>& checks) {
  constexpr Index kMostMarks = 600;
  OrderedJson list = OrderedJson::array();
  for (const ModelCheck& check : checks) {
    const std::vector<Index> kept = EvenSample(std::ssize(check.rows), kMostMarks);
    std::vector<double> ids;
    for (const Index i : kept) ids.push_back(double(subject.snapshot.TrialOf(check.rows[i]).id));
    list.push_back({{"column", subject.ColumnOf(check.output)},
                    {"importance", RoundedJson(check.importance, 3)},
                    {"count", check.rows.size()},
                    {"ids", ExactJson(ids)},
                    {"measured", RoundedJson(check.measured(kept), 5)},
                    {"predicted", RoundedJson(check.predicted(kept), 5)},
                    {"lower", RoundedJson(check.lower(kept), 5)},
                    {"upper", RoundedJson(check.upper(kept), 5)}});
  }
  return list;
}

}  // namespace sonde::views
