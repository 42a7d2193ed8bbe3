#include "objectives_state.h"

#include <algorithm>

#include "front.h"
#include "hypervolume_improvement.h"
#include "smooth_merit.h"
#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/sampling.h"
#include "sonde/gp/internal/large_process.h"
#include "sonde/search/internal/goal.h"
#include "standings.h"

namespace sonde::search {
namespace {

// Beyond this, rays sample the region in their place.
constexpr Index kMostBoxesToSum = 4000;

bool IsLarge(const Evidence& evidence) { return evidence.history.observed() > gp::kMostExactObservations; }

// The feasible observations that may be among the best. A large model is asked only about those whose
// believed values are, since asking about all would cost as much as fitting it.
std::vector<Index> ContendersForFront(const Evidence& evidence) {
  std::vector<Index> rows = FeasibleObservations(evidence);
  if (!IsLarge(evidence)) return rows;
  std::vector<Index> best =
      Undominated(MeritsOf(evidence.goal.objectives, BelievedOutputs(evidence)(rows, Eigen::all)));
  for (Index& position : best) position = rows[position];
  return best;
}

bool IsDesirability(const Goal& goal) { return goal.kind == Goal::Kind::kDesirability; }

}  // namespace

ObjectivesState::ObjectivesState(const Evidence& evidence, const Batch& batch)
    : evidence_(evidence),
      objectives_(evidence.goal.objectives),
      with_noise_(!batch.is_spread()),
      viability_(batch.viability()),
      reached_features_(0, evidence.space.feature_count()),
      reached_outputs_(0, evidence.history.outputs.cols()) {
  for (const Index output : NamedOutputs(evidence.goal)) models_[output] = evidence.models.Of(output);
  Reach(evidence.models.features()(ContendersForFront(evidence), Eigen::all), /*are_feasible=*/true);
  if (evidence.history.outputs.hasNaN()) AwaitMissingOutputs();
  const Index number = evidence.history.observed() + batch.awaited().rows();
  if (!IsDesirability(evidence.goal)) StartRegion(/*is_wide=*/batch.missing() > 1 || number % 2 == 0);
}

Matrix ObjectivesState::Expected(const Matrix& features) const {
  Matrix outputs = Matrix::Zero(features.rows(), reached_outputs_.cols());
  for (const auto& [output, model] : models_)
    outputs.col(output) = model.ToUser(model.posterior->Mean(features));
  return outputs;
}

void ObjectivesState::Reach(const Matrix& features, bool are_feasible) {
  const Matrix outputs = Expected(features);
  std::vector<Index> rows;
  for (Index row = 0; row < outputs.rows(); ++row) {
    const auto is_met = [&](const Constraint& constraint) {
      return IsMet(constraint, outputs(row, constraint.output));
    };
    if (are_feasible || std::ranges::all_of(evidence_.goal.constraints, is_met)) rows.push_back(row);
  }
  AppendRows(reached_features_, features(rows, Eigen::all));
  AppendRows(reached_outputs_, outputs(rows, Eigen::all));
  for (const Index row : rows) {
    if (region_) region_->Add(MeritsOf(objectives_, outputs.row(row)).transpose());
    if (region_ && region_->size() > kMostBoxesToSum) region_.reset();
  }
}

void ObjectivesState::AwaitMissingOutputs() {
  const History& history = evidence_.history;
  const Matrix& features = evidence_.models.features();
  std::vector<Index> partial;
  for (Index row = 0; row < history.observed(); ++row) {
    if (history.outputs.row(row).hasNaN() && evidence_.space.IsWithinBounds(history.points.row(row)))
      partial.push_back(row);
  }
  Reach(features(partial, Eigen::all), /*are_feasible=*/false);
  for (auto& [output, model] : models_) {
    std::vector<Index> rows = partial;
    std::erase_if(rows, [&](Index row) { return !std::isnan(history.outputs(row, output)); });
    model.posterior = ConditionOnMean(model.posterior, features(rows, Eigen::all), with_noise_);
  }
}

void ObjectivesState::StartRegion(bool is_wide) {
  constexpr double kMargin = 0.2;
  const std::vector<Index> complete = evidence_.history.RowsWith(NamedOutputs(evidence_.goal));
  const Matrix all = MeritsOf(objectives_, IsLarge(evidence_) && !complete.empty()
                                               ? BelievedOutputs(evidence_)(complete, Eigen::all)
                                               : Expected(evidence_.models.features()));
  const Matrix merits = reached_outputs_.rows() > 0 ? MeritsOf(objectives_, reached_outputs_) : all;
  const std::vector<Index> undominated = Undominated(merits);
  // A value that the user has ruled out does not stretch the reference in the other objectives.
  std::vector<Index> acceptable = undominated;
  for (Index j = 0; j < merits.cols(); ++j)
    std::erase_if(acceptable, [&](Index row) { return merits(row, j) < WorstMerit(objectives_[j]); });
  reference_ = ReferenceOf(objectives_, merits(acceptable.empty() ? undominated : acceptable, Eigen::all),
                           all, kMargin);
  for (Index j = 0; is_wide && j < all.cols(); ++j) {
    if (!objectives_[j].worst) reference_[j] = std::min(reference_[j], all.col(j).minCoeff());
  }
  units_ = (all.rowwise() - reference_.transpose()).cwiseAbs().colwise().maxCoeff();
  units_ = (units_.array() > 0).select(units_, 1);
  region_.emplace(reference_);
  for (const Index row : reached_outputs_.rows() > 0 ? undominated : std::vector<Index>()) {
    region_->Add(merits.row(row));
    if (region_->size() > kMostBoxesToSum) return region_.reset();
  }
}

void ObjectivesState::ReachAwaited(const Batch& batch) {
  const Index count = batch.awaited().rows() - awaited_and_reached_;
  awaited_and_reached_ += count;
  if (count > 0) Reach(batch.awaited().bottomRows(count), /*are_feasible=*/false);
}

void ObjectivesState::CatchUp(const Batch& batch) {
  const Matrix features = batch.awaited().bottomRows(batch.awaited().rows() - awaited_);
  awaited_ = batch.awaited().rows();
  if (features.rows() == 0) return;
  ReachAwaited(batch);
  for (auto& [output, model] : models_)
    model.posterior = ConditionOnMean(model.posterior, features, with_noise_);
}

std::vector<OutputModel> ObjectivesState::ModelsOfObjectives() const {
  std::vector<OutputModel> models;
  models.reserve(objectives_.size());
  for (const Objective& objective : objectives_) models.push_back(models_.at(objective.output));
  return models;
}

std::shared_ptr<const JointCriterion> ObjectivesState::MakeCriterion(Rng& rng) const {
  constexpr Index kDraws = 128;
  constexpr Index kRays = 1024;
  // Until a feasible point is known, only the chance of finding one counts.
  if (reached_outputs_.rows() == 0 && !evidence_.goal.constraints.empty()) return nullptr;
  if (IsDesirability(evidence_.goal)) {
    const Matrix rivals =
        reached_outputs_.rows() > 0 ? reached_outputs_ : Expected(evidence_.models.features());
    SmoothMerit merit(evidence_.goal, evidence_.models, rivals);
    double best = -HUGE_VAL;
    for (const Vector outputs : rivals.rowwise()) best = std::max(best, merit.AtOutputs(outputs));
    const Matrix normals = SobolPoints(kDraws, std::ssize(objectives_), rng).unaryExpr(&NormalQuantile);
    return std::make_shared<SmoothMeritImprovement>(std::move(merit), best, normals.transpose());
  }
  Boxes boxes =
      region_ ? region_->boxes()
              : SampleUndominatedRegion(MeritsOf(objectives_, reached_outputs_), reference_, kRays, rng);
  // A target that has been hit leaves nothing to gain. Its criterion then becomes the chance of another hit.
  if (const double closest = 1e-6 * units_[0]; objectives_.size() == 1)
    boxes.lower = boxes.lower.cwiseMin(-closest);
  return std::make_shared<HypervolumeImprovement>(objectives_, ModelsOfObjectives(), boxes, units_);
}

JointAcquisition ObjectivesState::MakeAcquisition(Rng& rng) const {
  std::vector<Acquisition::Term> terms;
  for (const auto& [output, lower, upper, level] : MergedByOutput(evidence_.goal.constraints)) {
    const auto [low, high] = models_.at(output).RangeOf(lower, upper);
    terms.push_back({models_.at(output).posterior, LogProbabilityWithin(low, high)});
  }
  if (viability_) terms.push_back({viability_, LogProbabilityWithin(0, HUGE_VAL)});
  std::vector<std::shared_ptr<const gp::Posterior>> posteriors;
  for (const OutputModel& model : ModelsOfObjectives()) posteriors.push_back(model.posterior);
  return {std::move(posteriors), MakeCriterion(rng), Acquisition(std::move(terms))};
}

Matrix ObjectivesState::Leaders() const {
  Matrix merits(reached_outputs_.rows(), 1);
  for (Index row = 0; row < merits.rows(); ++row)
    merits(row, 0) = WorthOf(evidence_.goal, reached_outputs_.row(row)).merit;
  if (!SeeksPoint(evidence_.goal)) merits = MeritsOf(objectives_, reached_outputs_);
  return reached_features_(Undominated(merits), Eigen::all);
}

}  // namespace sonde::search
