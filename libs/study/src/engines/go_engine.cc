// The engine of the method go, which has no model, and runs its own loop.

#include <fmt/format.h>

#include "engines/engine.h"
#include "engines/go_run.h"
#include "results/result.h"

namespace sonde::study {
namespace {

class GoEngine final : public Engine {
 public:
  explicit GoEngine(Workspace& workspace) : workspace_(workspace), posed_(workspace.problem()) {}

  std::vector<Trial> Ask(Index /*count*/, const Restrictions& /*restrictions*/) override { RefuseQuestion(); }
  std::vector<Prediction> Predict(const std::vector<Values>& /*points*/,
                                  const PredictOptions& /*options*/) override {
    RefuseQuestion();
  }
  std::vector<std::string> ReviewReadings() override { return {}; }

  void BeforeTell() override {
    workspace_.Remark("the method go makes no use of what is told, which is kept for the other methods");
  }

  RunSummary Run(const EvaluatorFactory& make_evaluator, const RunOptions& options) override {
    RefuseRestrictions(options.restrictions);
    if (options.retry_failed) {
      throw InputError(
          "the method go cannot retry: all that followed a failure rests on it. Change the \"seed\" to start "
          "afresh");
    }
    if (options.max_failures)
      throw InputError(
          "the method go takes no limit on failures; it stops by itself if its first 100 evaluations fail");
    const Locks::Lock lock = workspace_.locks().Try(Locks::kAsking);
    if (!lock) throw InputError("another run is using this study, and the method go takes one at a time");
    if (options.jobs > 1)
      workspace_.Remark("the method go evaluates one point at a time, whatever --jobs says");
    RemarkOnStart();
    const RunEnd end = RunGo(workspace_, posed_, *make_evaluator(), options);
    return end == RunEnd::kMethodEnded ? RunSummary{end, LoadGoSummary(workspace_).ending} : SummaryOf(end);
  }

  Analysis Analyze(const Restrictions& restrictions, const ResultOptions& /*options*/) override {
    RefuseRestrictions(restrictions);
    const CheckedProblem& problem = workspace_.problem();
    GoProgress progress = ProgressOf(problem, LoadGoSummary(workspace_));
    Result result{.evaluations = progress.total() - progress.failed, .failed = progress.failed};
    const std::optional<Trial>& answer = progress.answer;
    result.has_every_output =
        answer && answer->state == State::kDone && problem.HasOutputs(*answer, std::nullopt);
    if (result.has_every_output)
      (IsFeasibleAnswer(problem, *answer) ? result.best : result.nearest) = PointOf(problem, *answer);
    result.go = std::move(progress);
    return {.result = std::move(result)};
  }

 private:
  [[noreturn]] static void RefuseQuestion() {
    throw InputError(
        "the method go has no model and works only with `sonde run`; to ask or predict, use challenger");
  }

  static void RefuseRestrictions(const Restrictions& restrictions) {
    if (restrictions != Restrictions())
      throw InputError(
          "the method go cannot fix or exclude values for one call; give the variable equal bounds, or use "
          "challenger");
  }

  void RemarkOnStart() {
    bool resumes = false;
    bool has_other_runs = false;
    workspace_.store().Read([&](const Records& records) {
      resumes = records.FindGoRun(GoKey(workspace_)).has_value();
      has_other_runs = records.HasGoRuns();
    });
    if (resumes)
      return workspace_.Remark(
          "replaying the stored run; if the command now computes something else, change the \"seed\"");
    if (has_other_runs)
      workspace_.Remark(
          "the problem has changed, so go starts afresh; undo the change to resume the earlier run");
    if (!workspace_.problem().seed)
      workspace_.Remark(fmt::format("drew the seed {}, which the study keeps", workspace_.seed()));
  }

  Workspace& workspace_;
  GoProblem posed_;
};

}  // namespace

std::unique_ptr<Engine> MakeGoEngine(Workspace& workspace) try {
  return std::make_unique<GoEngine>(workspace);
} catch (const InputError& error) {
  RefuseProblem(workspace.problem(), error);
}

}  // namespace sonde::study
