#include "result.h"

#include <algorithm>

#include "commands.h"
#include "go_result.h"
#include "output.h"
#include "remarks.h"
#include "sonde/search/internal/goal.h"
#include "sonde/study/internal/limits.h"

namespace sonde::cli {
namespace {

// The observation that stands for the best point: the one that was taken at face value, or else the first
// there that is no suspect.
std::optional<Index> ObservationOfBest(const Result& result) {
  const search::Answer& answer = result.answer;
  if (answer.observation || answer.readings.empty()) return answer.observation;
  return std::ranges::min(answer.readings, {}, [&](Index row) {
    return std::ranges::count(result.suspects, row, &search::Suspect::observation);
  });
}

}  // namespace

Result CurrentResult(study::Study& study) {
  Result result{.snapshot = study.Look()};
  const search::History& history = result.snapshot.history;
  if (history.observed() == 0) return result;
  const study::Problem& problem = study.problem();
  if (problem.goal.kind != search::Goal::Kind::kOptimum) study::CheckModelLimit(history.observed());
  search::Strategy& strategy = study.searcher().strategy();
  const search::Answer& answer = result.answer =
      strategy.CurrentAnswer(history, Rng(study.seed()), search::Detail::kConfidence);
  result.suspects = strategy.FindSuspects(history);
  for (const Vector point : answer.points.rowwise())
    result.members.push_back(study.searcher().TrialAt(point));
  for (const Vector point : answer.left_out.rowwise())
    result.left_out.push_back(study.searcher().TrialAt(point));
  if (!search::SeeksPoint(problem.goal) || result.members.empty()) return result;

  study::Trial& best = result.members[0];
  result.is_measured = answer.observation.has_value();
  if (const std::optional<Index> observation = ObservationOfBest(result)) {
    study::Trial evaluated = result.TrialOf(*observation);
    evaluated.notes.merge(best.notes);
    best = std::move(evaluated);
  }
  for (Index i = 0; i < answer.outputs.cols(); ++i) best.outputs[problem.outputs[i]] = answer.outputs(0, i);
  if (history.observed() > 2 && history.observed() <= study::kMostObservations) {
    result.belief = strategy.Predict(history, answer.points);
    result.intervals = strategy.PredictIntervals(history, answer.points);
  }
  return result;
}

void ShowResult(const Arguments& arguments) {
  study::Study study(arguments.folder, Remark);
  if (study.problem().uses_go()) return Print(GoResult(study, arguments));
  const Result result = CurrentResult(study);
  Print(arguments.json  ? ResultJson(study, result)
        : arguments.csv ? ResultCsv(study.problem(), result)
                        : ResultText(study, result));
  for (const std::string& remark : RemarksOn(study.problem(), result)) Remark(remark);
}

}  // namespace sonde::cli
