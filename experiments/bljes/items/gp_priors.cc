// Figures 2 and 7.

#include <algorithm>

#include <fmt/format.h>

#include "items/items.h"
#include "trials.h"

namespace sonde::bljes_paper {
namespace {

constexpr const char* kDrawnAfresh =
    "The panels give the length scales of the leader's and the follower's objective, which are drawn afresh "
    "in each trial.";

// A trial that never gets there counts as taking one iteration more than it had.
repro::Finding BilboReachesZeroFirst(const repro::Results& results) {
  const auto iterations = [&](const Rival& rival) {
    return results.Of(GpPriorName(0.25, 0.5), rival.method, rival.settings)
        .Map([](const repro::TrialResult& trial) {
          const std::vector<double>& regrets = trial.metrics.at("regret").values;
          return static_cast<double>(std::ranges::find(regrets, 0) - regrets.begin());
        });
  };
  return repro::Exceeds(iterations(kBljes), iterations(kBilbo));
}

repro::Finding BljesIsThenNearZero(const repro::Results& results) {
  const auto regret = [](const repro::TrialResult& trial) {
    const std::vector<double>& regrets = trial.metrics.at("regret").values;
    return regrets[(regrets.size() - 1) * 6 / 10];
  };
  return repro::Below(results.Of(GpPriorName(0.25, 0.5), "bljes").Map(regret), 1e-3);
}

}  // namespace

repro::Item Figure2(const repro::Request& request) {
  const Names all = GpPriors();
  Names others = all;
  std::erase(others, GpPriorName(0.25, 0.5));
  return RegretItem(
      "fig2", "Figure 2: functions from the GP prior", kDrawnAfresh, Compare(all, kEveryone, {}, request),
      {{"Over the nine settings, BLJES scores below BILBO and Random", "Superior overall",
        Beats(all, kBljes, {kBilbo, kRandom})},
       {"In each of the nine, BLJES scores below Random", "Superior overall",
        OnEach(all, [](const Names& one) { return Beats(one, kBljes, {kRandom}); })},
       {"In each setting but (0.25, 0.5), BLJES scores below BILBO", "Only there is BILBO faster",
        OnEach(others, [](const Names& one) { return Beats(one, kBljes, {kBilbo}); })},
       {"At (0.25, 0.5), BILBO needs fewer iterations than BLJES to reach a regret of 0",
        "BILBO gets there first, near iteration 60", BilboReachesZeroFirst},
       {"At (0.25, 0.5), the regret of BLJES is below 0.001 after 60% of the run",
        "It is about 0.0001 near iteration 60", BljesIsThenNearZero},
       {"Over the nine settings, BLJES also scores below BILBO with β = 2", "Not tested",
        Beats(all, kBljes, {kTunedBilbo}), "Our control: the scheduled β explores heavily."}});
}

repro::Item Figure7(const repro::Request& request) {
  const Names all = GpPriors();
  return RegretItem(
      "fig7", "Figure 7: functions from the GP prior, decoupled", kDrawnAfresh,
      Compare(all, kEveryone, {.decoupled = true}, request),
      {{fmt::format("In each of the nine settings, BLJES scores less than {} above BILBO", kAlikeScore),
        "Superior or comparable",
        OnEach(all, [](const Names& one) { return Beats(one, kBljes, {kBilbo}, kAlikeScore); })}});
}

}  // namespace sonde::bljes_paper
