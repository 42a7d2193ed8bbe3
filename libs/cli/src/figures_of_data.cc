// The pictures of how the search went, and of how good its model is.

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/format.h>

#include "figures.h"
#include "output.h"
#include "sonde/search/internal/goal.h"

namespace sonde::cli {
namespace {

bool IsFeasible(const Subject& subject, Index row) {
  return std::ranges::all_of(subject.problem.goal.constraints, [&](const search::Constraint& constraint) {
    return search::IsMet(constraint, subject.history.outputs(row, constraint.output));
  });
}

// For each observation, its place among all the finished trials.
std::vector<double> EvaluationNumbers(const study::Snapshot& snapshot) {
  std::vector<std::int64_t> finished;
  for (const study::Trial& trial : snapshot.trials) {
    if (trial.is_finished()) finished.push_back(trial.finish_order);
  }
  std::ranges::sort(finished);
  std::vector<double> numbers;
  numbers.reserve(snapshot.observed.size());
  for (const std::size_t i : snapshot.observed) {
    numbers.push_back(
        double(std::ranges::upper_bound(finished, snapshot.trials[i].finish_order) - finished.begin()));
  }
  return numbers;
}

report::Panel MeasurementsPanel(const Subject& subject, const std::vector<double>& numbers) {
  const search::Goal& goal = subject.problem.goal;
  report::Scatter feasible{.label = "measured"};
  report::Scatter infeasible{
      .color = report::kGray, .label = "breaks a constraint", .marker = report::Marker::kCross};
  report::Line best{.stroke = {report::kVermilion}, .label = "best so far"};
  for (Index row = 0; row < subject.history.observed(); ++row) {
    const double value = subject.history.outputs(row, 0);
    const bool is_feasible = IsFeasible(subject, row);
    (is_feasible ? feasible : infeasible).x.push_back(numbers[row]);
    (is_feasible ? feasible : infeasible).y.push_back(value);
    if (!is_feasible && best.y.empty()) continue;
    const double before = best.y.empty() ? value : best.y.back();
    const bool is_better = is_feasible && (goal.minimize ? value < before : value > before);
    best.x.insert(best.x.end(), 2, numbers[row]);
    best.y.insert(best.y.end(), {before, is_better ? value : before});
  }

  report::Panel panel{.x = {"evaluation"}, .y = {subject.problem.outputs[0]}};
  if (goal.kind == search::Goal::Kind::kLevelSet) {
    panel.layers.emplace_back(report::Rule{.position = goal.threshold, .label = "threshold"});
  } else if (!best.x.empty()) {
    panel.layers.emplace_back(best);
  }
  if (!feasible.x.empty()) panel.layers.emplace_back(feasible);
  if (!infeasible.x.empty()) panel.layers.emplace_back(infeasible);
  return panel;
}

// Each point of the curve costs a fit and a pass over the candidates, so a large study goes without.
std::optional<report::Panel> AccuracyPanel(const Subject& subject, const std::vector<double>& numbers) {
  constexpr Index kSteps = 8;
  constexpr Index kMostWork = 5'000'000;
  const Index observed = subject.history.observed();
  const Index candidates = subject.space.has_candidates() ? subject.space.candidates().rows()
                                                          : subject.problem.options.grid_points;
  if (!subject.result.answer.expected_accuracy || observed < 2 * kSteps || subject.problem.model != "gp" ||
      observed * std::max(candidates, 20 * observed) > kMostWork) {
    return std::nullopt;
  }
  report::Line line{.stroke = {report::kGreen}};
  for (Index step = 1; step <= kSteps; ++step) {
    const Index size = observed * step / kSteps;
    const search::History past{subject.history.points.topRows(size), subject.history.outputs.topRows(size)};
    const search::Answer answer =
        step == kSteps ? subject.result.answer
                       : subject.strategy.CurrentAnswer(past, subject.rng, search::Detail::kConfidence);
    line.x.push_back(numbers[size - 1]);
    line.y.push_back(answer.expected_accuracy.value_or(std::nan("")));
  }
  return report::Panel{.x = {"evaluation", 0},
                       .y = {"expected accuracy (F1)", 0, 1},
                       .layers = {line, report::Scatter{line.x, line.y, report::kGreen}}};
}

report::Figure InColumns(std::vector<report::Panel> panels, double width, double height) {
  const int columns = std::min(static_cast<int>(panels.size()), 3);
  return {.panels = std::move(panels), .columns = columns, .panel_width = width, .panel_height = height};
}

}  // namespace

std::vector<Index> RankVariables(const search::Space& space, const Vector& importance) {
  std::vector<Index> ranked;
  for (Index i = 0; i < space.dimension(); ++i) {
    if (space.variables()[i].lower < space.variables()[i].upper) ranked.push_back(i);
  }
  std::ranges::stable_sort(ranked, {}, [&](Index i) { return -importance[i]; });
  return ranked;
}

Picture DrawProgress(const Subject& subject) {
  const std::vector<double> numbers = EvaluationNumbers(subject.result.snapshot);
  const std::string caption = "The results, in the order in which they came in.";
  if (subject.problem.is_bilevel()) {  // No measurement is the best so far: the follower may not accept it.
    std::vector<report::Panel> panels;
    for (const Index output : std::set<Index>{0, subject.problem.goal.follower_output}) {
      panels.push_back({.x = {"evaluation"},
                        .y = {subject.problem.outputs[output]},
                        .layers = {report::Scatter{numbers, ToList(subject.history.outputs.col(output))}}});
    }
    return {InColumns(std::move(panels), 320, 160), caption};
  }
  const report::Panel measurements = MeasurementsPanel(subject, numbers);
  if (const std::optional<report::Panel> accuracy = AccuracyPanel(subject, numbers)) {
    return {InColumns({measurements, *accuracy}, 320, 180),
            caption + " Right: how accurate the model believed its answer to be at the time."};
  }
  return {InColumns({measurements}, 520, 190), caption};
}

std::optional<Picture> DrawMembers(const Subject& subject) {
  constexpr Index kMostShown = 50;
  const search::Answer& answer = subject.result.answer;
  const Index count = std::min(answer.points.rows(), kMostShown);
  if (search::SeeksPoint(subject.problem.goal) || SeeksLevelSet(subject.problem) || count == 0) return {};
  const Vector ranks = Vector::LinSpaced(count, 1, double(count));
  const Vector mean = answer.outputs.col(0).head(count);
  const Vector margin = 2 * answer.deviation.head(count);
  report::Axis rank_axis{"row of the table", 0.5, double(count) + 0.5};
  for (Index rank = 1; count <= 20 && rank <= count; ++rank)
    rank_axis.ticks.push_back({double(rank), std::to_string(rank)});
  const report::Scatter values{
      .x = ToList(ranks), .y = ToList(mean), .lower = ToList(mean - margin), .upper = ToList(mean + margin)};
  const report::Scatter chances{ToList(ranks), ToList(answer.probability.head(count)), report::kGreen};
  return Picture{
      InColumns({{.x = rank_axis, .y = {subject.problem.outputs[0]}, .layers = {values}},
                 {.x = rank_axis, .y = {"probability of belonging", 0, 1.05}, .layers = {chances}}},
                320, 160),
      "The members of the set. Bars span two standard deviations either way."};
}

Picture DrawImportance(const Subject& subject, const std::vector<search::Diagnosis>& diagnoses) {
  constexpr std::size_t kMostShown = 15;
  std::vector<report::Panel> panels;
  std::size_t shown = 0;
  for (const search::Diagnosis& diagnosis : diagnoses) {
    report::Bars bars;
    for (const Index i : RankVariables(subject.space, diagnosis.importance)) {
      if (bars.names.size() == kMostShown) break;
      bars.names.push_back(subject.space.variables()[i].name);
      bars.values.push_back(diagnosis.importance[i]);
    }
    shown = bars.names.size();
    panels.push_back({.title = subject.problem.outputs[panels.size()],
                      .x = {"share of the variation", 0},
                      .layers = {bars}});
  }
  return {InColumns(std::move(panels), 240, 30 + 18 * double(shown)),
          "The share of the model's variation that involves each variable (its total Sobol index). Variables "
          "that act together each count the joint part, so the shares may add up to more than 1."};
}

Picture DrawCheck(const Subject& subject, const std::vector<search::Diagnosis>& diagnoses) {
  std::vector<report::Panel> panels;
  std::string caption = "Each result as predicted from all the others, with bars of two standard deviations.";
  for (const auto& [mean, deviation, importance] : diagnoses) {
    const std::string& name = subject.problem.outputs[panels.size()];
    const Vector measured =
        subject.history.outputs(subject.history.RowsWith({std::ssize(panels)}), std::ssize(panels));
    const std::vector<double> ends = {measured.minCoeff(), measured.maxCoeff()};
    const Vector errors = measured - mean;
    const double spread = (measured.array() - measured.mean()).square().sum();
    panels.push_back({.title = ends[0] < ends[1]
                                   ? fmt::format("{}: R² = {:.2f}", name, 1 - errors.squaredNorm() / spread)
                                   : name,
                      .x = {"measured"},
                      .y = {"predicted"},
                      .layers = {report::Line{ends, ends, {report::kGray, report::Dash::kDashed, 1}},
                                 report::Scatter{.x = ToList(measured),
                                                 .y = ToList(mean),
                                                 .lower = ToList(mean - 2 * deviation),
                                                 .upper = ToList(mean + 2 * deviation)}}});
    caption += fmt::format(" For {}, {} of the {} bars cover the measurement.", name,
                           (errors.array().abs() <= 2 * deviation.array()).count(), errors.size());
  }
  return {InColumns(std::move(panels), 240, 220),
          caption +
              " About 95% should; with far fewer, the model is surer than it has reason to be. With an R² "
              "near 0 or below, it has learned little yet, however many do."};
}

}  // namespace sonde::cli
