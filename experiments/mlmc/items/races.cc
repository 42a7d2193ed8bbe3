// Figures 3, 7 and 9: whole optimisations against the clock.

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "items/items.h"
#include "sonde/core/internal/statistics.h"
#include "sonde/lookahead/internal/levels.h"
#include "sonde/repro/internal/plots.h"
#include "trials.h"

namespace sonde::mlmc_paper {
namespace {

constexpr double kLeastNmse = 1e-10;

std::vector<double> AtStep(const repro::Outcome& outcome, const char* metric, std::size_t step) {
  return outcome.Map([&](const repro::TrialResult& trial) { return trial.metrics.at(metric).values[step]; })
      .values;
}

report::Panel DrawRace(const repro::Results& results, const std::string& problem,
                       const repro::Settings& settings = {}) {
  report::Panel panel = {
      .title = TitleOf(problem), .x = {"mean CPU time (s)"}, .y = {.label = "NMSE", .log = true}};
  for (const repro::Outcome& outcome : results.outcomes) {
    if (outcome.arm.problem != problem || outcome.trials.empty() ||
        !std::ranges::includes(outcome.arm.settings, settings))
      continue;
    report::Line line = {.stroke = outcome.arm.stroke, .label = outcome.arm.label};
    report::Band band = {.color = line.stroke.color};
    for (std::size_t step = 0; step < outcome.trials[0].metrics.at("nmse").values.size(); ++step) {
      const auto [mean, lower, upper] = repro::MeanWithBand(AtStep(outcome, "nmse", step), /*is_log=*/true);
      line.x.push_back(Mean(AtStep(outcome, "seconds", step)));
      line.y.push_back(std::max(mean, kLeastNmse));
      band.lower.push_back(std::max(lower, kLeastNmse));
      band.upper.push_back(std::clamp(upper, kLeastNmse, 1.0));
    }
    band.x = line.x;
    panel.layers.emplace(panel.layers.begin(), std::move(band));
    panel.layers.emplace_back(std::move(line));
  }
  if (panel.layers.empty()) panel.message = "This run has no trials for it.";
  return panel;
}

std::string RaceNote(const repro::Results& results) {
  return fmt::format(
      "Means ± 2 standard errors over {} runs, on the authors' unscaled model. Time leaves out the fits. "
      "An NMSE below {} counts as that.",
      results.outcomes.front().trials.size(), kLeastNmse);
}

// log₁₀ NMSE of both methods when the first of the two runs ends, averaged over the problems.
repro::Finding IsAheadInTime(const repro::Results& results, const Names& problems, const std::string& leader,
                             const std::string& rival) {
  const auto sample = [&](const std::string& method, const std::string& other) {
    std::vector<repro::Sample> samples;
    for (const std::string& problem : problems) {
      const repro::Outcome& own = results.Of(problem, method);
      const std::vector<double> ends = results.Of(problem, other).Final("seconds").values;
      repro::Sample& errors = samples.emplace_back(repro::Sample{.label = own.arm.label});
      for (std::size_t i = 0; i < std::min(own.trials.size(), ends.size()); ++i) {
        const std::vector<double>& seconds = own.trials[i].metrics.at("seconds").values;
        const auto step = std::ranges::upper_bound(seconds, ends[i]) - seconds.begin() - 1;
        errors.values.push_back(std::log10(own.trials[i].metrics.at("nmse").values[step] + kLeastNmse));
      }
    }
    return repro::MeanOf(samples);
  };
  return repro::Exceeds(sample(rival, leader), sample(leader, rival));
}

repro::Claim IsAheadOnEach(const std::string& place, const Names& problems) {
  const auto assess = [=](const repro::Results& results) {
    std::vector<repro::Finding> parts;
    for (const std::string& problem : problems)
      parts.push_back(repro::On(TitleOf(problem), IsAheadInTime(results, {problem}, "mlmc", "mc")));
    return repro::AllOf(parts);
  };
  return {fmt::format("On {}, MLMC has a lower log NMSE than nested MC after the same CPU time", place),
          "The same NMSE at less cost", assess};
}

// With our control as its only claim.
repro::Item Race(const Names& problems, const std::string& variant, int record_trials,
                 const repro::Request& request) {
  repro::Item item = {.metrics = {"nmse", "seconds"}, .paper_trials = 20};
  const Protocol protocol = {
      .model = "raw", .iterations = request.Pick(2, 20, 30), .trials = request.Pick(1, 3, record_trials)};
  for (const std::string& problem : problems) {
    const double accuracy = problem == "hartmann6" ? 0.15 : 0.2;
    for (const char* method : {"mlmc", "mc", "mc-small"})
      item.arms.push_back(
          SearchArm(problem, method, protocol, {{"variant", variant}, {"accuracy", accuracy}}));
    const lookahead::Sizes coarsest = lookahead::Allocate({.accuracy = accuracy}).front();
    item.arms.back().method_options.insert({{"fantasies", static_cast<double>(coarsest.fantasies)},
                                            {"samples", static_cast<double>(coarsest.samples)}});
  }
  item.claims.push_back(
      {"Over all the problems, MLMC is also ahead of nested MC at the sizes of its level 0", "Not tested",
       [=](const repro::Results& results) { return IsAheadInTime(results, problems, "mlmc", "mc-small"); },
       "Our control: N = 5 and M = 8 at an accuracy of 0.2."});
  item.figure = [=](const repro::Results& results) {
    report::Figure figure = {.note = RaceNote(results)};
    for (const std::string& problem : problems) {
      if (results.Covers(problem)) figure.panels.push_back(DrawRace(results, problem));
    }
    return figure;
  };
  return item;
}

const repro::Settings kTimed = {{"model", "raw"}, {"timed", true}};

report::Panel DrawTimes(repro::Results results, const repro::Curves& curves) {
  std::erase_if(results.outcomes,
                [](const repro::Outcome& outcome) { return outcome.arm.settings != kTimed; });
  return repro::CurveFigure(results, {curves}, 1).panels.at(0);
}

}  // namespace

repro::Item Figure3(const repro::Request& request) {
  const Names problems = {"toy1d", "ackley2", "dropwave", "shekel10", "hartmann6", "cosine8"};
  repro::Item item = Race(problems, "1ei+2ei", /*record_trials=*/50, request);
  item.id = "fig3";
  item.title = "Figure 3: optimisation with 1EI+2EI";
  item.caption =
      "The accuracy is 0.2, and 0.15 on Hartmann-6. At equal accuracy the two methods do not have equal "
      "errors.";
  const std::string guess = "The paper does not name its six functions; these are our guess.";
  for (repro::Arm& arm : item.arms) arm.AddCaveat(guess);
  item.claims.insert(item.claims.begin(),
                     repro::Headline("faster-search", IsAheadOnEach("each of six functions", problems)));
  for (repro::Claim& claim : item.claims) claim = repro::StandIn(guess, claim);
  return item;
}

repro::Item Figure9(const repro::Request& request) {
  repro::Item item = Race({"ackley2", "dropwave", "shekel10"}, "2ei+2ei", /*record_trials=*/200, request);
  item.id = "fig9";
  item.title = "Figure 9: optimisation with 2EI+2EI";
  item.caption = "Each iteration evaluates a pair of points. The accuracy is 0.2.";
  item.claims.insert(
      item.claims.begin(),
      {repro::Headline(
           "faster-pairs",
           repro::WithHindsight("We raised the runs from 50 to 200, because 50 left DropWave open.",
                                IsAheadOnEach("both Ackley-2 and DropWave", {"ackley2", "dropwave"}))),
       repro::Variant("faster-pairs",
                      repro::StandIn("Our Shekel has the usual four variables, where the paper says two.",
                                     IsAheadOnEach("Shekel", {"shekel10"})))});
  return item;
}

repro::Item Figure7(const repro::Request& request) {
  const auto draw = [](const repro::Results& results) {
    report::Panel race = DrawRace(results, "toy1d", {{"initial", 2.0}});
    race.title = "(a) Optimising the toy";
    const report::Axis seconds = {.label = "CPU time of a suggestion (s)", .log = true};
    return report::Figure{
        .panels = {race,
                   DrawTimes(results,
                             {"toy1d", "by_accuracy", "(b) With six observations", {"accuracy ε"}, seconds}),
                   DrawTimes(results,
                             {"toy1d", "by_observations", "(c) With ε = 0.2", {"observations"}, seconds})},
        .note = RaceNote(results) +
                fmt::format(" The timings have {} runs.", results.outcomes.back().trials.size())};
  };
  const auto is_slower = [](const char* metric) {
    return [=](const repro::Results& results) {
      return repro::Exceeds(results.Of("toy1d", "mlmc-value", kTimed).MeanOverSteps(metric),
                            results.Of("toy1d", "mlmc", kTimed).MeanOverSteps(metric));
    };
  };
  const auto by_our_solver = [](const std::string& statement, repro::Claim claim) {
    return repro::Headline(
        statement,
        repro::StandIn(
            "The authors' code lacks the value function, so its solver and sample sizes are ours, and "
            "they set the times.",
            std::move(claim)));
  };
  repro::Item item = {
      .id = "fig7",
      .title = "Figure 7: adding up maximisers, or values",
      .caption = "1EI+1EI on the toy.",
      .metrics = {"nmse", "seconds", "by_accuracy", "by_observations"},
      .paper_trials = 20,
      .figure = draw,
      .claims = {
          by_our_solver("maximiser-form-wins", {"The multilevel maximiser has a lower log NMSE than the "
                                                "value function after the same CPU time",
                                                "It does better",
                                                [](const repro::Results& results) {
                                                  return IsAheadInTime(results, {"toy1d"}, "mlmc",
                                                                       "mlmc-value");
                                                }}),
          by_our_solver("value-form-slower", {"The value function takes longer, averaged over the accuracies",
                                              "Slower on average", is_slower("by_accuracy")}),
          by_our_solver("value-form-slower-in-runs",
                        {"The value function takes longer, averaged over the numbers of observations",
                         "Slower on average", is_slower("by_observations")})}};
  const Protocol protocol = {
      .model = "raw", .iterations = request.Pick(2, 30, 30), .trials = request.Pick(1, 10, 50)};
  for (const char* method : {"mlmc", "mlmc-value"}) {
    item.arms.push_back(SearchArm("toy1d", method, protocol, {{"variant", "1ei+1ei"}}));
    item.arms.back().expected_seconds = 0.004 * protocol.iterations;
  }
  for (repro::Arm arm : std::vector(item.arms)) {
    arm.settings = kTimed;
    arm.run = TimeSuggestions;
    arm.trials = request.Pick(1, 5, 50);
    arm.expected_seconds = arm.method == "mlmc" ? 0.09 : 0.16;
    item.arms.push_back(arm);
  }
  return item;
}

}  // namespace sonde::mlmc_paper
