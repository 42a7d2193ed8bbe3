#pragma once

#include <map>
#include <memory>
#include <optional>

#include "joint_criterion.h"
#include "sonde/search/internal/hypervolume.h"
#include "sonde/search/internal/rule.h"

namespace sonde::search {

// The models, and what has been reached, while a batch is chosen for a front, a target or a desirability.
// A point counts with its posterior means, so that noise does not raise the bar. Awaited points, and outputs
// that an observation lacks, count as having turned out as expected.
class ObjectivesState {
 public:
  ObjectivesState(const Evidence& evidence, const Batch& batch);

  // Awaits those of the batch's awaited points that it has not seen yet.
  void CatchUp(const Batch& batch);
  // The cheap part of that: they count as reached, but the models stay as they are.
  void ReachAwaited(const Batch& batch);
  bool with_noise() const { return with_noise_; }
  JointAcquisition MakeAcquisition(Rng& rng) const;
  // The features of the best feasible points so far: the front, or the one best.
  Matrix Leaders() const;

 private:
  // A row of all outputs for each point. Those that the goal does not name are 0.
  Matrix Expected(const Matrix& features) const;
  // The points count as reached: all of them, or only those that are expected to be feasible.
  void Reach(const Matrix& features, bool are_feasible);
  void AwaitMissingOutputs();
  // A reference close to the known front would keep the search from ever extending it. A wide one lies at the
  // worst of all the results instead, in each objective for which the user has named no worst value.
  void StartRegion(bool is_wide);
  std::shared_ptr<const JointCriterion> MakeCriterion(Rng& rng) const;
  std::vector<OutputModel> ModelsOfObjectives() const;

  const Evidence& evidence_;
  const std::vector<Objective>& objectives_;
  bool with_noise_;
  // By output. Their posteriors take in the awaited points.
  std::map<Index, OutputModel> models_;
  std::shared_ptr<const gp::Posterior> viability_;
  // How many of the awaited points the models know, and how many count as reached.
  Index awaited_ = 0;
  Index awaited_and_reached_ = 0;
  Matrix reached_features_;
  Matrix reached_outputs_;
  // The rest is in merits, and not for a desirability. The region is unset once its boxes are too many.
  Vector reference_;
  Vector units_;
  std::optional<UndominatedRegion> region_;
};

}  // namespace sonde::search
