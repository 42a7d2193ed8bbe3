// Figures 2 and 5: the error of an estimate against its cost.

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "items/sweeps.h"
#include "rates.h"
#include "sonde/repro/internal/plots.h"

namespace sonde::mlmc_paper {
namespace {

// The authors' script goes down to an accuracy of 0.05 for MLMC and of 0.2 for nested MC. These are the
// costs there.
constexpr double kMultilevelCostInScript = 1808;
constexpr double kLevel0CostInScript = 704;
constexpr double kNestedCostInScript = 800;

void AddAccuracySweeps(const std::string& method, const repro::Request& request, repro::Item& item) {
  const auto add = [&](double finest, const SweepTimes& times) {
    AddSweeps(method, SweepAccuracies, {{"finest", finest}}, 400, times, request, item);
  };
  if (method == "mc") add(request.Pick(0.2, 0.0884, 0.0625), {{0.27, 0.047, 0.039}, 0.32});
  if (method == "mlmc") add(request.Pick(0.15, 0.03, 0.02), {{0.25, 0.13, 0.075}, 0.48});
  if (method == "mlmc-theorem") add(request.Pick(0.35, 0.2, 0.1), {{0.28, 0.14, 0.09}, 0.27});
  if (method == "mlmc-value") add(request.Pick(0.35, 0.2, 0.1), {{1.16, 0.29, 0.15}, 0.25});
}

repro::Finding CorrectionsHelp(const repro::Results& results, const std::string& problem) {
  const repro::Outcome& outcome = results.Of(problem, "mlmc");
  repro::Sample alone = outcome.Final("level0_error");
  alone.label = "level 0 alone";
  return repro::Exceeds(alone, outcome.Final("error"));
}

// The sweep of nested MC ends at the higher cost.
repro::Finding EndsLowerForLess(const repro::Results& results, const std::string& problem) {
  const auto last = [&](const char* method) {
    const repro::Outcome& outcome = results.Of(problem, method);
    repro::Sample errors = outcome.Final("error");
    errors.label += fmt::format(" at {}", outcome.trials[0].metrics.at("error").steps.back());
    return errors;
  };
  return repro::Exceeds(last("mc"), last("mlmc"));
}

// The mean error of these trials at a cost, interpolated on logarithmic axes between the two nearest sizes.
double ErrorAtCost(const repro::Outcome& outcome, const std::vector<Index>& trials, double cost) {
  const std::vector<double>& costs = outcome.trials[0].metrics.at("error").steps;
  const auto above = std::ranges::lower_bound(costs, cost) - costs.begin();
  if (above == 0 || above == std::ssize(costs))
    throw repro::Unavailable("This run does not reach that cost.");
  const auto log_mean = [&](Index step) {
    double sum = 0;
    for (const Index trial : trials) sum += outcome.trials[trial].metrics.at("error").values[step];
    return std::log(sum / static_cast<double>(trials.size()));
  };
  const double share = std::log(cost / costs[above - 1]) / std::log(costs[above] / costs[above - 1]);
  return std::exp(std::lerp(log_mean(above - 1), log_mean(above), share));
}

// On the whole domain, at MLMC's highest cost up to `most`.
repro::Claim IsLowerAtEqualCost(const std::string& place, double most) {
  const auto assess = [=](const repro::Results& results) {
    const repro::Outcome& multilevel = results.Of("toy-whole", "mlmc");
    const repro::Outcome& nested = results.Of("toy-whole", "mc");
    const double cost = std::min(most, multilevel.trials[0].metrics.at("error").steps.back());
    const auto ratio = [&](const std::vector<Index>& trials) {
      return ErrorAtCost(multilevel, trials, cost) / ErrorAtCost(nested, trials, cost);
    };
    return repro::Bootstrapped(fmt::format("MLMC / nested MC at a cost of {}", cost),
                               static_cast<int>(std::min(multilevel.trials.size(), nested.trials.size())),
                               ratio, -HUGE_VAL, 1);
  };
  return repro::WithHindsight(
      "We first compared the two sweeps' last points, whose costs differ threefold; that test is a variant.",
      {fmt::format("At {}, MLMC has a lower error than nested MC of the same cost (whole domain)", place),
       "A lower error at equal cost", assess, "Nested MC's error is interpolated between two sizes."});
}

void AddCostClaims(repro::Item& item) {
  item.claims.push_back(repro::Headline("equal-cost", IsLowerAtEqualCost("our finest accuracy", HUGE_VAL)));
  item.claims.push_back(repro::Variant(
      "equal-cost",
      IsLowerAtEqualCost("the finest accuracy of the authors' script", kMultilevelCostInScript)));
  for (const std::string& problem : ToyDomains()) {
    const repro::Claim for_less = {
        fmt::format("MLMC ends with a lower error than nested MC, for less cost ({})", TitleOf(problem)),
        "A lower error at equal cost",
        [=](const repro::Results& results) { return EndsLowerForLess(results, problem); }};
    item.claims.push_back(OnDomain(problem, repro::Variant("equal-cost", for_less)));
    item.claims.push_back(OnDomain(
        problem,
        {fmt::format("At the finest accuracy, the corrections lower level 0's error ({})", TitleOf(problem)),
         "Not tested", [=](const repro::Results& results) { return CorrectionsHelp(results, problem); },
         "Our control."}));
  }
}

}  // namespace

repro::Item Figure2(const repro::Request& request) {
  static const Decay multilevel = {
      .method = "mlmc", .metric = "error", .in_scripts = Range{.last = kMultilevelCostInScript}};
  static const Decay nested = {
      .method = "mc", .metric = "error", .in_scripts = Range{.last = kNestedCostInScript}};
  static const Decay theorem = {.method = "mlmc-theorem", .metric = "error"};
  static const Decay level0 = {.method = "mlmc",
                               .metric = "level0_error",
                               .in_scripts = Range{.last = kLevel0CostInScript},
                               .look = {{"MLMC's level 0 alone", report::kBlack}}};
  const auto draw = [](const repro::Results& results) {
    report::Figure figure =
        DrawRows(results, {{{multilevel, nested, level0, theorem}, "cost Σ N M", "MSE of the maximiser"}});
    if (!results.Covers("toy-whole")) return figure;
    const std::vector<report::Panel> top = DrawImprovements(results);
    figure.panels.insert(figure.panels.begin(), top.begin(), top.end());
    figure.columns = static_cast<int>(top.size());
    figure.has_legend_per_row = true;
    return figure;
  };
  repro::Item item = {
      .id = "fig2",
      .title = "Figure 2: the cost of an accurate maximiser",
      .caption =
          "Above (a): expected improvement (EI) on a toy function, estimated from few samples. "
          "Below (b): the error of the two-step look-ahead's maximiser, against the number of "
          "samples spent. The true maximiser is found by quadrature. On the whole domain, Theorem 1's sizes "
          "have only as many runs as with x on one peak.",
      .arms = {ImprovementArm(request)},
      .metrics = {"error", "level0_error", "wrong_mode"},
      .paper_trials = 200,
      .figure = draw,
      .claims = {repro::Headline("wrong-peak", FewSamplesMislead())}};
  for (const char* method : {"mlmc", "mc", "mlmc-theorem"}) AddAccuracySweeps(method, request, item);
  // Rare jumps between peaks set the means on the whole domain, so its slopes need many runs.
  for (repro::Arm& arm : item.arms) {
    if (arm.problem == "toy-whole" && (arm.method == "mlmc" || arm.method == "mc"))
      arm.trials = request.Pick(arm.trials, arm.trials, 4000);
  }
  AddSlopeClaims("mlmc-rate", "MLMC's error against its cost", multilevel, -1, item);
  for (const std::string& problem : ToyDomains()) {
    const repro::Claim claim =
        SlopeClaim("With Theorem 1's sizes, MLMC's error", TitleOf(problem), problem, theorem, -1);
    item.claims.push_back(OnDomain(problem, repro::Variant("mlmc-rate", claim)));
  }
  AddSlopeClaims("nested-rate", "Nested MC's error against its cost", nested, -0.5, item);
  AddFasterClaims("growing-gain", "MLMC's error falls faster than nested MC's", "-1 against -0.5", multilevel,
                  nested, item);
  AddCostClaims(item);
  for (repro::Claim& claim : item.claims) {
    if (claim.is_headline && claim.statement != "wrong-peak")
      claim.hindsight += " We raised the runs from 400 to 4,000, because 400 left two slopes open.";
  }
  return item;
}

repro::Item Figure5(const repro::Request& request) {
  static const Decay value = {"mlmc-value", "value_error"};
  static const Decay maximizer = {"mlmc-value", "error"};
  repro::Item item = {
      .id = "fig5",
      .title = "Figure 5: the multilevel value function",
      .caption =
          "The levels' values are added up first and maximised once, with plain increments and "
          "the sample sizes of Theorem 1. Above (a), the maximum; below (b), the maximiser.",
      .metrics = {"error", "value_error"},
      .paper_trials = 200,
      .figure = [](const repro::Results& results) {
        return DrawRows(results, {{{value}, "cost Σ N M", "MSE of the maximum"},
                                  {{maximizer}, "cost Σ N M", "MSE of the maximiser"}});
      }};
  AddAccuracySweeps("mlmc-value", request, item);
  AddSlopeClaims("value-rate", "With Theorem 1's sizes, the maximum's error against the cost", value, -1.08,
                 item);
  AddSlopeClaims("value-maximiser-rate", "With Theorem 1's sizes, the maximiser's error against the cost",
                 maximizer, -1.16, item);
  for (repro::Claim& claim : item.claims) {
    claim.stand_in += claim.stand_in.empty() ? "" : " ";
    claim.stand_in += "The range of costs is ours, and the slope depends on it.";
  }
  return item;
}

}  // namespace sonde::mlmc_paper
