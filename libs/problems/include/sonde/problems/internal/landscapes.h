#pragma once

#include <functional>
#include <string_view>

#include "sonde/core/matrix.h"

// The bilevel problems of the BLJES paper: both levels maximise on the unit cube, and a constraint holds when
// it is at least 0. experiments/bljes/README.md defines them.
namespace sonde::problems {

struct Landscape {
  Index dimension() const { return 2 * variables_per_level; }

  // The leader's come first.
  Index variables_per_level = 1;
  // Of each variable, ends included.
  Index grid_size = 100;
  Index leader_constraints = 0;
  Index follower_constraints = 0;
  // The two objectives, then the leader's constraints, then the follower's.
  std::function<Vector(const Vector& point)> outputs;
};

// bg, sb, energy, smd1 to smd3 and smd9 to smd12; and smd1-full to smd3-full, whose ranges reach the poles.
Landscape MakeLandscape(std::string_view name);

// What the bilevel simple regret of a point is measured against.
struct RegretScales {
  double leader_optimum = 0;
  double leader_worst = 0;
  // At the point's own choice of the leader. The best is minus infinity if there is no feasible reply.
  double follower_best = 0;
  double follower_worst = 0;
  // For each constraint, its least value anywhere.
  Vector constraints_worst;
};

// The largest of the two objectives' shortfalls and the constraints' violations, each as a share of its
// worst.
double BilevelRegret(const Vector& outputs, const RegretScales& scales);

// A landscape on its grid, solved by brute force. Rows run through the grid, the last variable fastest.
class GridTruth {
 public:
  explicit GridTruth(const Landscape& landscape);

  const Matrix& points() const { return points_; }
  const Matrix& outputs() const { return outputs_; }
  // Of the follower's equally good replies, the leader's favourite counts.
  Index optimum() const { return optimum_; }
  // For each choice of the leader, the row of that reply, or NaN.
  const Vector& replies() const { return replies_; }

  RegretScales ScalesAt(Index row) const;

 private:
  Matrix points_;
  Matrix outputs_;
  Index optimum_ = 0;
  Vector replies_;
  Vector follower_best_;
};

// The row of the grid's point that is nearest.
Index GridRow(const Vector& point, Index grid_size);

}  // namespace sonde::problems
