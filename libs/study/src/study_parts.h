#pragma once

#include <atomic>
#include <functional>
#include <memory>

#include "engines/engine.h"
#include "outcomes/recorder.h"
#include "outcomes/source.h"

namespace sonde::study {

// The state of a Study, and the work that several of its functions share.
struct Study::Parts {
  // Does not open the store yet.
  Parts(CheckedProblem problem, std::optional<std::filesystem::path> folder, StudyOptions options);

  // A study that sonde 0.1.0 made keeps that release's reading of its tables, if today's refuses them or does
  // not fit its trials.
  static std::unique_ptr<Parts> Open(const std::filesystem::path& folder, const StudyOptions& options);

  tables::TableOptions OptionsForTable();
  // The source is made under the searcher's lock, since it refers to the problem's labels.
  TellSummary Tell(const std::function<std::unique_ptr<OutcomeSource>()>& make_source,
                   const TellOptions& options);

  TellSummary TellFile(tables::TableFile file, const TellOptions& options);
  void Cancel(const std::vector<std::int64_t>& trials, const CancelOptions& options);

  // Without null callbacks, and with a `should_stop` that heeds the study's own too.
  RunOptions Completed(RunOptions options) const;
  // It passes each remark on once, however many jobs make it.
  Supervision SupervisionOf(const RunOptions& options);
  // No callback of the options may be null.
  RunSummary Run(const EvaluatorFactory& make_evaluator, const RunOptions& options);

  Workspace workspace;
  std::unique_ptr<Engine> engine;
  std::atomic<bool> is_running = false;

 private:
  // Null unless it is such a study, and that reading fits.
  static std::unique_ptr<Parts> OpenLiterally(const std::filesystem::path& folder,
                                              const StudyOptions& options);
  bool IsFromLiteralRelease();
  void CheckTrialsFit();

  // Guarded by the searcher's lock.
  EarlierTrials earlier_trials_;
};

}  // namespace sonde::study
