#include "target.h"

#include <algorithm>

#include <fmt/format.h>

#include "limit.h"
#include "ranges.h"
#include "sonde/bax/random.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/statistics.h"
#include "sonde/core/sampling.h"
#include "sonde/gp/internal/data.h"
#include "sonde/gp/internal/observations.h"
#include "sonde/search/internal/acquisition.h"
#include "sonde/search/internal/goal.h"
#include "sonde/search/internal/region.h"
#include "sonde/search/internal/row_index.h"

namespace sonde::bax {

using search::Answer;
using search::Evidence;
using search::Goal;
using search::OutputModel;

namespace {

// The values, with those of these rows far below all the others.
Vector Demoted(Vector values, const std::vector<Index>& rows) {
  if (!rows.empty()) values(rows).setConstant(values.minCoeff() - 1e3);
  return values;
}

// The rows that a user's algorithm returned, each once.
std::vector<Index> CheckedRows(std::vector<Index> rows, Index candidates) {
  std::vector<bool> is_seen(candidates);
  std::erase_if(rows, [&](Index row) {
    if (row < 0 || row >= candidates)
      throw InputError(fmt::format("the base algorithm returned row {} of {} candidates", row, candidates));
    const bool is_repeat = is_seen[row];
    is_seen[row] = true;
    return is_repeat;
  });
  return rows;
}

Matrix InUsersUnits(Matrix z, const Evidence& evidence) {
  for (Index output = 0; output < z.cols(); ++output)
    z.col(output) = evidence.models.Of(output).ToUser(Vector(z.col(output)));
  return z;
}

Eigen::ArrayXd DepthsOf(const Matrix& z, const std::vector<search::Constraint>& constraints,
                        const Evidence& evidence) {
  Eigen::ArrayXd depths = Eigen::ArrayXd::Constant(z.rows(), HUGE_VAL);
  for (const Limit& limit : ToLimits(constraints, evidence.models))
    depths = depths.min(limit.Depths(z.col(limit.output)));
  return depths;
}

// The models' estimates, a column for each of the `means`, which are in their units.
Matrix EstimatesAt(const Matrix& features, const Matrix& means, const Evidence& evidence) {
  Matrix estimates = InUsersUnits(means, evidence);
  for (Index output = 0; output < means.cols(); ++output) {
    const OutputModel model = evidence.models.Of(output);
    if (model.floor && (estimates.col(output).array() < *model.floor).any())
      estimates.col(output) = model.Medians(features);
  }
  return estimates;
}

// The probability of meeting all the goal's demands.
Vector ChancesAt(const Matrix& features, const Evidence& evidence) {
  Vector logs = Vector::Zero(features.rows());
  for (const Limit& limit : ToLimits(search::AllDemands(evidence.goal), evidence.models)) {
    const auto [mean, variance] = evidence.models.EnsembleOf(limit.output).Predict(features);
    logs += search::Apply(search::LogProbabilityWithin(limit.lower, limit.upper), mean, variance);
  }
  return logs.array().exp();
}

// A region may be too small for any of the points that stand for the space. The evaluated points that lie in
// it are then its members.
void AddEvaluatedMembers(const Evidence& evidence, Answer& answer) {
  std::vector<Index> rows = search::FeasibleObservations(evidence);
  const search::RowIndex index(evidence.history.points(rows, Eigen::all));
  for (const Index repeat : index.repeats()) rows[repeat] = -1;
  std::erase(rows, -1);
  const Matrix features = evidence.models.features()(rows, Eigen::all);
  answer.points = evidence.history.points(rows, Eigen::all);
  answer.outputs.resize(features.rows(), Eigen::NoChange);
  for (Index output = 0; output < answer.outputs.cols(); ++output)
    answer.outputs.col(output) = evidence.models.Of(output).Medians(features);
}

// A grid overweights the faces of a box, so Sobol points measure that.
double ShareOfRegion(const Evidence& evidence, const Answer& answer) {
  constexpr Index kPoints = 8192;
  const search::Space& space = evidence.models.space();
  const auto candidates = static_cast<double>(evidence.space.candidates().rows());
  if (space.has_candidates() || !space.region().is_box() || space.size() <= candidates)
    return static_cast<double>(answer.candidate_rows.size()) / candidates;
  Rng rng = Rng(0).Stream("share");
  const Matrix features = space.Encode(space.FromUniform(SobolPoints(kPoints, space.dimension(), rng)));
  const Eigen::ArrayXd depths = DepthsOfMeans(ToLimits(evidence.goal.constraints, evidence.models), features);
  const search::Batch reachable = search::Batch::OfReachable(space, evidence.history);
  return static_cast<double>((depths >= 0 && reachable.AreSafe(features)).count()) / kPoints;
}

}  // namespace

std::vector<Index> Target::RunAlgorithm(const Matrix& z, const Evidence& evidence,
                                        const std::vector<Index>& last) const {
  const Goal& goal = evidence.goal;
  const OutputModel model = evidence.models.Of(0);
  const Vector first = z.col(0);
  if (custom_) return CheckedRows(custom_((goal.minimize ? -1 : 1) * model.ToUser(first)), z.rows());
  switch (goal.kind) {
    case Goal::Kind::kOptimum:
      return TopK(Demoted(first, last), 1);
    case Goal::Kind::kLevelSet:
      return LevelSet(first, model.LimitToModel(goal.threshold));
    case Goal::Kind::kTopK:
      return TopK(Demoted(first, last), goal.k);
    case Goal::Kind::kDiverseSet:
      return DiverseSetOf(first, model, evidence, last);
    case Goal::Kind::kRegion:
      return gp::RowsOtherThan(last, z.rows());
    case Goal::Kind::kAlgorithm:
      return CheckedRows(goal.algorithm(evidence.space.candidates(), InUsersUnits(z, evidence)), z.rows());
    case Goal::Kind::kBilevel:
    case Goal::Kind::kTarget:
    case Goal::Kind::kPareto:
    case Goal::Kind::kDesirability:
      break;
  }
  throw std::logic_error("this goal has no base algorithm");
}

std::vector<Index> Target::DiverseSetOf(const Vector& z, const OutputModel& model, const Evidence& evidence,
                                        const std::vector<Index>& last) const {
  const Goal& goal = evidence.goal;
  if (disturbances_.size() == 0) {
    disturbances_ =
        StandardDisturbances(evidence.space.candidate_features().points(), goal.risk_length_scale);
  }
  if (!model.warp) {
    const double scale = std::abs(model.scale);
    return DiverseSet(Demoted(z * (scale / goal.risk_deviation.value_or(scale)), last), disturbances_,
                      goal.k);
  }
  // Disturbances add to the output itself, not to its warp.
  Vector readings = evidence.history.outputs.col(0);
  readings(evidence.models.SuspectsOf(0)).setConstant(model.ToUser(0));
  const double deviation =
      goal.risk_deviation.value_or(gp::Standardization::Of(readings(evidence.history.RowsWith({0}))).scale);
  return DiverseSet(
      Demoted((model.ToUser(z).array() - model.ToUser(0)) / std::copysign(deviation, model.scale), last),
      disturbances_, goal.k);
}

std::vector<Index> Target::Of(const Matrix& z, const Evidence& evidence, std::vector<Index> excluded) const {
  if (!evidence.goal.constraints.empty()) {
    Eigen::ArrayXd depths = DepthsOf(z, evidence.goal.constraints, evidence);
    depths(excluded) = -1;
    excluded = LevelSet(-depths, 0);
  }
  std::vector<Index> rows = RunAlgorithm(z, evidence, excluded);
  std::erase_if(rows, [&](Index row) { return std::ranges::binary_search(excluded, row); });
  return rows;
}

std::vector<Index> Target::NonEmpty(const Matrix& z, const Evidence& evidence) const {
  std::vector<Index> rows = Of(z, evidence);
  if (!rows.empty()) return rows;
  // Nothing says what comes near to the set of an algorithm, so any candidate may.
  if (search::TraitsOf(evidence.goal).uses_all_outputs) return gp::RowsOtherThan({}, z.rows());
  return TopK(Promise(z, evidence), 1);
}

Vector Target::Promise(const Matrix& z, const Evidence& evidence) {
  if (evidence.goal.constraints.empty()) return z.col(0);
  return DepthsOf(z, search::AllDemands(evidence.goal), evidence);
}

Answer Target::Estimate(const Evidence& evidence, search::Detail detail, Rng& rng) const {
  const search::GoalTraits traits = search::TraitsOf(evidence.goal);
  const Matrix mean = MeanFunction(evidence);
  const std::vector<Index> failed = search::FailedCandidates(evidence);
  std::vector<Index> rows = Of(mean, evidence, failed);
  // A region's best members are those deepest inside it. An algorithm's keep their order.
  const Vector ranks = traits.has_ranges ? Promise(mean, evidence) : Vector(mean.col(0));
  if (!traits.uses_all_outputs)
    std::ranges::stable_sort(rows, std::greater(), [&](Index row) { return ranks[row]; });
  Answer answer = {.points = evidence.space.candidates()(rows, Eigen::all),
                   .candidate_rows = rows,
                   .outputs = EstimatesAt(evidence.space.candidate_features().points()(rows, Eigen::all),
                                          mean(rows, Eigen::all), evidence)};
  if (!failed.empty()) {
    std::vector<Index> left_out = Of(mean, evidence);
    std::erase_if(left_out, [&](Index row) { return !std::ranges::binary_search(failed, row); });
    answer.left_out = evidence.space.candidates()(left_out, Eigen::all);
  }
  if (rows.empty() && traits.has_ranges) AddEvaluatedMembers(evidence, answer);
  if (answer.points.rows() == 0 && !evidence.goal.constraints.empty())
    answer.nearest = search::NearestMiss(evidence);
  if (detail != search::Detail::kConfidence) return answer;
  AddConfidence(evidence, failed, answer, rng);
  if (traits.has_ranges) {
    answer.share = ShareOfRegion(evidence, answer);
    answer.ranges = FindRanges(evidence, rng);
  }
  return answer;
}

void Target::AddConfidence(const Evidence& evidence, const std::vector<Index>& failed, Answer& answer,
                           Rng& rng) const {
  const PointSet& features = evidence.space.candidate_features();
  const std::vector<Index>& rows = answer.candidate_rows;
  // Draws made together share a member of the ensemble and may share their random features, so there are
  // several rounds.
  constexpr Index kDrawsPerRound = 32;
  const Index rounds = search::RoundsOfDraws(features.size(), evidence.history.observed());
  const double weight = 1 / static_cast<double>(rounds * kDrawsPerRound);
  std::vector<Index> sorted_rows = rows;
  std::ranges::sort(sorted_rows);
  Vector membership = Vector::Zero(features.size());
  std::vector<double> accuracies;
  for (Index round = 0; round < rounds; ++round) {
    for (const Matrix& draw : DrawFunctions(evidence, kDrawsPerRound, rng, round)) {
      const std::vector<Index> drawn = Of(draw, evidence, failed);
      for (const Index row : drawn) membership[row] += weight;
      accuracies.push_back(F1Score(sorted_rows, drawn));
    }
  }
  // Where the score may well fall far short of its mean, the mean would promise too much.
  constexpr double kLargestShortfall = 0.15;
  answer.expected_accuracy = std::min(Mean(accuracies), Quantile(accuracies, 0.05) + kLargestShortfall);
  answer.probability = membership(rows).cwiseMin(1);

  const Matrix members = evidence.space.Encode(answer.points);
  const search::Estimates estimates =
      evidence.models.Of(0).Describe(evidence.models.EnsembleOf(0).Predict(members));
  answer.outputs.col(0) = estimates.median;
  answer.deviation = estimates.deviation;
  answer.lower = estimates.lower;
  answer.upper = estimates.upper;
  // The chance of lying within given limits has a closed form.
  const search::GoalTraits traits = search::TraitsOf(evidence.goal);
  if ((traits.threshold && !custom_) || traits.has_ranges) answer.probability = ChancesAt(members, evidence);
}

std::unique_ptr<search::Strategy> MakeTargetStrategy(const search::Task& task,
                                                     const search::StrategyOptions& options,
                                                     const search::Support& support,
                                                     std::unique_ptr<const search::Rule> rule,
                                                     const std::shared_ptr<const Target>& target) {
  if (target->is_custom() && !task.space.has_candidates()) {
    throw InputError("a base algorithm of your own needs a space with candidates");
  }
  const search::GoalTraits traits = search::TraitsOf(task.goal);
  if (target->is_custom() && traits.objectives.empty())
    throw InputError(
        "a base algorithm on output 0 cannot stand for a region, or for the goal's own algorithm");
  std::shared_ptr<const search::Estimator> estimator = target;
  if (traits.answer == search::GoalTraits::Answer::kFront) estimator = search::MakeFrontEstimator();
  if (traits.ranks_observations && !target->is_custom()) estimator = search::MakeOptimumEstimator();
  return search::MakeRuleStrategy(task, options, support, std::move(rule), std::move(estimator));
}

std::unique_ptr<search::Strategy> MakeRandom(const search::Task& task,
                                             const search::StrategyOptions& options) {
  return MakeTargetStrategy(task, options, RandomSupport(), search::MakeRandomRule(),
                            std::make_shared<Target>());
}

}  // namespace sonde::bax
