#include "report/subject.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "formatting.h"
#include "report/words.h"

namespace sonde::views {
namespace {

std::vector<double> EvaluationNumbers(const std::vector<study::Trial>& trials) {
  std::vector<std::size_t> finished;
  for (std::size_t i = 0; i < trials.size(); ++i) {
    if (trials[i].is_finished()) finished.push_back(i);
  }
  std::ranges::stable_sort(finished, {}, [&](std::size_t i) { return trials[i].finish_order; });
  std::vector<double> numbers(trials.size(), std::nan(""));
  for (std::size_t place = 0; place < finished.size(); ++place) numbers[finished[place]] = double(place + 1);
  return numbers;
}

}  // namespace

Subject::Subject(const study::CheckedProblem& checked, const study::Analysis& analysis)
    : problem(checked),
      result(analysis.result),
      answer(analysis.answer),
      suspects(analysis.suspects),
      result_checks(analysis.checks),
      snapshot(analysis.snapshot),
      history(analysis.snapshot.history),
      space(*analysis.space),
      strategy(*analysis.strategy),
      traits(search::TraitsOf(checked.goal)),
      most_observations(analysis.most_observations),
      quantities(AllOutputs(checked)),
      evaluation_numbers(EvaluationNumbers(analysis.snapshot.trials)) {
  if (problem.goal.kind != search::Goal::Kind::kDesirability) return;
  desirability = std::ssize(quantities);
  quantities.push_back(Unclaimed(problem, "desirability"));
}

bool Subject::IsLookedUp(Index quantity) const {
  const auto known =
      std::ranges::find(problem.known_outputs, quantities[quantity], &study::KnownOutput::name);
  return known != problem.known_outputs.end() && known->formula->has_lookup();
}

Matrix Subject::QuantitiesAt(const Matrix& points, const Matrix& outputs) const {
  Matrix all(points.rows(), std::ssize(quantities));
  if (points.rows() == 0) return all;
  all.leftCols(outputs.cols()) = outputs;
  std::vector<search::Expression::Value> nodes;
  for (const auto& [name, formula] : problem.known_outputs) {
    const Index quantity = std::ranges::find(quantities, name) - quantities.begin();
    for (Index row = 0; row < points.rows(); ++row) {
      const Vector point = points.row(row);
      const search::Expression::Value& value =
          formula->Evaluate(point, space.region().PresenceAt(point), nodes);
      const bool is_defined = std::isfinite(value.number) && !(value.is_absent && formula->has_lookup());
      all(row, quantity) = is_defined ? value.number : std::nan("");
    }
  }
  for (Index row = 0; desirability && row < points.rows(); ++row)
    all(row, *desirability) = search::WorthOf(problem.goal, all.row(row).head(outputs.cols())).value;
  return all;
}

study::Values Subject::ValuesAt(const Vector& point) const {
  const search::Expression::Presence presence = space.region().PresenceAt(point);
  study::Values values;
  for (Index j = 0; j < point.size(); ++j) {
    if (presence.size() == 0 || presence[j])
      values[variable(j).name] = problem.dimensions[j].ValueAt(point[j]);
  }
  return values;
}

std::string WhyNoModel(const Subject& subject) {
  constexpr Index kFewestForModel = 3;
  if (subject.history.LeastObserved() < kFewestForModel)
    return fmt::format("There is no model yet: it needs {} results for each output.", kFewestForModel);
  if (subject.history.observed() > subject.most_observations)
    return fmt::format("There is no model: it takes at most {} results.", Grouped(subject.most_observations));
  return subject.space.feature_count() == 0 ? "There is no model, because no variable can vary." : "";
}

std::vector<Index> EvenSample(Index count, Index most) {
  const Index size = std::min(count, most);
  std::vector<Index> sample;
  for (Index i = 0; i < size; ++i) sample.push_back(size == 1 ? 0 : i * (count - 1) / (size - 1));
  return sample;
}

}  // namespace sonde::views
