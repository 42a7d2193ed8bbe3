#include "report/progress.h"

#include <algorithm>
#include <cmath>
#include <set>

#include <fmt/format.h>

#include "report/words.h"
#include "sonde/core/internal/stop_check.h"
#include "sonde/search/internal/hypervolume.h"

namespace sonde::views {
namespace {

void AddStep(const Subject& subject, Index observation, double value, ProgressCurve& curve) {
  curve.evaluations.push_back(subject.evaluation_numbers[subject.snapshot.observed[observation]]);
  curve.values.push_back(value);
}

// Steps to the value of each feasible observation that has more merit than all before it, and so ends at the
// answer.
ProgressCurve BestSoFar(const Subject& subject) {
  const bool is_measured = !subject.result.best || subject.result.best->is_measured;
  ProgressCurve curve{.name = is_measured ? "best so far" : "best so far, by today's model"};
  const search::Standing* best = nullptr;
  for (Index row = 0; row < std::ssize(subject.answer.standings); ++row) {
    const search::Standing& standing = subject.answer.standings[row];
    if (!standing.is_feasible || (best != nullptr && standing.merit <= best->merit)) continue;
    best = &standing;
    AddStep(subject, row, standing.value, curve);
  }
  return curve;
}

ProgressCurve GrowthOfHypervolume(const Subject& subject) {
  constexpr Index kMostPredicted = 5000;
  constexpr Index kMostBoxes = 50'000;
  constexpr Index kMostBoxesVisited = 300'000'000;
  const search::History& history = subject.history;
  const bool is_measured = std::ranges::all_of(subject.result.front, &study::Point::is_measured);
  ProgressCurve curve{.kind = ProgressCurve::Kind::kHypervolume,
                      .name = is_measured ? "hypervolume" : "hypervolume, by today's model",
                      .note = "The hypervolume grows as the front advances."};

  const std::vector<Index> sample =
      EvenSample(history.observed(), is_measured ? history.observed() : kMostPredicted);
  std::set<Index> chosen(sample.begin(), sample.end());
  chosen.insert(subject.answer.member_observations.begin(), subject.answer.member_observations.end());
  const std::vector<Index> rows(chosen.begin(), chosen.end());
  if (std::ssize(rows) < history.observed())
    curve.note +=
        fmt::format(" It counts the front and an even sample of {} results.", Grouped(kMostPredicted));
  const std::vector<search::Objective>& objectives = subject.problem.goal.objectives;
  const Matrix merits = search::MeritsOf(
      objectives, is_measured ? Matrix(history.outputs(rows, Eigen::all))
                              : subject.strategy.Predict(history, history.points(rows, Eigen::all)).mean);
  Vector reference = subject.answer.reference;
  for (Index j = 0; j < reference.size(); ++j)
    reference[j] *= objectives[j].minimize || objectives[j].target ? -1 : 1;

  search::UndominatedRegion region(reference);
  Index visited = 0;
  for (Index i = 0; i < merits.rows(); ++i) {
    StopCheck::Poll();
    if (subject.answer.standings[rows[i]].is_feasible) region.Add(merits.row(i));
    visited += region.size();
    if (region.size() > kMostBoxes || visited > kMostBoxesVisited)
      return {.kind = curve.kind,
              .note = "This front is too intricate to trace the growth of its hypervolume."};
    if (i == 0 || region.hypervolume() > curve.values.back())
      AddStep(subject, rows[i], region.hypervolume(), curve);
  }
  return curve;
}

// Each point of the curve costs a fit and a pass over the candidates, so a large study goes without.
ProgressCurve GrowthOfAccuracy(const Subject& subject) {
  constexpr Index kSteps = 6;
  constexpr Index kMostWork = 5'000'000;
  const search::History& history = subject.history;
  const Index observed = history.observed();
  const Index candidates = subject.space.has_candidates() ? subject.space.candidates().rows()
                                                          : subject.problem.options.grid_points;
  ProgressCurve curve{.kind = ProgressCurve::Kind::kAccuracy, .name = "expected accuracy (F1)"};
  if (observed < 2 * kSteps) return curve;
  if (subject.problem.model != "gp" || observed * std::max(candidates, 20 * observed) > kMostWork) {
    curve.note = "How the expected accuracy grew is left out, since that would take too long to work out.";
    return curve;
  }
  curve.note = "The expected accuracy is what the model believed of its answer at the time.";
  for (Index step = 1; step < kSteps; ++step) {
    const Index size = observed * step / kSteps;
    const search::History past{history.points.topRows(size), history.outputs.topRows(size)};
    const std::optional<double> accuracy =
        subject.strategy.CurrentAnswer(past, Rng(subject.result.seed), search::Detail::kConfidence)
            .expected_accuracy;
    if (accuracy) AddStep(subject, size - 1, *accuracy, curve);
  }
  AddStep(subject, observed - 1, *subject.answer.expected_accuracy, curve);
  return curve;
}

}  // namespace

double ProgressCurve::ValueAfter(double evaluation) const {
  const auto steps = std::ranges::upper_bound(evaluations, evaluation) - evaluations.begin();
  return steps == 0 ? 0 : values[steps - 1];
}

std::optional<ProgressCurve> CurveOfProgress(const Subject& subject) {
  if (subject.traits.ranks_observations) return BestSoFar(subject);
  if (!subject.result.front.empty()) return GrowthOfHypervolume(subject);
  // A region has a panel for each limit in its place, and its answers take far longer to find.
  if (subject.answer.expected_accuracy && !subject.traits.objectives.empty())
    return GrowthOfAccuracy(subject);
  return std::nullopt;
}

OrderedJson CurveJson(const ProgressCurve& curve) {
  constexpr Index kMostSteps = 2000;
  constexpr const char* kKindNames[] = {"best", "hypervolume", "accuracy"};
  const Index steps = std::ssize(curve.values);
  const std::vector<Index> kept = EvenSample(steps, kMostSteps);
  const auto json_of = [&](const std::vector<double>& all, int digits) {
    return RoundedJson(Vector::Map(all.data(), steps)(kept), digits);
  };
  const std::string thinning = steps > kMostSteps ? fmt::format("The line shows {} of its {} steps.",
                                                                Grouped(kMostSteps), Grouped(steps))
                                                  : "";
  return {{"kind", kKindNames[static_cast<int>(curve.kind)]},
          {"name", curve.name},
          {"evaluations", json_of(curve.evaluations, 12)},
          {"values", json_of(curve.values, 6)},
          {"note", Prose({curve.note, thinning})}};
}

}  // namespace sonde::views
