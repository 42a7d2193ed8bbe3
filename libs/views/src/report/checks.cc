#include "report/checks.h"

#include <algorithm>

#include <fmt/format.h>

#include "report/words.h"
#include "sonde/search/internal/variable.h"

namespace sonde::views {
namespace {

ModelCheck CheckOf(const Subject& subject, Index output) {
  const auto done = std::ranges::find(subject.result_checks, output, &ModelCheck::output);
  if (done != subject.result_checks.end()) return *done;
  if (!subject.problem.IsKnown(subject.quantities[output]))
    return study::CheckModel(subject.strategy, subject.history, subject.suspects, output);
  return {.output = output, .importance = subject.strategy.Diagnose(subject.history, output).importance};
}

}  // namespace

std::vector<ModelCheck> CheckModels(const Subject& subject) {
  constexpr Index kMostHeldOut = 100'000;
  const Index most =
      std::clamp<Index>(kMostHeldOut / subject.history.observed(), 1, study::kMostCheckedOutputs);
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
