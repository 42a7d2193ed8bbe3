#include "sonde/lookahead/internal/policies.h"

#include <cmath>

#include "rewards.h"
#include "sonde/solvers/internal/lbfgs.h"

namespace sonde::lookahead {
namespace {

// Gives x, the observed point at the foot of the stack, an outcome. Returns what is then to be improved on.
Incumbent Fantasize(double normal, double best, Fantasies& fantasies) {
  fantasies.SetNormal(0, normal);
  const double outcome = fantasies.Mean(0);
  return outcome > best ? Incumbent{outcome, 0} : Incumbent{best};
}

// Leaves the points on the stack.
double PushAndCollect(const Stage& stage, const Eigen::Ref<const Vector>& points, const Incumbent& incumbent,
                      double weight, Fantasies& fantasies) {
  const Index dimension = points.size() / stage.size;
  for (int k = 0; k < stage.size; ++k)
    fantasies.Push(points.segment(k * dimension, dimension), /*is_observed=*/false);
  return Collect(stage, incumbent, {.weight = weight}, fantasies);
}

double RewardAt(const Stage& stage, const Eigen::Ref<const Vector>& points, const Incumbent& incumbent,
                Fantasies& fantasies) {
  const double reward = PushAndCollect(stage, points, incumbent, 0, fantasies);
  for (int k = 0; k < stage.size; ++k) fantasies.Pop();
  return reward;
}

}  // namespace

PolicyPlanner::PolicyPlanner(const Situation& situation, const TwoStepOptions& options)
    : situation_(situation),
      dimension_(situation.now.points.cols()),
      discount_(options.discount),
      next_{.size = static_cast<int>(options.next_points)},
      fantasies_(std::make_unique<Fantasies>(*situation.posterior, situation.later)),
      by_improvement_(dimension_) {}

PolicyPlanner::~PolicyPlanner() = default;

// Pushes x as observed, places the nodes, and returns the kink: the normal whose outcome is the best value.
double PolicyPlanner::Observe(const SplitRule& rule, const Eigen::Ref<const Vector>& x) {
  fantasies_->Push(x, /*is_observed=*/true);
  fantasies_->SetNormal(0, 0);
  const double kink = (situation_.best - fantasies_->Mean(0)) / fantasies_->Factor(0, 0);
  rule.Place(kink, nodes_);
  return kink;
}

double PolicyPlanner::Value(const SplitRule& rule, const Vector& points, Vector& gradient) {
  Fantasies& stack = *fantasies_;
  gradient.resize(points.size());
  parts_.resize(points.size() / dimension_);
  deviations_.resize(parts_.size());
  double value = PushAndCollect({}, points.head(dimension_), {situation_.best}, 1, stack);
  deviations_[0] = stack.Factor(0, 0);
  stack.Pop(0, by_improvement_);

  const double kink = Observe(rule, points.head(dimension_));
  double by_kink = 0;
  Index first = 1;
  for (const SplitRule::Node& node : nodes_) {
    const double weight = discount_ * node.weight;
    const double reward = PushAndCollect(next_, points.segment(first * dimension_, next_.size * dimension_),
                                         Fantasize(node.normal, situation_.best, stack), weight, stack);
    value += weight * reward;
    by_kink += discount_ * node.weight_slope * reward + node.normal_slope * stack.ByNormal(0);
    for (int k = next_.size; k > 0; --k) {
      const Index point = first + k - 1;
      parts_[point] = weight * reward / next_.size;
      deviations_[point] = k == 1 ? stack.Factor(1, 1) : std::hypot(stack.Factor(2, 1), stack.Factor(2, 2));
      stack.Pop(0, gradient.segment(point * dimension_, dimension_));
    }
    first += next_.size;
  }
  // The outcome at the kink stays the best value, so the kink falls by as much as that outcome would rise.
  stack.SetNormal(0, kink);
  stack.CreditMean(0, -by_kink / stack.Factor(0, 0));
  stack.Pop(0, gradient.head(dimension_));
  gradient.head(dimension_) += by_improvement_;
  parts_[0] = value;
  return value;
}

// Fills in the next steps after the x at the head of `points`, and returns the value. Each is the best of the
// pool, or one of the steps that `offered` lists end to end.
double PolicyPlanner::Choose(const SplitRule& rule, const Vector& offered, Vector& points) {
  const Index width = next_.size * dimension_;
  points.conservativeResize(dimension_ + rule.size() * width);
  double value = RewardAt({}, points.head(dimension_), {situation_.best}, *fantasies_);
  Observe(rule, points.head(dimension_));
  Vector choice;
  for (Index k = 0; k < rule.size(); ++k) {
    const Incumbent incumbent = Fantasize(nodes_[k].normal, situation_.best, *fantasies_);
    double best = Screen(next_, incumbent, *fantasies_, choice);
    for (Index first = 0; first < offered.size(); first += width) {
      const double reward = RewardAt(next_, offered.segment(first, width), incumbent, *fantasies_);
      if (reward <= best) continue;
      best = reward;
      choice = offered.segment(first, width);
    }
    points.segment(dimension_ + k * width, width) = choice;
    value += discount_ * nodes_[k].weight * best;
  }
  fantasies_->Pop();
  return value;
}

Policy PolicyPlanner::Start(const SplitRule& rule, const Vector& x) {
  Policy policy = {x};
  policy.value = Choose(rule, {}, policy.points);
  return policy;
}

Policy PolicyPlanner::Revise(const SplitRule& rule, const Policy& earlier) {
  Policy policy = earlier;
  policy.value = Choose(rule, earlier.points.tail(earlier.points.size() - dimension_), policy.points);
  return policy;
}

// Each point moves in units that make the value's curvature about the same for all: longer ones for a point
// with a small part of the value, and shorter ones among close observations, where the peaks are narrow.
Policy PolicyPlanner::Climb(const SplitRule& rule, const Policy& start, int max_iterations,
                            double tolerance) {
  const Region& now = situation_.now;
  const Region& later = situation_.later;
  if (!(now.is_free || later.is_free).any() || !(start.value > 1e-200)) return start;
  Vector points;
  Value(rule, start.points, points);
  const double widest = std::max(fantasies_->PoolDeviations().maxCoeff(), deviations_.maxCoeff());
  const Vector stretches =
      (deviations_ / widest).array().sqrt() * (parts_ / start.value).array().max(1e-3).rsqrt();
  const Vector units = (fantasies_->length_scales() * stretches.transpose()).reshaped();

  solvers::Box box = {start.points, start.points};
  for (Index i = 0; i < units.size(); ++i) {
    const Region& region = i < dimension_ ? now : later;
    if (!region.is_free[i % dimension_]) continue;
    box.lower[i] = region.box.lower[i % dimension_];
    box.upper[i] = region.box.upper[i % dimension_];
  }
  const auto objective = [&](const Vector& scaled, Vector& gradient) {
    points = scaled.cwiseProduct(units);
    const double value = Value(rule, points, gradient);
    gradient.array() *= units.array() / start.value;
    return value / start.value;
  };
  const solvers::LocalMaximum found =
      solvers::MaximizeInBox(objective, start.points.cwiseQuotient(units),
                             {box.lower.cwiseQuotient(units), box.upper.cwiseQuotient(units)},
                             {.max_iterations = max_iterations,
                              .memory = 6,
                              .progress_tolerance = tolerance,
                              .first_step = 0.1,
                              .max_probes = 8});
  Policy policy = {found.x.cwiseProduct(units), found.value * start.value};
  box.Clip(policy.points);
  return policy;
}

}  // namespace sonde::lookahead
