#include "target.h"

#include <algorithm>

#include <fmt/format.h>

#include "sonde/bax/random.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/normal.h"

namespace sonde::bax {

using search::Answer;
using search::Evidence;
using search::Goal;
using search::OutputModel;

std::vector<Index> Target::Of(const Vector& z, const OutputModel& model, const Evidence& evidence) const {
  const Goal& goal = evidence.goal;
  if (custom_) {
    std::vector<Index> rows = custom_((goal.minimize ? -1 : 1) * model.ToUser(z));
    for (const Index row : rows) {
      if (row < 0 || row >= z.size()) {
        throw InputError(fmt::format("the base algorithm returned row {} of {} candidates", row, z.size()));
      }
    }
    return rows;
  }
  if (goal.kind == Goal::Kind::kLevelSet) return LevelSet(z, model.ToModel(goal.threshold));
  if (goal.kind != Goal::Kind::kDiverseSet) return TopK(z, goal.kind == Goal::Kind::kTopK ? goal.k : 1);

  if (disturbances_.size() == 0) {
    disturbances_ =
        StandardDisturbances(evidence.space.candidate_features().points(), goal.risk_length_scale);
  }
  const double scale = std::abs(model.scale);
  return DiverseSet(z * (scale / goal.risk_deviation.value_or(scale)), disturbances_, goal.k);
}

std::vector<Index> Target::NonEmpty(const Vector& z, const OutputModel& model,
                                    const Evidence& evidence) const {
  std::vector<Index> rows = Of(z, model, evidence);
  return rows.empty() ? TopK(z, 1) : rows;
}

Answer Target::Estimate(const Evidence& evidence, search::Detail detail, Rng& rng) const {
  const OutputModel model = evidence.models.Of(0);
  const Vector mean = model.posterior->Mean(evidence.space.candidate_features().points());
  std::vector<Index> rows = Of(mean, model, evidence);
  std::ranges::stable_sort(rows, std::greater(), [&](Index row) { return mean[row]; });
  Answer answer = {.points = evidence.space.candidates()(rows, Eigen::all),
                   .candidate_rows = rows,
                   .outputs = model.ToUser(mean(rows))};
  if (detail == search::Detail::kConfidence) AddConfidence(evidence, model, answer, rng);
  return answer;
}

void Target::AddConfidence(const Evidence& evidence, const OutputModel& model, Answer& answer,
                           Rng& rng) const {
  const PointSet& features = evidence.space.candidate_features();
  const std::vector<Index>& rows = answer.candidate_rows;
  // Draws made together may share their random features, so there are several rounds.
  constexpr Index kDrawsPerRound = 32;
  const Index rounds = std::clamp<Index>(400'000 / features.size(), 2, 8);
  const double weight = 1 / static_cast<double>(rounds * kDrawsPerRound);
  std::vector<Index> sorted_rows = rows;
  std::ranges::sort(sorted_rows);
  Vector membership = Vector::Zero(features.size());
  double accuracy = 0;
  for (Index round = 0; round < rounds; ++round) {
    const Matrix draws = model.posterior->SampleValues(features, kDrawsPerRound, rng);
    for (const Vector draw : draws.colwise()) {
      const std::vector<Index> drawn = Of(draw, model, evidence);
      for (const Index row : drawn) membership[row] += weight;
      accuracy += weight * F1Score(sorted_rows, drawn);
    }
  }
  answer.expected_accuracy = std::min(accuracy, 1.0);
  answer.probability = membership(rows).cwiseMin(1);

  const auto [mean, variance] = model.posterior->Predict(features.points()(rows, Eigen::all));
  answer.deviation = model.Deviations(variance);
  if (evidence.goal.kind == Goal::Kind::kLevelSet && !custom_) {  // Which has a closed form.
    answer.probability = ((mean.array() - model.ToModel(evidence.goal.threshold)) / variance.array().sqrt())
                             .unaryExpr(&NormalCdf);
  }
}

std::unique_ptr<search::Strategy> MakeTargetStrategy(const search::Task& task,
                                                     const search::StrategyOptions& options,
                                                     std::unique_ptr<const search::Rule> rule,
                                                     std::shared_ptr<const Target> target) {
  if (task.goal.kind == Goal::Kind::kBilevel) throw InputError("this method does not serve a bilevel goal");
  if (!task.goal.constraints.empty() && rule->needs_model()) {
    throw InputError("the methods for target sets cannot be combined with constraints");
  }
  if (target->is_custom() && !task.space.has_candidates()) {
    throw InputError("a base algorithm of your own needs a space with candidates");
  }
  const bool seeks_point = task.goal.kind == Goal::Kind::kOptimum && !target->is_custom();
  return search::MakeRuleStrategy(task, options, std::move(rule),
                                  seeks_point ? search::MakeOptimumEstimator() : std::move(target));
}

std::unique_ptr<search::Strategy> MakeRandom(const search::Task& task,
                                             const search::StrategyOptions& options) {
  return MakeTargetStrategy(task, options, search::MakeRandomRule(), std::make_shared<Target>());
}

}  // namespace sonde::bax
