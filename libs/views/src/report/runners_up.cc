#include "report/runners_up.h"

#include <algorithm>
#include <cmath>
#include <set>
#include <vector>

#include "digits.h"
#include "sonde/search/internal/row_index.h"
#include "sonde/search/internal/variable.h"
#include "sonde/study/internal/values.h"
#include "sonde/tables/internal/text.h"

namespace sonde::views {
namespace {

constexpr Index kMostRunnersUp = 3;

// Whether two points differ in a label, or by a twentieth of the range of a number.
bool DifferClearly(const Subject& subject, const Vector& one, const Vector& other) {
  for (Index j = 0; j < one.size(); ++j) {
    const search::Variable& variable = subject.variable(j);
    if (one[j] == other[j]) continue;
    if (!search::IsFreeNumber(variable) ||
        std::abs(search::ToFeature(variable, one[j]) - search::ToFeature(variable, other[j])) >= 0.05)
      return true;
  }
  return false;
}

// The columns that say which point a row is. The names that identify a candidate come first.
std::vector<std::string> InputColumns(const Subject& subject) {
  return Joined(subject.problem.CarriedNames(), subject.problem.VariableNames());
}

std::vector<std::string> InputCells(const Subject& subject, const study::Values& values) {
  std::vector<std::string> cells;
  for (const std::string& name : InputColumns(subject))
    cells.push_back(InputText(subject.problem, {.variables = values}, name));
  return cells;
}

// A row for each observation, with its readings of the first `outputs` outputs.
Rows RowsOfObservations(const Subject& subject, const std::vector<Index>& observations, Index outputs) {
  const std::vector<std::string> names(subject.quantities.begin(), subject.quantities.begin() + outputs);
  Rows rows = {Joined(Joined({"trial"}, names), InputColumns(subject))};
  for (const Index row : observations) {
    const study::Trial& trial = subject.snapshot.TrialOf(row);
    std::vector<std::string> cells = {std::to_string(trial.id)};
    for (Index i = 0; i < outputs; ++i)
      cells.push_back(ReadingText(subject.result, names[i], subject.history.outputs(row, i)));
    rows.push_back(Joined(cells, InputCells(subject, Select(trial, InputColumns(subject)))));
  }
  return rows;
}

std::vector<Index> NextBestObservations(const Subject& subject) {
  const std::vector<search::Standing>& standings = subject.answer.standings;
  std::vector<Index> order;
  for (Index row = 0; row < std::ssize(standings); ++row) {
    // The standings check hidden rules only at record results. A trial that a run chose is known to meet
    // them.
    const bool may_break_rules = subject.problem.examples && !subject.snapshot.TrialOf(row).is_automatic;
    if (standings[row].is_feasible && !may_break_rules) order.push_back(row);
  }
  std::ranges::stable_sort(order, {}, [&](Index row) { return -standings[row].merit; });
  std::vector<Vector> listed = {subject.answer.points.row(0)};
  std::vector<Index> chosen;
  for (auto row = order.begin(); row != order.end() && std::ssize(chosen) < kMostRunnersUp; ++row) {
    const Vector point = subject.history.points.row(*row);
    if (!std::ranges::all_of(listed,
                             [&](const Vector& other) { return DifferClearly(subject, point, other); }))
      continue;
    listed.push_back(point);
    chosen.push_back(*row);
  }
  return chosen;
}

RunnersUp AfterBestPoint(const Subject& subject) {
  const std::vector<Index> chosen = NextBestObservations(subject);
  if (chosen.empty()) return {};
  const study::Point& best = *subject.result.best;
  RunnersUp runners{RowsOfObservations(subject, chosen, subject.desirability ? 0 : 1),
                    "The next best trials, among those with clearly different settings:"};
  if (subject.desirability) {
    runners.rows[0].insert(runners.rows[0].begin() + 1, "desirability");
    for (std::size_t i = 0; i < chosen.size(); ++i)
      runners.rows[i + 1].insert(runners.rows[i + 1].begin() + 1,
                                 tables::ShortNumber(subject.answer.standings[chosen[i]].value, 3));
    return runners;
  }
  const auto at_best = best.model.find(subject.quantities[0]);
  if (best.is_measured || at_best == best.model.end()) return runners;

  // The model ranks them, so its values take the place of the readings.
  const auto [lower, upper] =
      subject.strategy.PredictIntervals(subject.history, subject.history.points(chosen, Eigen::all));
  runners.caption = "The next best trials by the model, among those with clearly different settings:";
  runners.rows[0].insert(runners.rows[0].begin() + 2, "95% interval");
  for (Index i = 0; i < std::ssize(chosen); ++i) {
    const double value = subject.answer.standings[chosen[i]].value;
    std::vector<std::string>& cells = runners.rows[i + 1];
    if (value != subject.history.outputs(chosen[i], 0))
      cells[1] = Rounded(value, ResolutionOf(value, lower(i, 0), upper(i, 0)));
    cells.insert(cells.begin() + 2, IntervalText(value, lower(i, 0), upper(i, 0)));
    if (upper(i, 0) >= at_best->second.lower && lower(i, 0) <= at_best->second.upper) ++runners.overlapping;
  }
  return runners;
}

// A trial is as close to a member as its worst shortfall, as a share of the range of that objective.
RunnersUp BehindFront(const Subject& subject) {
  constexpr Index kMostMembers = 100;
  const std::vector<search::Objective>& objectives = subject.problem.goal.objectives;
  const search::RowIndex front(subject.answer.points);
  const Matrix members = search::MeritsOf(
      objectives,
      subject.answer.outputs(EvenSample(subject.answer.outputs.rows(), kMostMembers), Eigen::all));
  const Matrix merits = search::MeritsOf(objectives, subject.history.outputs);
  Eigen::RowVectorXd ranges(merits.cols());
  for (Index j = 0; j < ranges.size(); ++j) {
    const double spread = subject.result.spreads.at(subject.quantities[objectives[j].output]);
    ranges[j] = spread > 0 ? spread : 1;
  }
  std::vector<std::pair<double, Index>> by_shortfall;
  for (Index row = 0; row < merits.rows(); ++row) {
    if (!subject.answer.standings[row].is_feasible || front.Find(subject.history.points.row(row))) continue;
    double shortfall = HUGE_VAL;
    for (Index m = 0; m < members.rows(); ++m)
      shortfall = std::min(shortfall, (members.row(m) - merits.row(row)).cwiseQuotient(ranges).maxCoeff());
    by_shortfall.emplace_back(shortfall, row);
  }
  if (by_shortfall.empty()) return {};
  std::ranges::sort(by_shortfall);
  std::vector<Index> chosen;
  for (Index i = 0; i < std::min(std::ssize(by_shortfall), kMostRunnersUp); ++i)
    chosen.push_back(by_shortfall[i].second);
  return {RowsOfObservations(subject, chosen, subject.history.outputs.cols()),
          "The other feasible trials whose readings come closest to the front:"};
}

// The variables of a candidate, and the other columns of its row.
study::Values CandidateValues(const Subject& subject, const Vector& point) {
  study::Values values = subject.ValuesAt(point);
  const auto& [table, points, table_rows, carried] = *subject.problem.candidates;
  for (Index row = 0; row < points.rows(); ++row) {
    if (points.row(row) != point.transpose()) continue;
    for (const std::size_t column : carried)
      values[table.columns()[column]] = std::string(table.Text(table_rows[row], column));
    break;
  }
  return values;
}

RunnersUp AfterTopK(const Subject& subject) {
  constexpr Index kMostPredictions = 20'000;
  const Matrix& candidates = subject.space.candidates();
  if (candidates.rows() * subject.history.outputs.cols() > kMostPredictions) return {};
  const Matrix means = subject.strategy.Predict(subject.history, candidates).mean;
  std::set<Index> passed(subject.space.repeated_candidates().begin(),
                         subject.space.repeated_candidates().end());
  for (const Matrix* points : {&subject.answer.points, &subject.history.failed}) {
    for (const Vector point : points->rowwise())
      passed.insert(subject.space.FindCandidate(point).value_or(-1));
  }
  std::vector<Index> order;
  for (Index row = 0; row < candidates.rows(); ++row) {
    const auto is_met = [&](const search::Constraint& limit) {
      return IsMet(limit, means(row, limit.output));
    };
    if (!passed.contains(row) && std::ranges::all_of(subject.problem.goal.constraints, is_met))
      order.push_back(row);
  }
  if (order.empty()) return {};
  std::ranges::stable_sort(
      order, {}, [&](Index row) { return -search::MeritOf(subject.traits.objectives[0], means(row, 0)); });
  order.resize(std::min(std::ssize(order), kMostRunnersUp));

  const auto [lower, upper] =
      subject.strategy.PredictIntervals(subject.history, candidates(order, Eigen::all));
  RunnersUp runners{{Joined(InputColumns(subject), {subject.quantities[0], "95% interval"})},
                    "The candidates that the model ranks next:"};
  for (Index i = 0; i < std::ssize(order); ++i) {
    const double mean = means(order[i], 0);
    runners.rows.push_back(Joined(InputCells(subject, CandidateValues(subject, candidates.row(order[i]))),
                                  {Rounded(mean, ResolutionOf(mean, lower(i, 0), upper(i, 0))),
                                   IntervalText(mean, lower(i, 0), upper(i, 0))}));
  }
  return runners;
}

}  // namespace

RunnersUp FindRunnersUp(const Subject& subject) {
  if (subject.answer.points.rows() == 0) return {};
  if (subject.traits.ranks_observations) return AfterBestPoint(subject);
  if (!subject.result.front.empty()) return BehindFront(subject);
  const bool is_top_k = subject.traits.set_size && subject.traits.has_edge;
  return is_top_k && subject.problem.candidates && WhyNoModel(subject).empty() ? AfterTopK(subject)
                                                                               : RunnersUp();
}

}  // namespace sonde::views
