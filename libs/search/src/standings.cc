#include "standings.h"

#include <algorithm>
#include <cmath>

#include "sonde/core/internal/statistics.h"
#include "sonde/search/internal/acquisition.h"
#include "sonde/search/internal/goal.h"
#include "sonde/search/internal/row_index.h"

namespace sonde::search {
namespace {

// How far each value is from meeting the constraint, as a multiple of the typical miss.
Vector Violations(const Constraint& constraint, const Vector& values) {
  const Vector misses = values.unaryExpr([&](double value) {
    return std::max(
        {0.0, constraint.lower.value_or(value) - value, value - constraint.upper.value_or(value)});
  });
  std::vector<double> positive;
  std::ranges::copy_if(misses, std::back_inserter(positive), [](double miss) { return miss > 0; });
  return positive.empty() ? misses : Vector(misses / Median(positive));
}

// `outputs` has a row for each observation.
std::vector<Standing> Judge(const Evidence& evidence, const Matrix& outputs) {
  const auto& [goal, space, options, history, models] = evidence;
  Vector violations = Vector::Zero(history.observed());
  for (const Constraint& constraint : goal.constraints)
    violations += Violations(constraint, outputs.col(constraint.output));
  const std::vector<Index> named = NamedOutputs(goal);
  std::vector<Standing> standings;
  for (Index row = 0; row < history.observed(); ++row) {
    const auto [value, merit] = WorthOf(goal, outputs.row(row));
    const auto is_met = [&](const Constraint& constraint) {
      return IsMet(constraint, outputs(row, constraint.output));
    };
    if (history.outputs(row, named).hasNaN() || !space.IsWithinBounds(history.points.row(row))) {
      standings.push_back({value, false, -HUGE_VAL});
    } else if (std::ranges::all_of(goal.constraints, is_met)) {
      standings.push_back({value, true, merit});
    } else {
      standings.push_back({value, false, -violations[row]});
    }
  }
  return standings;
}

// For each observation, the chance that the constraints hold where they are judged by the model.
Eigen::ArrayXd ChancesOfFeasibility(const Evidence& evidence) {
  Models& models = evidence.models;
  Eigen::ArrayXd logs = Eigen::ArrayXd::Zero(evidence.history.observed());
  for (const auto& [output, lower, upper, level] : evidence.goal.constraints) {
    const Eigen::ArrayX<bool> is_reading = Belief(evidence, output).is_reading;
    if (is_reading.all()) continue;
    const auto [low, high] = models.Of(output).RangeOf(lower, upper);
    const auto [mean, variance] = models.EnsembleOf(output).Predict(models.features());
    logs += is_reading.select(0, Apply(LogProbabilityWithin(low, high), mean, variance).array());
  }
  return logs.exp();
}

// The believed values of an objective by which observations are ranked. Part of what a model learns as noise
// may be detail of the point itself, so a point's own readings get a little extra weight. That decides among
// points that the model can hardly tell apart.
Vector RankingValues(const Evidence& evidence, Index output, Vector believed) {
  constexpr double kWeightOfReading = 0.1;
  const auto& [goal, space, options, history, models] = evidence;
  if (models.DeclaredNoise(output) || !models.IsNoisy(output)) return believed;
  const OutputModel model = models.Of(output);
  const RowIndex index(history.points);
  const std::vector<Index> suspects = models.SuspectsOf(output);
  std::vector<Index> firsts;
  Vector sums = model.posterior->Mean(models.features());
  Vector weights = Vector::Ones(sums.size());
  for (Index row = 0; row < sums.size(); ++row) {
    firsts.push_back(*index.Find(history.points.row(row)));
    if (std::ranges::binary_search(suspects, row) || std::isnan(history.outputs(row, output))) continue;
    sums[firsts.back()] += kWeightOfReading * model.ToModel(history.outputs(row, output));
    weights[firsts.back()] += kWeightOfReading;
  }
  return model.ToUser(Vector(sums.cwiseQuotient(weights)(firsts)));
}

// Neither a suspect nor the estimate in its place is to be acted on until the point is measured again.
std::vector<Standing> WithoutSuspects(const Evidence& evidence, std::vector<Standing> standings) {
  for (Index output = 0; output < evidence.history.outputs.cols(); ++output) {
    for (const Index row : evidence.models.SuspectsOf(output))
      standings[row] = {standings[row].value, false, -HUGE_VAL};
  }
  return standings;
}

std::optional<Index> MostMerit(const std::vector<Standing>& standings, bool is_feasible) {
  std::optional<Index> best;
  for (Index row = 0; row < std::ssize(standings); ++row) {
    if (standings[row].is_feasible == is_feasible &&
        standings[row].merit > (best ? standings[*best].merit : -HUGE_VAL))
      best = row;
  }
  return best;
}

}  // namespace

Belief::Belief(const Evidence& evidence, Index output)
    : values(evidence.history.outputs.col(output)),
      is_reading(Eigen::ArrayX<bool>::Constant(values.size(), !evidence.models.IsNoisy(output))) {
  Models& models = evidence.models;
  is_reading(models.SuspectsOf(output)) = false;
  if (is_reading.all()) return;
  if (!is_reading.any()) {
    values = models.MediansOf(output);
    return;
  }
  const std::vector<Index> suspects = models.SuspectsOf(output);
  values(suspects) = models.Of(output).Medians(models.features()(suspects, Eigen::all));
}

Matrix BelievedOutputs(const Evidence& evidence, bool with_objectives) {
  Matrix outputs = evidence.history.outputs;
  for (const Index output : NamedOutputs(evidence.goal)) {
    if (with_objectives || std::ranges::count(evidence.goal.constraints, output, &Constraint::output) > 0)
      outputs.col(output) = Belief(evidence, output).values;
  }
  return outputs;
}

std::vector<Standing> Standings(const Evidence& evidence) {
  return WithoutSuspects(evidence, StandingsAsEstimated(evidence));
}

std::vector<Standing> StandingsAsEstimated(const Evidence& evidence) {
  Matrix outputs = BelievedOutputs(evidence);
  std::vector<Standing> standings = Judge(evidence, outputs);
  std::vector<Index> ranked;
  for (const Objective& objective : TraitsOf(evidence.goal).objectives) {
    ranked.push_back(objective.output);
    outputs.col(objective.output) = RankingValues(evidence, objective.output, outputs.col(objective.output));
  }
  Vector merits(outputs.rows());
  for (Index row = 0; row < merits.size(); ++row)
    merits[row] = WorthOf(evidence.goal, outputs.row(row)).merit;
  // An answer that turns out infeasible is taken to be worth as little as the second worst observation, since
  // the worst may be extreme. So a slight gain does not outweigh a real doubt.
  Vector sorted = merits(evidence.history.RowsWith(ranked));
  if (sorted.size() == 0) return standings;
  std::ranges::sort(sorted);
  const double poor = sorted[sorted.size() > 4 ? 1 : 0];
  const Eigen::ArrayXd chances = ChancesOfFeasibility(evidence);
  for (Index row = 0; row < chances.size(); ++row) {
    if (!standings[row].is_feasible) continue;
    standings[row].merit = merits[row] > poor ? std::lerp(poor, merits[row], chances[row]) : merits[row];
  }
  return standings;
}

std::vector<Standing> StandingsAtFaceValue(const Evidence& evidence) {
  return Judge(evidence, evidence.history.outputs);
}

std::vector<Index> FeasibleObservations(const Evidence& evidence) {
  const std::vector<Standing> standings =
      WithoutSuspects(evidence, Judge(evidence, BelievedOutputs(evidence, /*with_objectives=*/false)));
  std::vector<Index> rows;
  for (Index row = 0; row < std::ssize(standings); ++row) {
    if (standings[row].is_feasible) rows.push_back(row);
  }
  return rows;
}

std::optional<Index> NearestMiss(const Evidence& evidence) {
  Goal goal = evidence.goal;
  goal.constraints = AllDemands(goal);
  const Evidence demanding = {goal, evidence.space, evidence.options, evidence.history, evidence.models};
  return NearestMiss(WithoutSuspects(demanding, Judge(demanding, BelievedOutputs(demanding))));
}

std::vector<Index> FailedCandidates(const Evidence& evidence) {
  std::vector<Index> rows;
  for (const Vector point : evidence.history.failed.rowwise()) {
    const std::optional<Index> row = evidence.space.FindCandidate(point);
    if (row && RowsAt(evidence.history.points, point).empty()) rows.push_back(*row);
  }
  // A candidate that is listed again fails with the first.
  for (const Index repeat : rows.empty() ? std::vector<Index>() : evidence.space.repeated_candidates()) {
    if (std::ranges::count(rows, evidence.space.FindCandidate(evidence.space.candidates().row(repeat))) > 0)
      rows.push_back(repeat);
  }
  std::ranges::sort(rows);
  rows.erase(std::ranges::unique(rows).begin(), rows.end());
  return rows;
}

std::optional<Index> Best(const std::vector<Standing>& standings) { return MostMerit(standings, true); }

std::optional<Index> NearestMiss(const std::vector<Standing>& standings) {
  return MostMerit(standings, false);
}

std::vector<Index> RowsAt(const Matrix& points, const Vector& point) {
  std::vector<Index> rows;
  for (Index row = 0; row < points.rows(); ++row) {
    if (points.row(row) == point.transpose()) rows.push_back(row);
  }
  return rows;
}

}  // namespace sonde::search
