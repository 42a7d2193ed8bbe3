#pragma once

#include <functional>
#include <optional>
#include <unordered_set>

#include "sonde/search/internal/batch.h"
#include "sonde/search/internal/models.h"
#include "sonde/search/strategy.h"

namespace sonde::cagebo {

// What stays the same throughout a run.
struct Setting {
  // Throws InputError unless the task has at least `fewest` different feasible examples, all within its
  // space.
  Setting(search::Task given_task, search::StrategyOptions given_options, Index fewest);

  bool has_check() const { return task.examples->check != nullptr; }
  Index initial_points() const { return options.initial_points.value_or(10); }

  // Whether an example says that the point is feasible; nothing if it is no example.
  std::optional<bool> Label(const Vector& point) const;
  // Whether an example or the check says that the point is feasible; nothing if neither can tell.
  std::optional<bool> Verdict(const Vector& point) const;

  search::Task task;
  search::StrategyOptions options;
  // The task's variables, with the feasible examples as candidates.
  search::Space pool;
  std::unordered_set<double> infeasible;  // Fingerprints.
};

// One call of Suggest. Nothing joins its batch that is not known to be feasible.
class Round {
 public:
  Round(const Setting& setting, const search::History& history, search::Memory& memory, Index count,
        const Rng& run_rng);

  const search::History& history() const { return history_; }
  search::Memory& memory() { return memory_; }
  // The stream of the whole run, and of this call.
  const Rng& run_rng() const { return run_rng_; }
  Rng& rng() { return rng_; }

  Index missing() const { return batch_.missing(); }
  const Matrix& chosen() const { return batch_.points(); }
  // The pending points and those chosen.
  Matrix Awaited() const;
  // The goal's output at each observation, with the sign that makes lower better.
  Vector Losses() const;

  // Whether the point is no repeat, and is safe in the sense of search::Batch.
  bool IsOpen(const Vector& point) const;
  // Whether it is known to be feasible. The check is asked only if nothing else can tell.
  bool IsFeasible(const Vector& point);
  // The calls of the check so far.
  Index checks() const { return checks_; }
  // Takes the point if it is open and feasible.
  bool Offer(const Vector& point);
  // The default model, or the caller's surrogate. ReportModels stores the warm starts of those that were
  // used.
  search::Models& models();
  void ReportModels() {
    if (models_) models_->Report(memory_, suggestion_);
  }
  // From now on, Losses has the estimate in place of each suspect. Takes the feasible points at which a
  // suspect would change the answer.
  void DoubtSuspects();
  // The examples that Offer would take.
  const Eigen::ArrayX<bool>& open_examples() { return batch_.open_candidates(); }
  // Up to `count` of those, from the nearest to the point. Ties go to the first.
  std::vector<Index> NearestOpen(const Vector& point, Index count);
  // Takes up to `count` examples in the run's random order, those not yet tried first.
  void TakeAtRandom(Index count);

  // Fits a model to `inputs`, a row for each observation, and calls take(row) on `candidates` from the lowest
  // confidence bound up, until the batch is full. Rows that are `awaited` or taken count as turning out as
  // expected.
  void TakeByBound(const Matrix& inputs, const Matrix& awaited, const Matrix& candidates, double beta,
                   const std::function<bool(Index row)>& take);
  // The same with a model of the space's features, which offers these points, or the examples.
  void TakePointsByBound(const Matrix& points, const Matrix& features, double beta);
  void TakeExamplesByBound(double beta);

  // Collects the remarks and the time spent fitting. The points are added at the end.
  search::Suggestion& suggestion() { return suggestion_; }

 private:
  void Take(const Vector& point);
  std::shared_ptr<const gp::Posterior> Fit(const Matrix& inputs);

  const Setting& setting_;
  const search::History& history_;
  search::Memory& memory_;
  search::Memory memory_before_;
  std::optional<search::Models> models_;
  std::vector<search::Suspect> suspects_;
  Rng run_rng_;
  Rng rng_;
  search::Batch batch_;
  // Fingerprints of the points that were tried, that must not be taken, that the check has refused, and that
  // it has accepted in this call.
  std::unordered_set<double> tried_, barred_, refused_, accepted_;
  Index checks_ = 0;
  search::Suggestion suggestion_;
};

}  // namespace sonde::cagebo
