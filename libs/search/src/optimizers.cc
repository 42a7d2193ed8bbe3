#include "sonde/search/optimizers.h"

#include <algorithm>

#include <fmt/format.h>

#include "sonde/core/errors.h"
#include "sonde/core/internal/normal.h"
#include "sonde/core/sampling.h"
#include "sonde/gp/internal/joint.h"
#include "sonde/search/internal/acquisition.h"
#include "sonde/search/internal/maximize.h"
#include "sonde/search/internal/pool_belief.h"
#include "sonde/search/internal/rule.h"
#include "sonde/solvers/internal/starts.h"

namespace sonde::search {
namespace {

// A constraint in its model's units.
struct Requirement {
  std::shared_ptr<const gp::Posterior> posterior;
  double lower = 0;
  double upper = 0;
};

// The models and the incumbent while a batch is chosen. Awaited points count as having turned out as
// expected (the "kriging believer"), which removes the uncertainty at them and may raise the incumbent.
// In a batch that is to be spread they count as free of noise, or a noisy search would return to them.
class Outlook {
 public:
  Outlook(const Evidence& evidence, const OptimizerOptions& options, const Batch& batch)
      : options_(options),
        with_noise_(!batch.is_spread()),
        objective_(evidence.models.Objective()),
        viability_(batch.viability()) {
    for (const auto& [output, lower, upper, level] : evidence.goal.constraints) {
      const OutputModel model = evidence.models.Of(output);
      const auto [low, high] = model.RangeOf(lower, upper);
      requirements_.push_back({model.posterior, low, high});
    }
    // The posterior mean, not the measurement, so that noise does not raise the bar.
    const Matrix feasible = evidence.models.features()(FeasibleObservations(evidence), Eigen::all);
    const Vector means = objective_->Mean(feasible);
    for (Index i = 0; i < means.size(); ++i) Consider(feasible.row(i), means[i]);
  }

  void Await(const Matrix& features) {
    const Vector means = objective_->Mean(features);
    for (Index i = 0; i < means.size(); ++i) {
      const auto is_met = [&](const Requirement& requirement) {
        const double mean = requirement.posterior->Mean(features.row(i))[0];
        return mean >= requirement.lower && mean <= requirement.upper;
      };
      if (std::ranges::all_of(requirements_, is_met)) Consider(features.row(i), means[i]);
    }
    objective_ = Believing(objective_, features, with_noise_);
    for (Requirement& requirement : requirements_)
      requirement.posterior = Believing(requirement.posterior, features, with_noise_);
  }

  // The objective's term, then one for each constraint, and one for the chance that an evaluation works.
  std::vector<Acquisition::Term> Terms() const {
    std::vector<Acquisition::Term> terms = {{objective_, ObjectiveCriterion()}};
    for (const auto& [posterior, lower, upper] : requirements_)
      terms.push_back({posterior, LogProbabilityWithin(lower, upper)});
    // The confidence bound is no logarithm, so no probability can weight it. The probability of improvement,
    // so weighted, would creep towards a failing region in steps of its margin.
    using enum OptimizerOptions::Criterion;
    if (viability_ && options_.criterion != kUcb && options_.criterion != kPi)
      terms.push_back({viability_, LogProbabilityWithin(0, HUGE_VAL)});
    return terms;
  }

  const std::shared_ptr<const gp::Posterior>& objective() const { return objective_; }
  const std::optional<Vector>& incumbent() const { return incumbent_; }
  double best() const { return best_; }
  bool with_noise() const { return with_noise_; }

 private:
  void Consider(const Vector& features, double mean) {
    if (incumbent_ && mean <= best_) return;
    incumbent_ = features;
    best_ = mean;
  }

  Criterion ObjectiveCriterion() const {
    using enum OptimizerOptions::Criterion;
    if (!incumbent_ && !requirements_.empty()) return [](double, double) { return Score(); };
    if (options_.criterion == kUcb) return UpperConfidenceBound(options_.beta);
    if (options_.criterion == kPi) return LogProbabilityWithin(best_ + options_.margin, HUGE_VAL);
    return LogExpectedImprovement(best_);
  }

  const OptimizerOptions& options_;
  bool with_noise_;
  std::shared_ptr<const gp::Posterior> objective_;
  std::shared_ptr<const gp::Posterior> viability_;
  std::vector<Requirement> requirements_;
  std::optional<Vector> incumbent_;
  double best_ = 0;  // The observations' mean, if all of them lie outside the bounds.
};

void ChooseCandidates(const Space& space, Outlook& outlook, Batch& batch) {
  const Matrix& features = space.candidate_features().points();
  std::vector<PoolBelief> beliefs;
  for (const Acquisition::Term& term : outlook.Terms()) beliefs.emplace_back(term.posterior, features);
  while (true) {
    Vector scores = Vector::Zero(features.rows());
    const std::vector<Acquisition::Term> terms = outlook.Terms();
    for (std::size_t i = 0; i < terms.size(); ++i)
      scores += Apply(terms[i].criterion, beliefs[i].mean(), beliefs[i].variance());
    const std::optional<Index> best = batch.BestOpen(scores);
    if (best) batch.TakeCandidate(*best);
    if (!best || batch.missing() == 0) return;
    outlook.Await(features.row(*best));
    // An awaited point says nothing yet about where evaluations work.
    for (std::size_t i = 0; i < terms.size(); ++i) {
      if (terms[i].posterior != batch.viability()) beliefs[i].Pick(*best, outlook.with_noise());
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

// One search of the space of whole batches.
void ChooseJointly(const Space& space, const Outlook& outlook, const MaximizeOptions& search, Batch& batch,
                   Rng& rng) {
  constexpr Index kBaseSamples = 128;
  const Index q = batch.missing();
  std::vector<Variable> variables;
  for (Index copy = 0; copy < q; ++copy) {
    for (Variable variable : space.variables()) {
      variable.name = std::to_string(variables.size());
      variables.push_back(std::move(variable));
    }
  }
  const BatchImprovement improvement(outlook.objective(), outlook.best(),
                                     SobolPoints(kBaseSamples, q, rng).unaryExpr(&NormalQuantile));
  const std::optional<Vector> best = Maximize(improvement, Space(std::move(variables)), search, rng);
  for (Index copy = 0; best && copy < q; ++copy) {
    const Vector point = best->segment(copy * space.dimension(), space.dimension());
    if (batch.IsOpen(point)) batch.Take(point);
  }
}

class AcquisitionRule final : public Rule {
 public:
  explicit AcquisitionRule(const OptimizerOptions& options) : options_(options) {}

  void Choose(const Evidence& evidence, Batch& batch, Memory& /*memory*/, Rng& rng) const override {
    const Space& space = evidence.space;
    Outlook outlook(evidence, options_, batch);
    Index awaited = 0;
    const auto catch_up = [&] {
      outlook.Await(batch.awaited().bottomRows(batch.awaited().rows() - awaited));
      awaited = batch.awaited().rows();
    };
    catch_up();
    constexpr Index kFewObservations = 100;
    if (space.has_candidates() && batch.missing() == 1 && evidence.history.observed() > kFewObservations &&
        outlook.Terms().size() == 1 && options_.criterion != OptimizerOptions::Criterion::kPi) {
      return ChooseCandidateByBounds(space, outlook.Terms().front(), batch);
    }
    if (space.has_candidates()) return ChooseCandidates(space, outlook, batch);

    const bool is_plain_ei = options_.criterion == OptimizerOptions::Criterion::kEi;
    MaximizeOptions search = {.raw_samples = options_.raw_samples, .starts = options_.starts};
    if (is_plain_ei && options_.joint && batch.missing() > 1 && evidence.goal.constraints.empty()) {
      search.anchor = outlook.incumbent()
                          ? std::optional<Vector>(outlook.incumbent()->replicate(batch.missing(), 1))
                          : std::nullopt;
      ChooseJointly(space, outlook, search, batch, rng);
    }
    search.batch = &batch;
    while (batch.missing() > 0) {
      catch_up();
      search.anchor = outlook.incumbent();
      const std::optional<Vector> point =
          Maximize(Acquisition(outlook.Terms(), is_plain_ei), space, search, rng);
      if (!point) return;
      batch.Take(*point);
    }
  }

 private:
  OptimizerOptions options_;
};

}  // namespace

std::unique_ptr<Strategy> MakeOptimizer(const Task& task, const StrategyOptions& strategy_options,
                                        const OptimizerOptions& options) {
  if (task.goal.kind != Goal::Kind::kOptimum) throw InputError("an optimiser's goal must be an optimum");
  if (options.criterion == OptimizerOptions::Criterion::kUcb && !task.goal.constraints.empty()) {
    throw InputError("the upper confidence bound cannot be combined with constraints");
  }
  if (!(options.beta >= 0 && options.margin >= 0 && std::isfinite(options.beta + options.margin))) {
    throw InputError(
        fmt::format("beta and margin must be at least 0, got {} and {}", options.beta, options.margin));
  }
  CheckStarts(options.starts, options.raw_samples);
  return MakeRuleStrategy(task, strategy_options, std::make_unique<AcquisitionRule>(options),
                          MakeOptimumEstimator());
}

}  // namespace sonde::search
