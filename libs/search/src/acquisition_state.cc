#include "acquisition_state.h"

#include <algorithm>
#include <cmath>

#include "sonde/gp/internal/large_process.h"
#include "sonde/solvers/internal/starts.h"

namespace sonde::search {
namespace {

// The observations that may be the incumbent. A large model is asked only about those with the best readings,
// since asking about all would cost as much as fitting it.
std::vector<Index> Contenders(const Evidence& evidence) {
  constexpr Index kMostInLargeStudy = 100;
  std::vector<Index> rows = FeasibleObservations(evidence);
  if (evidence.history.observed() <= gp::kMostExactObservations) return rows;
  std::vector<Index> best = solvers::Largest(
      (evidence.goal.minimize ? -1 : 1) * evidence.history.outputs(rows, 0), kMostInLargeStudy);
  for (Index& position : best) position = rows[position];
  return best;
}

}  // namespace

AcquisitionState::AcquisitionState(const Evidence& evidence, const OptimizerOptions& options,
                                   const Batch& batch, bool allows_for_noise)
    : options_(options),
      with_noise_(!batch.is_spread()),
      allows_for_noise_(allows_for_noise),
      objective_(evidence.models.Objective()),
      viability_(batch.viability()) {
  for (const auto& [output, lower, upper, level] : evidence.goal.constraints) {
    const OutputModel model = evidence.models.Of(output);
    const auto [low, high] = model.RangeOf(lower, upper);
    requirements_.push_back({model.posterior, low, high});
  }
  Consider(evidence.models.features()(Contenders(evidence), Eigen::all));
  if (evidence.history.outputs.hasNaN()) AwaitMissingOutputs(evidence);
}

void AcquisitionState::AwaitMissingOutputs(const Evidence& evidence) {
  const History& history = evidence.history;
  std::vector<Index> partial;
  for (Index row = 0; row < history.observed(); ++row) {
    if (history.outputs.row(row).hasNaN() && evidence.space.IsWithinBounds(history.points.row(row)))
      partial.push_back(row);
  }
  ConsiderExpected(evidence.models.features()(partial, Eigen::all));
  const auto await = [&](std::shared_ptr<const gp::Posterior>& posterior, Index output) {
    std::vector<Index> rows = partial;
    std::erase_if(rows, [&](Index row) { return !std::isnan(history.outputs(row, output)); });
    posterior = ConditionOnMean(posterior, evidence.models.features()(rows, Eigen::all), with_noise_);
  };
  await(objective_, 0);
  for (std::size_t i = 0; i < requirements_.size(); ++i)
    await(requirements_[i].posterior, evidence.goal.constraints[i].output);
}

AcquisitionState::AcquisitionState(std::shared_ptr<const gp::Posterior> objective,
                                   std::vector<Requirement> requirements, const Matrix& feasible)
    : objective_(std::move(objective)), requirements_(std::move(requirements)) {
  Consider(feasible);
}

void AcquisitionState::ConsiderExpected(const Matrix& features) {
  std::vector<Index> feasible;
  for (Index row = 0; row < features.rows(); ++row) {
    const auto is_met = [&](const Requirement& requirement) {
      const double mean = requirement.posterior->Mean(features.row(row))[0];
      return mean >= requirement.lower && mean <= requirement.upper;
    };
    if (std::ranges::all_of(requirements_, is_met)) feasible.push_back(row);
  }
  Consider(features(feasible, Eigen::all));
}

void AcquisitionState::Await(const Matrix& features) {
  if (features.rows() == 0) return;
  ConsiderExpected(features);
  objective_ = ConditionOnMean(objective_, features, with_noise_);
  for (Requirement& requirement : requirements_)
    requirement.posterior = ConditionOnMean(requirement.posterior, features, with_noise_);
  awaited_ += features.rows();
}

void AcquisitionState::CatchUp(const Batch& batch) {
  Await(batch.awaited().bottomRows(batch.awaited().rows() - awaited_));
}

std::vector<Acquisition::Term> AcquisitionState::Terms() const {
  std::vector<Acquisition::Term> terms = {
      {objective_, ObjectiveCriterion(), allows_for_noise_ ? incumbent_ : std::nullopt}};
  for (const auto& [posterior, lower, upper] : requirements_)
    terms.push_back({posterior, LogProbabilityWithin(lower, upper)});
  // The confidence bound is no logarithm, so no probability can weight it. The probability of improvement,
  // so weighted, would creep towards a failing region in steps of its margin.
  using enum OptimizerOptions::Criterion;
  if (viability_ && options_.criterion != kUcb && options_.criterion != kPi)
    terms.push_back({viability_, LogProbabilityWithin(0, HUGE_VAL)});
  return terms;
}

// By the posterior mean, not the measurement, so that noise does not raise the bar.
void AcquisitionState::Consider(const Matrix& feasible) {
  const Vector means = objective_->Mean(feasible);
  for (Index row = 0; row < means.size(); ++row) {
    if (incumbent_ && means[row] <= best_) continue;
    incumbent_ = feasible.row(row);
    best_ = means[row];
  }
}

Criterion AcquisitionState::ObjectiveCriterion() const {
  using enum OptimizerOptions::Criterion;
  if (!incumbent_ && !requirements_.empty()) return [](double, double) { return Score(); };
  if (options_.criterion == kUcb) return UpperConfidenceBound(options_.beta);
  if (options_.criterion == kPi) return LogProbabilityWithin(best_ + options_.margin, HUGE_VAL);
  return LogExpectedImprovement(best_);
}

}  // namespace sonde::search
