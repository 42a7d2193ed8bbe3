#pragma once

#include <memory>
#include <vector>

#include "sonde/lookahead/internal/planner.h"
#include "sonde/lookahead/internal/split_rule.h"
#include "sonde/lookahead/two_step.h"

namespace sonde::lookahead {

// What to do now, and what to do next after each node of a split rule.
struct Policy {
  // x, then each node's points, end to end.
  Vector points;
  double value = 0;
};

// Values and improves two-step policies. Not for use by two threads at once.
class PolicyPlanner {
 public:
  // The situation must outlive this object.
  PolicyPlanner(const Situation& situation, const TwoStepOptions& options);
  ~PolicyPlanner();

  // The gradient includes the movement of the rule's nodes with x.
  double Value(const SplitRule& rule, const Vector& points, Vector& gradient);

  // After each node, takes the best points of the pool.
  Policy Start(const SplitRule& rule, const Vector& x);

  // The same at the x of an earlier policy, whose rule may be another and whose next steps compete too.
  Policy Revise(const SplitRule& rule, const Policy& earlier);

  // Moves all the points at once.
  Policy Climb(const SplitRule& rule, const Policy& start, int max_iterations, double tolerance);

 private:
  double Observe(const SplitRule& rule, const Eigen::Ref<const Vector>& x);
  double Choose(const SplitRule& rule, const Vector& offered, Vector& points);

  const Situation& situation_;
  Index dimension_;
  double discount_;
  Stage next_;
  std::unique_ptr<Fantasies> fantasies_;
  std::vector<SplitRule::Node> nodes_;
  // From the last Value, for each point of the policy: its part of the value, and its deviation.
  Vector parts_;
  Vector deviations_;
  Vector by_improvement_;
};

}  // namespace sonde::lookahead
