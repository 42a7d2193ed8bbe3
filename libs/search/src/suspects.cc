#include "sonde/search/internal/suspects.h"

#include <algorithm>

#include "sonde/core/internal/linear_algebra.h"
#include "standings.h"

namespace sonde::search {
namespace {

// Whether the point would join the answer if the suspect were true.
bool WouldChangeAnswer(const Evidence& evidence, const Suspect& suspect) {
  const Goal& goal = evidence.goal;
  if (goal.kind == Goal::Kind::kOptimum) {
    const Standing claimed = StandingsAtFaceValue(evidence)[suspect.observation];
    const std::vector<Standing> standings = Standings(evidence);
    const std::optional<Index> best = Best(standings);
    return claimed.is_feasible && (!best || claimed.merit > standings[*best].merit);
  }
  if (suspect.output != 0) return false;
  const double sign = goal.minimize ? -1 : 1;
  const double claimed = sign * evidence.history.outputs(suspect.observation, 0);
  const double expected = sign * suspect.expected;
  if (goal.kind == Goal::Kind::kLevelSet)
    return (claimed > sign * goal.threshold) != (expected > sign * goal.threshold);
  return claimed > expected && (sign * evidence.history.outputs.col(0).array() > claimed).count() < goal.k;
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
