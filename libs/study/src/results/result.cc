#include "results/result.h"

#include <algorithm>
#include <cmath>
#include <set>

#include "results/remarks.h"
#include "sonde/search/internal/goal.h"
#include "sonde/search/internal/stopping.h"
#include "sonde/study/internal/limits.h"
#include "sonde/study/internal/point_reader.h"
#include "sonde/study/internal/values.h"

namespace sonde::study {
namespace {

// The observation that stands for a point with these readings: the first that is no suspect.
Index ObservationAmong(const Analysis& analysis, const std::vector<Index>& readings) {
  return std::ranges::min(readings, {}, [&](Index row) {
    return std::ranges::count(analysis.suspects, row, &search::Suspect::observation);
  });
}

// The outputs that are known at the point take the place of any that were told.
Point WithKnown(const Searcher& searcher, const Vector& at, Point point) {
  for (const auto& [name, value] : searcher.KnownAt(at)) point.outputs[name] = value;
  return point;
}

Point WithDesirability(const CheckedProblem& problem, const Vector& outputs, Point point) {
  if (problem.goal.kind == search::Goal::Kind::kDesirability)
    point.desirability = search::WorthOf(problem.goal, outputs).value;
  return point;
}

Point ObservedPoint(const Searcher& searcher, const Snapshot& snapshot, Index observation) {
  const search::History& history = snapshot.history;
  return WithDesirability(searcher.problem(), history.outputs.row(observation),
                          WithKnown(searcher, history.points.row(observation),
                                    PointOf(searcher.problem(), snapshot.TrialOf(observation))));
}

// One row of an answer that is a point or a front, without its model.
Point AnswerPoint(const Searcher& searcher, const Analysis& analysis, Index member) {
  const CheckedProblem& problem = searcher.problem();
  const search::Answer& answer = analysis.answer;
  const search::History& history = analysis.snapshot.history;
  const Vector at = answer.points.row(member);
  std::vector<Index> readings = answer.readings;
  std::optional<Index> measured = answer.observation;
  if (!answer.member_observations.empty()) {
    for (Index row = 0; row < history.observed(); ++row) {
      if (history.points.row(row) == at.transpose()) readings.push_back(row);
    }
    const Index row = answer.member_observations[member];
    if (history.outputs.row(row) == answer.outputs.row(member)) measured = row;
  }
  Trial trial = searcher.TrialAt(at);
  if (measured || !readings.empty()) {
    Trial evaluated = analysis.snapshot.TrialOf(measured ? *measured : ObservationAmong(analysis, readings));
    evaluated.notes.merge(trial.notes);
    trial = std::move(evaluated);
  }
  Point point = WithKnown(searcher, at, PointOf(problem, trial));
  for (Index i = 0; i < answer.outputs.cols(); ++i)
    point.outputs[problem.outputs[i]] = answer.outputs(member, i);
  point.is_measured = measured.has_value();
  for (const Index row : readings) {
    const Trial& reading = analysis.snapshot.TrialOf(row);
    point.readings.push_back({reading.id, PointOf(problem, reading).outputs});
  }
  return WithDesirability(problem, answer.outputs.row(member), std::move(point));
}

// Gives each row of the answer the model's estimates of the measured outputs.
void AddModel(Searcher& searcher, const Analysis& analysis, std::vector<Point>& points) {
  const std::vector<Prediction> predictions =
      PredictAt(searcher, analysis.snapshot.history, analysis.answer.points, {});
  for (std::size_t i = 0; i < points.size(); ++i) {
    for (const std::string& name : searcher.problem().measured)
      points[i].model[name] = predictions[i].outputs.at(name);
  }
}

std::vector<Point> AnswerPoints(Searcher& searcher, const Analysis& analysis) {
  std::vector<Point> points;
  for (Index member = 0; member < analysis.answer.points.rows(); ++member)
    points.push_back(AnswerPoint(searcher, analysis, member));
  const Index observed = analysis.snapshot.history.observed();
  if (!points.empty() && observed > 2 && observed <= searcher.most_observations())
    AddModel(searcher, analysis, points);
  return points;
}

Point UnmeasuredPoint(const Searcher& searcher, const Vector& point) {
  Trial trial = searcher.TrialAt(point);
  trial.variables.merge(trial.notes);
  return {.variables = std::move(trial.variables), .outputs = searcher.KnownAt(point), .is_measured = false};
}

std::vector<Point> SetMembers(Searcher& searcher, const Analysis& analysis) {
  const CheckedProblem& problem = searcher.problem();
  const search::Answer& answer = analysis.answer;
  std::vector<Point> members;
  for (Index i = 0; i < answer.points.rows(); ++i) {
    Point& member = members.emplace_back(UnmeasuredPoint(searcher, answer.points.row(i)));
    for (Index j = 0; j < answer.outputs.cols(); ++j)
      member.outputs.try_emplace(problem.outputs[j], answer.outputs(i, j));
    member.model[problem.objective_name()] = {answer.outputs(i, 0), answer.deviation[i], answer.lower[i],
                                              answer.upper[i]};
    member.probability = answer.probability[i];
  }
  if (!members.empty() && problem.outputs.size() > 1) AddModel(searcher, analysis, members);
  return members;
}

bool CanExistWithin(const search::Space& space, const std::vector<search::Range>& ranges, Index variable) {
  return std::ranges::all_of(
      space.variables()[variable].conditions, [&](const search::Variable::Condition& condition) {
        const search::Range& range = ranges[condition.variable];
        const auto is_within = [&](double value) {
          return range.labels.empty() ? value >= range.lower && value <= range.upper
                                      : std::ranges::binary_search(range.labels, static_cast<Index>(value));
        };
        return std::ranges::any_of(condition.values, is_within) &&
               CanExistWithin(space, ranges, condition.variable);
      });
}

// Without the variables that exist nowhere within them.
std::map<std::string, Range> NamedRanges(const Searcher& searcher, const std::vector<search::Range>& ranges) {
  std::map<std::string, Range> named;
  for (Index j = 0; j < std::ssize(ranges); ++j) {
    if (!CanExistWithin(searcher.space(), ranges, j)) continue;
    const Dimension& dimension = searcher.problem().dimensions[j];
    Range& range = named[dimension.name()] = {ranges[j].lower, ranges[j].upper};
    for (const Index label : ranges[j].labels)
      range.values.push_back(dimension.ValueAt(static_cast<double>(label)));
  }
  return named;
}

void AddAnswer(Searcher& searcher, Analysis& analysis) {
  const CheckedProblem& problem = searcher.problem();
  const search::Answer& answer = analysis.answer;
  Result& result = analysis.result;
  switch (search::TraitsOf(problem.goal).answer) {
    case search::GoalTraits::Answer::kPoint:
      if (answer.points.rows() > 0) result.best = AnswerPoints(searcher, analysis).front();
      break;
    case search::GoalTraits::Answer::kSet:
      result.set = SetMembers(searcher, analysis);
      result.share = answer.share;
      result.ranges = NamedRanges(searcher, answer.ranges);
      break;
    case search::GoalTraits::Answer::kFront:
      result.front = AnswerPoints(searcher, analysis);
      result.hypervolume = answer.hypervolume;
      for (Index j = 0; j < answer.reference.size(); ++j)
        result.reference[problem.outputs[problem.goal.objectives[j].output]] = answer.reference[j];
      break;
  }
  for (const Vector point : answer.left_out.rowwise())
    result.left_out.push_back(UnmeasuredPoint(searcher, point));
  if (answer.nearest) result.nearest = ObservedPoint(searcher, analysis.snapshot, *answer.nearest);
  if (answer.best_reading)
    result.best_reading = ObservedPoint(searcher, analysis.snapshot, *answer.best_reading);
  result.expected_gain = answer.expected_gain;
  result.expected_accuracy = answer.expected_accuracy;
}

void AddChecks(const CheckedProblem& problem, Analysis& analysis) {
  // With more results the check would be much of the time of `result`, so it is left to the report.
  constexpr Index kMostResults = 300;
  const search::History& history = analysis.snapshot.history;
  if (history.LeastObserved() < 3 || analysis.space->feature_count() == 0 ||
      history.observed() > std::min(kMostResults, analysis.most_observations))
    return;
  for (Index output = 0; output < std::min(history.outputs.cols(), kMostCheckedOutputs); ++output) {
    if (!problem.IsKnown(problem.outputs[output]))
      analysis.checks.push_back(CheckModel(*analysis.strategy, history, analysis.suspects, output));
  }
}

void AddFactsOfData(const Searcher& searcher, Analysis& analysis) {
  const Snapshot& snapshot = analysis.snapshot;
  Result& result = analysis.result;
  result.evaluations = snapshot.Count(State::kDone);
  result.failed = snapshot.Count(State::kFailed);
  result.pending = snapshot.Count(State::kPending);
  result.has_every_output = snapshot.history.LeastObserved() > 0;
  result.fewest_to_trust = search::FewestToTrust(searcher.space());
  for (Index output = 0; output < snapshot.history.outputs.cols(); ++output) {
    const Vector readings = snapshot.history.outputs(snapshot.history.RowsWith({output}), output);
    if (readings.size() > 0)
      result.spreads[searcher.problem().outputs[output]] = readings.maxCoeff() - readings.minCoeff();
  }
  std::set<std::int64_t> suspects;
  for (const search::Suspect& suspect : analysis.suspects)
    suspects.insert(snapshot.TrialOf(suspect.observation).id);
  result.suspects = {suspects.begin(), suspects.end()};
}

}  // namespace

Analysis AnalyzeSnapshot(Searcher& searcher, Snapshot snapshot, const Rng& rng,
                         const ResultOptions& options) {
  Analysis analysis{.snapshot = std::move(snapshot),
                    .space = &searcher.space(),
                    .strategy = &searcher.strategy(),
                    .most_observations = searcher.most_observations()};
  const search::History& history = analysis.snapshot.history;
  const bool is_brief =
      !options.expected_gain && search::TraitsOf(searcher.problem().goal).ranks_observations;
  if (history.observed() > 0) {
    // Only the best readings can be found without a model.
    const CheckedProblem& problem = searcher.problem();
    if (search::SeeksSet(problem.goal) || problem.has_levels()) searcher.CheckModelLimit(history.observed());

    analysis.answer = searcher.strategy().CurrentAnswer(
        history, rng, is_brief ? search::Detail::kEstimate : search::Detail::kConfidence);
    analysis.suspects = searcher.strategy().FindSuspects(history);
    AddAnswer(searcher, analysis);
  }
  AddFactsOfData(searcher, analysis);
  // A best point that was measured, with no expected gain, owes nothing to the model.
  if (!is_brief || !analysis.answer.observation) AddChecks(searcher.problem(), analysis);
  analysis.result.remarks = RemarksOn(searcher.problem(), analysis);
  return analysis;
}

std::vector<Prediction> PredictAt(Searcher& searcher, const search::History& history, const Matrix& points,
                                  const PredictOptions& options) {
  const auto [mean, deviation] = searcher.strategy().Predict(history, points);
  const Matrix unknown = Matrix::Constant(mean.rows(), mean.cols(), std::nan(""));
  const auto [lower, upper] = options.intervals ? searcher.strategy().PredictIntervals(history, points)
                                                : search::Intervals{unknown, unknown};
  std::vector<Prediction> predictions(points.rows());
  const search::Goal& goal = searcher.problem().goal;
  const Vector chances = searcher.strategy().ChancesOfMeeting(
      history, points, search::TraitsOf(goal).threshold ? search::AllDemands(goal) : goal.constraints);
  for (Index row = 0; row < points.rows(); ++row) {
    for (Index i = 0; i < mean.cols(); ++i)
      predictions[row].outputs[searcher.problem().outputs[i]] = {mean(row, i), deviation(row, i),
                                                                 lower(row, i), upper(row, i)};
    const Values known = searcher.KnownAt(points.row(row));
    for (const KnownOutput& output : searcher.problem().known_outputs) {
      const double value = known.contains(output.name) ? known.at(output.name).number() : std::nan("");
      predictions[row].outputs[output.name] = {value, 0, value, value};
    }
    const auto is_met = [&](const KnownLimit& limit) {
      return search::IsMet({0, limit.lower, limit.upper}, predictions[row].outputs.at(limit.name).mean);
    };
    if (searcher.problem().has_limits())
      predictions[row].probability =
          std::ranges::all_of(searcher.problem().known_limits, is_met) ? chances[row] : 0;
  }
  return predictions;
}

Point PointOf(const CheckedProblem& problem, const Trial& trial) {
  Point point{.variables = WithoutAbsent(problem, Select(problem.Typed(trial), problem.InputNames())),
              .outputs = Select(trial, problem.outputs),
              .trial = trial.id};
  point.outputs.insert(trial.outputs.begin(), trial.outputs.end());
  return point;
}

}  // namespace sonde::study
