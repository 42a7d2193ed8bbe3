#pragma once

#include <map>
#include <mutex>
#include <optional>
#include <vector>

#include "sonde/core/random.h"
#include "sonde/problems/internal/hypercube.h"

// Police districting: regions are grouped into zones, whose units help each other, so that the zones'
// workloads are as even as possible. docs/districting.md describes the model.
namespace sonde::problems {

// The zone of each region, from 0.
using Plan = std::vector<int>;

// What keeps a plan close to the base plan. A region may also join only a zone that it borders in that plan.
struct LocalRules {
  int most_changes = 8;
  // Of a zone's moment, the sum of its regions' squared distances to its root, to that in the base plan.
  double largest_moment_ratio = 1.5;
};

struct Territory {
  // All the regions as if they were one zone.
  Zone demand;
  Matrix centroids;
  std::vector<std::vector<int>> neighbors;
  Plan base_plan;
  std::optional<LocalRules> local_rules;
};

// Square cells, row by row, a tenth of a mean service time apart. The base plan has the quadrants as zones.
Territory GridTerritory(int side, const Vector& arrival_rates);

struct LabelledPlans {
  std::vector<Plan> feasible;
  std::vector<Plan> infeasible;
};

// Threads may share one.
class Districting {
 public:
  // Throws InputError if sizes differ or the base plan is not feasible.
  explicit Districting(Territory territory, QueueOptions options = {});

  const Territory& territory() const { return territory_; }
  int regions() const { return static_cast<int>(territory_.base_plan.size()); }
  int zones() const { return static_cast<int>(roots_.size()); }

  // The oracle: every zone is connected and has a region, and the local rules hold.
  bool IsFeasible(const Plan& plan) const;

  // By zone. The queue of each set of regions is solved once. An empty zone has 0 of each.
  Vector ArrivalRates(const Plan& plan) const;
  Vector TravelTimes(const Plan& plan) const;
  Vector Workloads(const Plan& plan) const;
  // The objective: the variance of the workloads, with the number of zones as the divisor.
  double WorkloadVariance(const Plan& plan) const;

  // Moves a region to a zone that it borders, uniformly among such pairs. The result may be infeasible.
  Plan RandomMove(Plan plan, Rng& rng) const;
  // Different plans, `count` of each kind: walks of up to `longest_walk` feasible moves from the base plan,
  // and such plans with up to three regions reassigned. Throws InputError if there seem to be too few.
  LabelledPlans Label(int count, int longest_walk, Rng& rng) const;

  // The most central region of a zone of the base plan.
  int root(int zone) const { return roots_[zone]; }
  double SquaredDistance(int a, int b) const;
  Vector Moments(const Plan& plan) const;
  bool MayJoin(int region, int zone) const;

 private:
  void CheckPlan(const Plan& plan) const;
  bool IsContiguous(const Plan& plan) const;
  Plan Walk(int moves, Rng& rng) const;
  double TravelTime(const std::vector<int>& members) const;

  Territory territory_;
  QueueOptions options_;
  std::vector<int> roots_;
  mutable std::mutex mutex_;
  mutable std::map<std::vector<int>, double> travel_times_;
};

}  // namespace sonde::problems
