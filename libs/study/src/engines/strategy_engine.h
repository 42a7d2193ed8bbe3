#pragma once

#include "engines/engine.h"
#include "engines/trial_cache.h"

namespace sonde::study {

class StrategyEngine final : public Engine {
 public:
  explicit StrategyEngine(Workspace& workspace) : workspace_(workspace) {}

  std::vector<Trial> Ask(Index count, const Restrictions& restrictions) override;
  RunSummary Run(const EvaluatorFactory& make_evaluator, const RunOptions& options) override;
  Analysis Analyze(const Restrictions& restrictions, const ResultOptions& options) override;
  std::vector<Prediction> Predict(const std::vector<Values>& points, const PredictOptions& options) override;
  std::vector<std::string> ReviewReadings() override;

  // The trials as they are now. Hold the searcher's lock.
  const TrialCache& CurrentTrials();
  // Reads the trials, and restores the strategy's memory for questions about them. Hold the searcher's lock.
  Snapshot LoadSnapshot(const Restrictions& restrictions = {}, const std::vector<Values>& queries = {});
  // Stores the trials as pending. Hold Locks::kAsking and the searcher's lock.
  std::vector<Trial> Suggest(Index count, const Restrictions& restrictions, bool is_automatic);

 private:
  // Up to `count` of the problem's points to start with that are not among the trials. Take a snapshot first.
  std::vector<Trial> UntriedStart(const std::vector<Trial>& trials, Index count);

  Workspace& workspace_;
  TrialCache cache_;
  // Under which the strategy's memory is stored, as of the last snapshot.
  std::string memory_key_;
  // Whether nothing had been suggested then for the problem as it is now.
  bool is_first_suggestion_ = false;
  // Those of the last suggestion, which a run does not repeat.
  std::vector<std::string> last_remarks_;
};

// Study::Run for this engine.
RunEnd RunJobs(Workspace& workspace, StrategyEngine& engine, const EvaluatorFactory& make_evaluator,
               const RunOptions& options);

}  // namespace sonde::study
