// Figure 8, and our own comparisons of look-ahead with the program's default: regret against evaluations.

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "items/items.h"
#include "sonde/core/internal/statistics.h"
#include "sonde/repro/internal/plots.h"

namespace sonde::mlmc_paper {
namespace {

const Names kWuFrazier = {"branin-wf", "ackley5-wf", "hartmann6", "cosine8-wf"};
const Names kFamiliar = {"branin", "six-hump-camel", "ackley2", "dropwave", "shekel10", "hartmann6"};
const Names kMyopic = {"ei", "kg", "ucb", "pi"};

double LogRegret(double regret) { return std::log10(std::max(regret, 1e-10)); }

repro::Sample LogRegrets(const repro::Outcome& outcome, std::size_t step) {
  return outcome.Map(
      [&](const repro::TrialResult& trial) { return LogRegret(trial.metrics.at("regret").values[step]); });
}

std::size_t LastStep(const repro::Outcome& outcome) {
  return outcome.trials[0].metrics.at("regret").values.size() - 1;
}

repro::Sample FinalLogRegrets(const repro::Results& results, const std::string& problem,
                              const std::string& method) {
  const repro::Outcome& outcome = results.Of(problem, method);
  return LogRegrets(outcome, LastStep(outcome));
}

report::Figure DrawQuantiles(const repro::Results& results) {
  report::Figure figure = {.columns = 2,
                           .note = fmt::format("From {} runs.", results.outcomes.front().trials.size())};
  for (const std::string& problem : kWuFrazier) {
    if (!results.Covers(problem)) continue;
    report::Panel panel = {.title = TitleOf(problem),
                           .x = {"evaluations after the first 3"},
                           .y = {"90% quantile of log₁₀ regret"}};
    for (const repro::Outcome& outcome : results.outcomes) {
      if (outcome.arm.problem != problem || outcome.trials.empty()) continue;
      report::Line line = {.stroke = outcome.arm.stroke, .label = outcome.arm.label};
      for (std::size_t step = 0; step <= LastStep(outcome); ++step) {
        line.x.push_back(static_cast<double>(step));
        line.y.push_back(Quantile(LogRegrets(outcome, step).values, 0.9));
      }
      panel.layers.emplace_back(std::move(line));
    }
    figure.panels.push_back(std::move(panel));
  }
  return figure;
}

repro::Finding HasLowestQuantile(const repro::Results& results, const std::string& problem) {
  const repro::Sample own = FinalLogRegrets(results, problem, "2-opt");
  std::vector<repro::Finding> parts;
  for (const std::string& method : kMyopic) {
    const repro::Sample rival = FinalLogRegrets(results, problem, method);
    const auto lead = [&](const std::vector<Index>& trials) {
      const auto quantile = [&](const repro::Sample& sample) {
        std::vector<double> chosen;
        for (const Index trial : trials) chosen.push_back(sample.values[trial]);
        return Quantile(chosen, 0.9);
      };
      return quantile(rival) - quantile(own);
    };
    parts.push_back(repro::Bootstrapped(
        rival.label + " − 2-OPT =", static_cast<int>(std::min(own.values.size(), rival.values.size())), lead,
        0, HUGE_VAL));
  }
  return repro::AllOf(parts);
}

repro::Claim EndsLower(const std::string& place, const Names& problems, const std::string& method,
                       const std::string& rival) {
  const auto assess = [=](const repro::Results& results) {
    const auto pooled = [&](const std::string& name) {
      std::vector<repro::Sample> samples;
      for (const std::string& problem : problems) samples.push_back(FinalLogRegrets(results, problem, name));
      return repro::MeanOf(samples);
    };
    return repro::Exceeds(pooled(rival), pooled(method));
  };
  return {
      fmt::format("On {}, {} ends with a lower log regret than {}", place, LabelOf(method), LabelOf(rival)),
      "Not tested", assess};
}

// Those of the arms, in their order.
Names ProblemsOf(const repro::Results& results) {
  Names problems;
  for (const repro::Outcome& outcome : results.outcomes) {
    if (std::ranges::count(problems, outcome.arm.problem) == 0) problems.push_back(outcome.arm.problem);
  }
  return problems;
}

report::Figure DrawRegrets(const repro::Results& results) {
  std::vector<repro::Curves> panels;
  for (const std::string& problem : ProblemsOf(results))
    panels.push_back({problem,
                      "regret",
                      TitleOf(problem),
                      {"evaluations after the first 2d"},
                      {"log₁₀ regret"},
                      LogRegret});
  return repro::CurveFigure(results, panels, panels.size() > 6 ? 4 : 3);
}

report::Table TabulateRegrets(const repro::Results& results) {
  report::Table table = {
      .columns = {{"problem"}, {"used for"}, {"method"}, {"log₁₀ regret", true}, {"ms a suggestion", true}},
      .note = "Final regrets, with one standard error. Time leaves out the fits."};
  for (const repro::Outcome& outcome : results.outcomes) {
    if (outcome.trials.empty()) continue;
    const std::vector<double> regrets = LogRegrets(outcome, LastStep(outcome)).values;
    table.rows.push_back(
        {{TitleOf(outcome.arm.problem)},
         {std::ranges::count(kFamiliar, outcome.arm.problem) > 0 ? "development" : "judging"},
         {outcome.arm.label},
         {fmt::format("{:.2f} ± {:.2f}", Mean(regrets), StandardError(regrets))},
         {fmt::format("{:.2g}", 1e3 * Mean(outcome.Final("seconds").values) /
                                    static_cast<double>(LastStep(outcome)))}});
  }
  return table;
}

}  // namespace

repro::Item Figure8(const repro::Request& request) {
  repro::Item item = {
      .id = "fig8",
      .title = "Figure 8: two-step look-ahead against myopic methods",
      .caption = "The paper quotes this figure from Wu and Frazier (2019), whose functions these are.",
      .metrics = {"regret"},
      .paper_trials = 100,
      .figure = DrawQuantiles};
  const Protocol protocol = {"scaled", 3, request.Pick(2, 30, 100), request.Pick(1, 5, 100)};
  for (const std::string& problem : kWuFrazier) {
    for (const char* method : {"2-opt", "ei", "kg", "ucb", "pi"}) {
      repro::Arm& arm = item.arms.emplace_back(SearchArm(problem, method, protocol));
      arm.settings["latin"] = true;
      if (arm.method == "ucb") arm.label = "LCB";
      arm.AddCaveat("An analogue: we fit the hyperparameters, which Wu and Frazier sample.");
    }
    item.claims.push_back(
        {fmt::format("On {}, 2-OPT ends with the lowest 90% quantile of log regret", TitleOf(problem)),
         "Substantially more robust",
         [=](const repro::Results& results) { return HasLowestQuantile(results, problem); }});
  }
  return item;
}

repro::Item AgainstGreed(const repro::Request& request) {
  repro::Item item = {.id = "beyond-greed",
                      .title = "Beyond the paper: is looking ahead worth it?",
                      .caption = "Look-ahead and LogEI as the sonde program runs them, on its own model.",
                      .metrics = {"regret"},
                      .figure = DrawRegrets};
  const Protocol protocol = {
      .model = "sonde", .iterations = request.Pick(2, 30, 30), .trials = request.Pick(1, 4, 20)};
  for (const std::string& problem : kFamiliar) {
    for (const char* method : {"mlmc", "mc-exact", "logei"})
      item.arms.push_back(SearchArm(problem, method, protocol));
  }
  for (const std::string method : {"mlmc", "mc-exact"}) {
    for (const std::string& problem : kFamiliar) {
      item.claims.push_back(EndsLower(TitleOf(problem), {problem}, method, "logei"));
    }
  }
  return item;
}

repro::Item TwoStepLoops(const repro::Request& request) {
  const auto draw = [](const repro::Results& results) {
    report::Figure figure = DrawRegrets(results);
    figure.note += " Two-step was developed on Branin, the camel, Ackley-2, DropWave, Shekel and Hartmann-6.";
    return figure;
  };
  repro::Item item = {.id = "beyond-two-step-loop",
                      .title = "Beyond the paper: optimising with two-step",
                      .caption =
                          "Each method at its defaults, on the sonde program's model. A regret is that of "
                          "the best point evaluated, without its noise.",
                      .metrics = {"regret", "seconds"},
                      .figure = draw,
                      .table = TabulateRegrets};
  const Protocol protocol = {
      .model = "sonde", .iterations = request.Pick(2, 30, 30), .trials = request.Pick(1, 3, 20)};
  for (const std::string& problem : UnseenProblems()) {
    for (const char* method : {"two-step", "logei", "mlmc"})
      item.arms.push_back(SearchArm(problem, method, protocol));
    item.claims.push_back(EndsLower(TitleOf(problem), {problem}, "two-step", "logei"));
  }
  for (const std::string& problem : kFamiliar) {
    for (const char* method : {"two-step", "logei"})
      item.arms.push_back(SearchArm(problem, method, protocol));
  }
  for (const char* rival : {"logei", "mlmc"})
    item.claims.push_back(EndsLower("average over the unseen problems", UnseenProblems(), "two-step", rival));
  return item;
}

}  // namespace sonde::mlmc_paper
