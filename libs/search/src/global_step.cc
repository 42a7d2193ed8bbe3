// The search of a whole space for the points that an AcquisitionState rates best.

#include <algorithm>
#include <cmath>

#include "acquisition_state.h"
#include "rounds.h"
#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/internal/normal.h"
#include "sonde/core/sampling.h"
#include "sonde/gp/internal/joint.h"
#include "sonde/search/internal/maximize.h"
#include "sonde/search/internal/pool_belief.h"
#include "sonde/search/internal/region.h"
#include "sonde/solvers/internal/starts.h"

namespace sonde::search {
namespace {

void ChooseCandidates(const Space& space, AcquisitionState& state, Index left_over, Batch& batch) {
  const Matrix& features = space.candidate_features().points();
  std::vector<PoolBelief> beliefs;
  for (const Acquisition::Term& term : state.Terms()) beliefs.emplace_back(term.posterior, features);
  while (true) {
    Vector scores = Vector::Zero(features.rows());
    const std::vector<Acquisition::Term> terms = state.Terms();
    for (std::size_t i = 0; i < terms.size(); ++i)
      scores += Apply(terms[i].criterion, beliefs[i].mean(), beliefs[i].variance());
    const std::optional<Index> best = batch.BestOpen(scores);
    if (best) batch.TakeCandidate(*best);
    if (!best || batch.missing() == left_over) return;
    state.ConsiderExpected(features.row(*best));
    // An awaited point says nothing yet about where evaluations work.
    for (std::size_t i = 0; i < terms.size(); ++i) {
      if (terms[i].posterior != batch.viability()) beliefs[i].Pick(*best, state.with_noise());
    }
  }
}

// The same choice of one point, for a criterion that grows with the deviation. Candidates are scored in the
// order of an upper bound on their score, until the bound falls short of the best.
void ChooseCandidateByBounds(const Space& space, const Acquisition::Term& term, Batch& batch) {
  constexpr Index kAtOnce = 1024;
  const Matrix& features = space.candidate_features().points();
  const auto [mean, variance] = gp::PredictRoughly(*term.posterior, features);
  const Vector bounds = batch.open_candidates().select(Apply(term.criterion, mean, variance), -HUGE_VAL);
  const std::vector<Index> order = solvers::Largest(bounds, batch.open_candidates().count());
  Vector scores = Vector::Constant(features.rows(), std::nan(""));
  double best = -HUGE_VAL;
  for (auto next = order.begin(); next != order.end() && !(bounds[*next] < best);) {
    const std::vector<Index> rows(next, next + std::min<Index>(kAtOnce, order.end() - next));
    const gp::Marginals exact = term.posterior->Predict(features(rows, Eigen::all));
    const Vector values = Apply(term.criterion, exact.mean, exact.variance);
    scores(rows) = values;
    best = std::max(best, values.maxCoeff());
    next += std::ssize(rows);
  }
  if (const std::optional<Index> row = batch.BestOpen(scores)) batch.TakeCandidate(*row);
}

// The pool of a space without candidates lies around the incumbent and the batch's last point.
Index ChooseRound(const Space& space, AcquisitionState& state, Index most, Batch& batch, Rng& rng) {
  state.CatchUp(batch);
  Matrix hints = batch.awaited().bottomRows(std::min<Index>(1, batch.points().rows()));
  if (state.incumbent()) AppendRows(hints, state.incumbent()->transpose());
  const Acquisition acquisition(state.Terms());
  Criterion criterion = state.Terms().front().criterion;
  const RoundScore score = {.acquisition = acquisition,
                            .posteriors = {state.objective()},
                            .with_noise = state.with_noise(),
                            .criterion =
                                [&](const Vector& means, const Vector& variances) {
                                  return criterion(means[0], std::sqrt(variances[0])).value;
                                },
                            .on_pick =
                                [&] {
                                  state.ConsiderExpected(batch.awaited().bottomRows(1));
                                  criterion = state.Terms().front().criterion;
                                }};
  return TakeRound(space, hints, score, most, batch, rng);
}

// One search of the space of whole batches.
void ChooseJointly(const Space& space, const AcquisitionState& state, const MaximizeOptions& search,
                   Batch& batch, Rng& rng) {
  constexpr Index kBaseSamples = 128;
  const Index q = batch.missing();
  std::vector<Variable> variables;
  for (Index copy = 0; copy < q; ++copy) {
    for (Variable variable : space.variables()) {
      variable.name = std::to_string(variables.size());
      variables.push_back(std::move(variable));
    }
  }
  const BatchImprovement improvement(state.objective(), state.best(),
                                     SobolPoints(kBaseSamples, q, rng).unaryExpr(&NormalQuantile));
  const std::optional<Vector> best = Maximize(improvement, Space(std::move(variables)), search, rng);
  for (Index copy = 0; best && copy < q; ++copy) {
    const Vector point = best->segment(copy * space.dimension(), space.dimension());
    if (batch.IsOpen(point)) batch.Take(point);
  }
}

}  // namespace

void ChooseGlobally(const Evidence& evidence, AcquisitionState& state, Batch& batch, Rng& rng,
                    std::optional<Index> most) {
  const Space& space = evidence.space;
  const Index left_over = batch.missing() - most.value_or(batch.missing());
  const OptimizerOptions& options = state.options();
  state.CatchUp(batch);
  constexpr Index kFewObservations = 100;
  if (space.has_candidates() && batch.missing() == 1 && evidence.history.observed() > kFewObservations &&
      state.Terms().size() == 1 && options.criterion != OptimizerOptions::Criterion::kPi) {
    return ChooseCandidateByBounds(space, state.Terms().front(), batch);
  }
  const bool has_rounds = !most && NeedsRounds(evidence.history.observed(), batch);
  while (space.has_candidates() && has_rounds && batch.missing() > 0) {
    if (ChooseRound(space, state, batch.missing(), batch, rng) == 0) return;
  }
  if (space.has_candidates())
    return batch.missing() > 0 ? ChooseCandidates(space, state, left_over, batch) : void();

  const bool is_plain_ei = options.criterion == OptimizerOptions::Criterion::kEi;
  MaximizeOptions search = {.raw_samples = options.raw_samples, .starts = options.starts};
  if (is_plain_ei && options.joint && batch.missing() > 1 && evidence.goal.constraints.empty() &&
      space.region().is_box() && !batch.will_narrow() && batch.narrowed() == nullptr) {
    search.anchor = state.incumbent()
                        ? std::optional<Vector>(state.incumbent()->replicate(batch.missing(), 1))
                        : std::nullopt;
    ChooseJointly(space, state, search, batch, rng);
  }
  search.batch = &batch;
  while (batch.missing() > left_over) {
    state.CatchUp(batch);
    search.anchor = state.incumbent();
    const std::optional<Vector> point = Maximize(Acquisition(state.Terms(), is_plain_ei), space, search, rng);
    if (!point) return;
    batch.Take(*point);
    if (!most && NeedsRounds(evidence.history.observed(), batch))
      ChooseRound(space, state, batch.missing(), batch, rng);
  }
}

}  // namespace sonde::search
