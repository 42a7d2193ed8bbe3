#include "report/statuses.h"

#include <algorithm>
#include <cmath>

#include "sonde/search/internal/row_index.h"

namespace sonde::views {
namespace {

// Where the strategy has not judged the observations, their readings decide.
Status StatusOfObservation(const Subject& subject, Index row) {
  const search::History& history = subject.history;
  if (!subject.space.IsWithinBounds(history.points.row(row))) return Status::kOutside;
  if (history.outputs.row(row).hasNaN() && !subject.problem.is_decoupled()) return Status::kIncomplete;
  if (!subject.answer.standings.empty())
    return subject.answer.standings[row].is_feasible ? Status::kMeasured : Status::kInfeasible;
  const auto is_broken = [&](const search::Constraint& constraint) {
    const double reading = history.outputs(row, constraint.output);
    return !std::isnan(reading) && !search::IsMet(constraint, reading);
  };
  return std::ranges::any_of(subject.problem.goal.constraints, is_broken) ? Status::kInfeasible
                                                                          : Status::kMeasured;
}

}  // namespace

std::vector<Status> StatusesOf(const Subject& subject) {
  std::vector<Status> statuses;
  for (const study::Trial& trial : subject.snapshot.trials) {
    statuses.push_back(trial.state == study::State::kFailed      ? Status::kFailed
                       : trial.state == study::State::kCancelled ? Status::kCancelled
                                                                 : Status::kPending);
  }
  const bool marks_answer = !subject.has_area() && subject.answer.points.rows() > 0;
  const search::RowIndex answer(marks_answer ? subject.answer.points : Matrix());
  for (Index row = 0; row < subject.history.observed(); ++row) {
    const bool is_answer = marks_answer && answer.Find(subject.history.points.row(row));
    statuses[subject.snapshot.observed[row]] =
        is_answer ? Status::kAnswer : StatusOfObservation(subject, row);
  }
  for (const search::Suspect& suspect : subject.suspects)
    statuses[subject.snapshot.observed[suspect.observation]] = Status::kSuspect;
  return statuses;
}

std::vector<std::string> StatusNames(const Subject& subject) {
  const search::Goal& goal = subject.problem.goal;
  return {"measured",
          subject.traits.has_ranges ? "breaks a limit" : "infeasible",
          "lacks an output",
          "outside the space",
          "suspect",
          search::SeeksPoint(goal) ? "best" : search::SeeksSet(goal) ? "in the set" : "on the front",
          "failed",
          "pending",
          "cancelled"};
}

}  // namespace sonde::views
