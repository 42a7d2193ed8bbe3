#include <algorithm>
#include <cmath>

#include "sonde/core/errors.h"
#include "sonde/core/point_set.h"
#include "sonde/problems/internal/landscapes.h"

namespace sonde::problems {
namespace {

// Allowed for rounding in ties and in constraints.
constexpr double kSlack = 1e-9;

double Share(double shortfall, double worst) {
  return shortfall > kSlack && worst > 0 ? shortfall / worst : 0;
}

}  // namespace

double BilevelRegret(const Vector& outputs, const RegretScales& scales) {
  double regret =
      std::max(Share(scales.leader_optimum - outputs[0], scales.leader_optimum - scales.leader_worst),
               Share(scales.follower_best - outputs[1], scales.follower_best - scales.follower_worst));
  for (Index j = 0; j < scales.constraints_worst.size(); ++j)
    regret = std::max(regret, Share(-outputs[2 + j], -scales.constraints_worst[j]));
  return regret;
}

GridTruth::GridTruth(const Landscape& landscape)
    : points_(PointSet::Grid(
                  std::vector<Vector>(landscape.dimension(), Vector::LinSpaced(landscape.grid_size, 0, 1)))
                  .points()),
      outputs_(points_.rows(), 2 + landscape.leader_constraints + landscape.follower_constraints) {
  for (Index row = 0; row < points_.rows(); ++row) outputs_.row(row) = landscape.outputs(points_.row(row));
  const auto merit = [&](Index row, Index objective, Index first, Index count) {
    return (outputs_.row(row).segment(first, count).array() >= -kSlack).all() ? outputs_(row, objective)
                                                                              : -HUGE_VAL;
  };
  const auto leader_merit = [&](Index row) { return merit(row, 0, 2, landscape.leader_constraints); };
  const auto follower_merit = [&](Index row) {
    return merit(row, 1, 2 + landscape.leader_constraints, landscape.follower_constraints);
  };

  const Index choices = std::lround(std::sqrt(points_.rows()));
  follower_best_.setConstant(choices, -HUGE_VAL);
  replies_.setConstant(choices, std::nan(""));
  for (Index row = 0; row < points_.rows(); ++row)
    follower_best_[row / choices] = std::max(follower_best_[row / choices], follower_merit(row));
  double best = -HUGE_VAL;
  for (Index row = 0; row < points_.rows(); ++row) {
    if (!(follower_best_[row / choices] - follower_merit(row) <= kSlack)) continue;
    double& reply = replies_[row / choices];
    if (std::isnan(reply) || leader_merit(row) > leader_merit(std::lround(reply)))
      reply = static_cast<double>(row);
    if (leader_merit(row) > best) optimum_ = row;
    best = std::max(best, leader_merit(row));
  }
  if (best == -HUGE_VAL) throw InputError("the grid has no feasible point");
}

RegretScales GridTruth::ScalesAt(Index row) const {
  const Index choices = follower_best_.size();
  return {.leader_optimum = outputs_(optimum_, 0),
          .leader_worst = outputs_.col(0).minCoeff(),
          .follower_best = follower_best_[row / choices],
          .follower_worst = outputs_.col(1).segment(row / choices * choices, choices).minCoeff(),
          .constraints_worst = outputs_.rightCols(outputs_.cols() - 2).colwise().minCoeff()};
}

Index GridRow(const Vector& point, Index grid_size) {
  Index row = 0;
  for (const double coordinate : point)
    row = row * grid_size + std::lround(coordinate * static_cast<double>(grid_size - 1));
  return row;
}

}  // namespace sonde::problems
