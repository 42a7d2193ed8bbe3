#pragma once

#include "sonde/search/internal/acquisition.h"
#include "sonde/search/internal/rule.h"
#include "sonde/search/optimizers.h"

namespace sonde::search {

// A constraint in its model's units.
struct Requirement {
  std::shared_ptr<const gp::Posterior> posterior;
  double lower = 0;
  double upper = 0;
};

// The models and the incumbent while a batch is chosen. Awaited points count as having turned out as
// expected (the "kriging believer"), which removes the uncertainty at them and may raise the incumbent.
// In a batch that is to be spread they count as free of noise, or a noisy search would return to them.
class AcquisitionState {
 public:
  // With the strategy's own models. `allows_for_noise` makes the incumbent the Acquisition::Term::rival,
  // which a search among candidates ignores.
  AcquisitionState(const Evidence& evidence, const OptimizerOptions& options, const Batch& batch,
                   bool allows_for_noise = false);
  // LogEI with other models, whose inputs need not be the space's features. The rows of `feasible` are the
  // inputs that may be the incumbent.
  AcquisitionState(std::shared_ptr<const gp::Posterior> objective, std::vector<Requirement> requirements,
                   const Matrix& feasible);

  void Await(const Matrix& features);
  // The part of that which lets the points raise the incumbent, if the models expect them to be feasible.
  void ConsiderExpected(const Matrix& features);
  // Awaits those of the batch's awaited points that it has not seen yet.
  void CatchUp(const Batch& batch);

  // The objective's term, then one for each constraint, and one for the chance that an evaluation works.
  std::vector<Acquisition::Term> Terms() const;

  const OptimizerOptions& options() const { return options_; }
  const std::shared_ptr<const gp::Posterior>& objective() const { return objective_; }
  const std::optional<Vector>& incumbent() const { return incumbent_; }
  double best() const { return best_; }
  bool with_noise() const { return with_noise_; }

 private:
  void Consider(const Matrix& feasible);

  // An output that an observation lacks is awaited there.
  void AwaitMissingOutputs(const Evidence& evidence);
  Criterion ObjectiveCriterion() const;

  OptimizerOptions options_;
  bool with_noise_ = false;
  bool allows_for_noise_ = false;
  std::shared_ptr<const gp::Posterior> objective_;
  std::shared_ptr<const gp::Posterior> viability_;
  std::vector<Requirement> requirements_;
  std::optional<Vector> incumbent_;
  double best_ = 0;  // The observations' mean, if all of them lie outside the bounds.
  Index awaited_ = 0;
};

// Fills the batch with the best points of the whole space, or adds at most so many.
void ChooseGlobally(const Evidence& evidence, AcquisitionState& state, Batch& batch, Rng& rng,
                    std::optional<Index> most = std::nullopt);

}  // namespace sonde::search
