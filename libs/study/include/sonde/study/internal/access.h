#pragma once

#include <memory>
#include <string>
#include <vector>

#include "sonde/study/internal/computation.h"
#include "sonde/study/internal/model_check.h"
#include "sonde/study/internal/searcher.h"
#include "sonde/study/study.h"

// What the views need of a study beyond its installed interface.
namespace sonde::study {

// A study's Result, with the data and the model behind it.
struct Analysis {
  Result result;
  // The rest is empty, or null, for a method that runs its own loop.
  Snapshot snapshot;
  search::Answer answer;
  std::vector<search::Suspect> suspects;
  // The leave-one-out checks of the measured outputs. Empty in a large study, where they take too long.
  std::vector<ModelCheck> checks;
  const search::Space* space = nullptr;
  // Ready for questions about the snapshot.
  search::Strategy* strategy = nullptr;
  // With more observations, the strategy is not to be asked anything that needs a model.
  Index most_observations = 0;
  // Keeps other threads from the space and the strategy.
  std::unique_ptr<Computation> computation;
};

struct StudyAccess {
  static const CheckedProblem& ProblemOf(const Study& study);
  static Analysis Analyze(Study& study, const Restrictions& restrictions = {},
                          const ResultOptions& options = {});
  // Sends it to StudyOptions::on_remark.
  static void Remark(const Study& study, const std::string& remark);
};

}  // namespace sonde::study
