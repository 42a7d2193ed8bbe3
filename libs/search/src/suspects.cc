#include "sonde/search/internal/suspects.h"

#include <algorithm>

#include "sonde/core/internal/linear_algebra.h"
#include "standings.h"

namespace sonde::search {
namespace {

// Whether the answer depends on which is right: the suspect, or the estimate in its place.
bool WouldChangeAnswer(const Evidence& evidence, const Suspect& suspect) {
  const Goal& goal = evidence.goal;
  if (goal.kind == Goal::Kind::kBilevel) return true;  // Any output at any point may decide a reply.
  if (goal.kind == Goal::Kind::kOptimum) {
    const std::vector<Standing> standings = Standings(evidence);
    const std::optional<Index> best = Best(standings);
    const auto would_win = [&](const std::vector<Standing>& supposed) {
      const Standing& own = supposed[suspect.observation];
      return own.is_feasible && (!best || own.merit > standings[*best].merit);
    };
    return would_win(StandingsAtFaceValue(evidence)) || would_win(StandingsAsEstimated(evidence));
  }
  if (suspect.output != 0) return false;
  const double sign = goal.minimize ? -1 : 1;
  const auto is_member = [&](double value) {
    return goal.kind == Goal::Kind::kLevelSet
               ? sign * value > sign * goal.threshold
               : (sign * evidence.history.outputs.col(0).array() > sign * value).count() < goal.k;
  };
  return is_member(evidence.history.outputs(suspect.observation, 0)) != is_member(suspect.expected);
}

}  // namespace

std::vector<Suspect> FindSuspects(const Evidence& evidence) {
  const auto& [goal, space, options, history, models] = evidence;
  std::vector<Suspect> suspects;
  for (Index output = 0; output < history.outputs.cols(); ++output) {
    for (const Index row : models.SuspectsOf(output)) {
      Suspect suspect = {row, output, models.Of(output).Medians(models.features().row(row))[0]};
      const Vector point = history.points.row(row);
      suspect.needs_repeat = !options.decoupled && space.IsWithinBounds(point) &&
                             RowsAt(history.points, point).size() == 1 &&
                             RowsAt(history.failed, point).empty() && WouldChangeAnswer(evidence, suspect);
      suspects.push_back(suspect);
    }
  }
  std::ranges::stable_sort(suspects, {}, &Suspect::observation);
  return suspects;
}

Matrix PointsToRepeat(const Evidence& evidence, const Space& allowed, Index count) {
  Matrix points(0, allowed.dimension());
  for (const Suspect& suspect : FindSuspects(evidence)) {
    const Vector point = evidence.history.points.row(suspect.observation);
    if (suspect.needs_repeat && points.rows() < count && allowed.Contains(point) &&
        RowsAt(evidence.history.pending, point).empty() && RowsAt(points, point).empty()) {
      AppendRows(points, point.transpose());
    }
  }
  return points;
}

}  // namespace sonde::search
