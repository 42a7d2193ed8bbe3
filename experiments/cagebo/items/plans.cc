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

Test HasTheBestPlan(const std::string& problem, const Names& rivals) {
  return [=](const repro::Results& results, const std::string& method) {
    const auto least = [&](const std::string& name) {
      return std::ranges::min(results.Of(problem, name).Final("best").values);
    };
    std::string ours = fmt::format("{} {:.3g}", LabelOf(method), least(method));
    for (const std::string& rival : rivals) ours += fmt::format(", {} {:.3g}", LabelOf(rival), least(rival));
    const repro::Outcome& outcome = results.Of(problem, method);
    repro::Finding finding = repro::Holds(
        std::ranges::all_of(rivals, [&](const auto& rival) { return least(method) < least(rival); }), ours,
        static_cast<int>(outcome.trials.size()));
    if (!outcome.arm.caveat.empty()) finding.notes = {outcome.arm.caveat};
    return finding;
  };
}

repro::Finding LoadsTheBusiestZoneMost(const repro::Results& results, const std::string& method) {
  const repro::Outcome& outcome = results.Of("atlanta", method);
  const repro::TrialResult& best = BestTrial(outcome);
  const std::vector<double>& rates = best.metrics.at("arrival_rate").values;
  std::vector<double> others = best.metrics.at("workload").values;
  const auto busiest = others.begin() + (std::ranges::max_element(rates) - rates.begin());
  const double workload = *busiest;
  others.erase(busiest);
  const auto [least, most] = std::ranges::minmax(others);
  repro::Finding finding = repro::Holds(
      workload > most && std::max(most - Mean(others), Mean(others) - least) <= 0.1 * Mean(others),
      fmt::format("that zone has {:.2f}, and the others {:.2f} to {:.2f}", workload, least, most),
      static_cast<int>(outcome.trials.size()));
  finding.notes = {outcome.arm.caveat};
  return finding;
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
  item.caption = "Each method's best plan over all its trials, with the zones shaded by workload.";
  item.metrics = kPlanMetrics;
  item.paper_trials = 10;
  item.figure = [=](const repro::Results& results) { return DrawPlans(results, problem == "grid" ? 4 : 3); };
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
      .figure = [](const repro::Results& results) { return DrawPlans(results, 3); },
      .claims = {{"Both real plans pass the oracle", "Both are feasible", BothRealPlansPass,
                  "Our rules were chosen with both plans in view, so this checks them and not the paper."}}};
}

repro::Item Figure6(const repro::Request& request) {
  repro::Item item =
      PlansItem({.id = "fig6", .title = "Figure 6: plans for the grid"}, {"base"}, "grid", request);
  ClaimForBoth("On the grid, {}'s best plan is more even than those of VAE-BO, SA and the MILP",
               "CageBO's plan is the most balanced", HasTheBestPlan("grid", {"vae-bo", "annealing", "milp"}),
               item.claims);
  return item;
}

repro::Item Figure8(const repro::Request& request) {
  repro::Item item = PlansItem({.id = "fig8", .title = "Figure 8: plans for Atlanta"},
                               {"base", "plan-of-2019"}, "atlanta", request);
  ClaimForBoth("In Atlanta, {}'s best plan is more even than those of VAE-BO and SA",
               "CageBO's plan has the lowest variance", HasTheBestPlan("atlanta", kPapersBaselines),
               item.claims);
  ClaimForBoth(
      "In {}'s best plan, the zone with the most calls has the most work, and the others are within 10% of "
      "their mean",
      "That zone has the largest workload, and the others are well balanced", LoadsTheBusiestZoneMost,
      item.claims);
  return item;
}

}  // namespace sonde::cagebo_paper
