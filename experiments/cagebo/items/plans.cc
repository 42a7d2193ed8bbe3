// Figures 1, 6 and 8: plans on their maps.

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "items/items.h"
#include "items/maps.h"
#include "sonde/core/internal/statistics.h"

namespace sonde::cagebo_paper {
namespace {

const Names kPlanMetrics = {"best", "zone", "workload", "arrival_rate"};

repro::Sample WorkloadRange(const repro::Outcome& outcome) {
  return outcome.Map([](const repro::TrialResult& trial) {
    const auto [least, most] = std::ranges::minmax(trial.metrics.at("workload").values);
    return most - least;
  });
}

// The workloads of the zone with the most calls, and of the others.
struct Loads {
  explicit Loads(const repro::TrialResult& trial) : others(trial.metrics.at("workload").values) {
    const std::vector<double>& rates = trial.metrics.at("arrival_rate").values;
    const auto zone = others.begin() + (std::ranges::max_element(rates) - rates.begin());
    busiest = *zone;
    others.erase(zone);
  }

  std::vector<double> others;
  double busiest = 0;
};

// The Euclidean distance to the nearest workloads in which the others are equal, and the busiest has no less.
repro::Sample DistanceFromPolicy(const repro::Outcome& outcome) {
  return outcome.Map([](const repro::TrialResult& trial) {
    const Loads loads(trial);
    const std::vector<double>& equalized =
        loads.busiest >= Mean(loads.others) ? loads.others : trial.metrics.at("workload").values;
    return StandardDeviation(equalized) * std::sqrt(equalized.size() - 1);
  });
}

repro::Finding LoadsTheBusiestZoneMost(const repro::Results& results, const std::string& method) {
  const repro::Outcome& outcome = results.Of("atlanta", method);
  repro::Sample lead = outcome.Map([](const repro::TrialResult& trial) {
    const Loads loads(trial);
    return loads.busiest - std::ranges::max(loads.others);
  });
  lead.label = "that zone's lead";
  repro::Sample deviation = outcome.Map([](const repro::TrialResult& trial) {
    const std::vector<double> others = Loads(trial).others;
    const auto [least, most] = std::ranges::minmax(others);
    return std::max(most / Mean(others) - 1, 1 - least / Mean(others));
  });
  deviation.label = "the others' largest relative deviation";
  return repro::AllOf({repro::Above(lead, 0), repro::Below(deviation, 0.1)});
}

repro::Finding BothRealPlansPass(const repro::Results& results) {
  const auto passes = [&](const char* plan) {
    return results.Of("atlanta", plan).Final("is_feasible").values[0] == 1;
  };
  return repro::Holds(passes("base") && passes("plan-of-2019"),
                      fmt::format("before 2019: {}; since: {}", passes("base") ? "passes" : "fails",
                                  passes("plan-of-2019") ? "passes" : "fails"),
                      1);
}

repro::Item PlansItem(repro::Item item, const Names& references, const std::string& problem,
                      const repro::Request& request) {
  for (const std::string& plan : references) item.arms.push_back(MakeArm(problem, plan, request));
  std::ranges::move(CompareAll(problem, request), std::back_inserter(item.arms));
  item.caption =
      "Each method's best plan over all its trials, with the zones shaded by workload. The claims judge the "
      "plans of all the trials.";
  item.metrics = kPlanMetrics;
  item.paper_trials = 10;
  item.figure = [=](const repro::Results& results) { return DrawPlans(results, problem == "grid" ? 5 : 4); };
  return item;
}

}  // namespace

repro::Item Figure1(const repro::Request& request) {
  std::vector<repro::Arm> arms;
  for (const char* plan : {"base", "plan-of-2019", "refused"})
    arms.push_back(MakeArm("atlanta", plan, request));
  arms[0].label = "Real plan before 2019";
  arms[2].AddCaveat("The refused plan is ours, since the one that the police rejected is not published.");
  return {
      .id = "fig1",
      .title = "Figure 1: Atlanta's police zones",
      .caption = "The two real plans, and a plan that is contiguous but breaks one of our rules.",
      .arms = arms,
      .metrics = kPlanMetrics,
      .paper_trials = 1,
      .figure = [](const repro::Results& results) { return DrawPlans(results, 3); },
      .claims = {{"Both real plans pass the oracle", "Both are feasible", BothRealPlansPass,
                  "Our rules were chosen with both plans in view, so this checks them and not the paper."}}};
}

repro::Item Figure6(const repro::Request& request) {
  repro::Item item =
      PlansItem({.id = "fig6", .title = "Figure 6: plans for the grid"}, {"base"}, "grid", request);
  ClaimForBoth("On the grid, {}'s workloads span a narrower range than those of the MILP, {}",
               "CageBO's plan is the most balanced", Beats("grid", {"baselines", "milp"}, WorkloadRange),
               item.claims);
  return item;
}

repro::Item Figure8(const repro::Request& request) {
  repro::Item item = PlansItem({.id = "fig8", .title = "Figure 8: plans for Atlanta"},
                               {"base", "plan-of-2019"}, "atlanta", request);
  ClaimForBoth("In Atlanta, {} ends below {}", "CageBO's plan has the lowest variance",
               Beats("atlanta", {"baselines"}), item.claims);
  ClaimForBoth(
      "In {}'s plans, the zone with the most calls has the most work, and the others are within 10% of their "
      "mean",
      "That zone has the largest workload, and the others are well balanced", LoadsTheBusiestZoneMost,
      item.claims);
  ClaimForBoth(
      "{}'s workloads are nearer than those of {} to being equal but for more in the zone with the most "
      "calls",
      "CageBO's plan most closely aligns with that policy",
      Beats("atlanta", {"baselines"}, DistanceFromPolicy), item.claims);
  return item;
}

}  // namespace sonde::cagebo_paper
