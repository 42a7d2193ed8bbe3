#pragma once

#include <functional>
#include <memory>
#include <string>
#include <vector>

#include "sonde/study/internal/access.h"
#include "sonde/study/internal/evaluator.h"
#include "workspace.h"

namespace sonde::study {

// Makes the evaluator of one job, on that job's thread.
using EvaluatorFactory = std::function<std::unique_ptr<Evaluator>()>;

// All that depends on how a study's method works: by a Strategy that is asked for points, or by a loop of its
// own. The arguments have been checked, and no callback among them is null.
class Engine {
 public:
  virtual ~Engine() = default;

  virtual std::vector<Trial> Ask(Index count, const Restrictions& restrictions) = 0;
  virtual RunSummary Run(const EvaluatorFactory& make_evaluator, const RunOptions& options) = 0;
  // Fills in all of the Result but its goal, method and seed.
  virtual Analysis Analyze(const Restrictions& restrictions, const ResultOptions& options) = 0;
  virtual std::vector<Prediction> Predict(const std::vector<Values>& points,
                                          const PredictOptions& options) = 0;
  virtual std::vector<std::string> ReviewReadings() = 0;
  virtual void BeforeTell() {}
};

// Neither touches the store yet. The second throws InputError if the method go cannot take the problem.
std::unique_ptr<Engine> MakeStrategyEngine(Workspace& workspace);
std::unique_ptr<Engine> MakeGoEngine(Workspace& workspace);

// With the reason in words. An engine has its own words for RunEnd::kMethodEnded.
RunSummary SummaryOf(RunEnd end);

}  // namespace sonde::study
