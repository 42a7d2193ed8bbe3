#include "sonde/search/internal/suspects.h"

#include <algorithm>

#include "front.h"
#include "sonde/core/internal/linear_algebra.h"
#include "sonde/search/internal/goal.h"
#include "standings.h"

namespace sonde::search {
namespace {

// The answer that suspects are held against. It is worked out once, since there may be hundreds of them.
class Rivals {
 public:
  explicit Rivals(const Evidence& evidence) : evidence_(evidence) {}

  // Whether the observation would be the best, by its reading or by the estimate in its place.
  bool WouldWin(Index observation) {
    if (at_face_value_.empty()) {
      const std::vector<Standing> standings = Standings(evidence_);
      if (const std::optional<Index> best = Best(standings)) best_merit_ = standings[*best].merit;
      at_face_value_ = StandingsAtFaceValue(evidence_);
      as_estimated_ = StandingsAsEstimated(evidence_);
    }
    const auto would_win = [&](const Standing& own) {
      return own.is_feasible && (!best_merit_ || own.merit > *best_merit_);
    };
    return would_win(at_face_value_[observation]) || would_win(as_estimated_[observation]);
  }

  // Whether the observation would be on the front, by its reading or by the estimate in its place.
  bool WouldJoinFront(const Suspect& suspect) {
    if (!front_) front_ = Front(evidence_).merits;
    const Matrix& others = *front_;
    Vector outputs = evidence_.history.outputs.row(suspect.observation);
    const auto would_join = [&] {
      const auto is_met = [&](const Constraint& demand) { return IsMet(demand, outputs[demand.output]); };
      const Matrix own = MeritsOf(evidence_.goal.objectives, outputs.transpose());
      return !own.hasNaN() && std::ranges::all_of(AllDemands(evidence_.goal), is_met) &&
             !((others.rowwise() - own.row(0)).array() >= 0).rowwise().all().any();
    };
    if (would_join()) return true;
    outputs[suspect.output] = suspect.expected;
    return would_join();
  }

 private:
  const Evidence& evidence_;
  std::optional<double> best_merit_;
  std::vector<Standing> at_face_value_;
  std::vector<Standing> as_estimated_;
  std::optional<Matrix> front_;
};

// Whether the answer depends on which is right: the suspect, or the estimate in its place.
bool WouldChangeAnswer(const Evidence& evidence, const Suspect& suspect, Rivals& rivals) {
  const Goal& goal = evidence.goal;
  const double sign = goal.minimize ? -1 : 1;
  const Eigen::ArrayXd merits = sign * evidence.history.outputs.col(suspect.output);
  const auto changes_side = [&](const auto& is_member) {
    return ObjectiveOn(goal, suspect.output) &&
           is_member(merits[suspect.observation]) != is_member(sign * suspect.expected);
  };
  const bool crosses_limit = std::ranges::any_of(goal.constraints, [&](const Constraint& constraint) {
    return constraint.output == suspect.output &&
           IsMet(constraint, evidence.history.outputs(suspect.observation, suspect.output)) !=
               IsMet(constraint, suspect.expected);
  });
  switch (goal.kind) {
    case Goal::Kind::kOptimum:
    case Goal::Kind::kTarget:
    case Goal::Kind::kDesirability:
      return rivals.WouldWin(suspect.observation);
    case Goal::Kind::kPareto:
      return rivals.WouldJoinFront(suspect);
    case Goal::Kind::kLevelSet:
      return crosses_limit || changes_side([&](double merit) { return merit > sign * goal.threshold; });
    case Goal::Kind::kTopK:
    case Goal::Kind::kDiverseSet:
      return crosses_limit || changes_side([&](double merit) { return (merits > merit).count() < goal.k; });
    case Goal::Kind::kRegion:
      return crosses_limit;
    case Goal::Kind::kAlgorithm:
    case Goal::Kind::kBilevel:
      break;  // Any output at any point may decide the answer.
  }
  return true;
}

}  // namespace

std::vector<Suspect> FindSuspects(const Evidence& evidence) {
  const auto& [goal, space, options, history, models] = evidence;
  std::vector<Suspect> suspects;
  Rivals rivals(evidence);
  for (Index output = 0; output < history.outputs.cols(); ++output) {
    for (const Index row : models.SuspectsOf(output)) {
      Suspect suspect = {row, output, models.Of(output).Medians(models.features().row(row))[0]};
      const Vector point = history.points.row(row);
      suspect.needs_repeat =
          !options.decoupled && space.IsWithinBounds(point) && RowsAt(history.points, point).size() == 1 &&
          RowsAt(history.failed, point).empty() && WouldChangeAnswer(evidence, suspect, rivals);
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
