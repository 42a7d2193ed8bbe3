// Figures 2, 4, 5 and 6: rates of convergence, each under three settings.

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "items/items.h"
#include "items/slopes.h"
#include "rates.h"
#include "sonde/repro/internal/plots.h"

namespace sonde::mlmc_paper {
namespace {

const Names kSettings = {"toy-whole", "toy-first-peak", "toy-both-peaks"};

// A row of a figure: a panel for each setting.
struct Row {
  std::vector<Decay> decays;
  std::string x_label;
  std::string y_label;
};

// `seconds` is for a trial of the paper profile with both peaks held.
std::vector<repro::Arm> Sweeps(const std::string& method, repro::TrialFunction run,
                               const repro::Settings& settings, double seconds,
                               const repro::Request& request) {
  std::vector<repro::Arm> arms;
  for (const std::string& problem : kSettings) {
    repro::Arm& arm = arms.emplace_back(MakeArm(problem, method));
    const bool is_cheap = problem == "toy-both-peaks";
    arm.method_options.clear();
    arm.settings = settings;
    arm.run = run;
    arm.trials = request.Pick(2, is_cheap ? 100 : 20, 400);
    arm.expected_seconds = seconds *
                           (is_cheap                 ? 1
                            : problem == "toy-whole" ? 6
                                                     : 1.6) *
                           request.Pick(0.1, 0.4, 1.0);
  }
  return arms;
}

std::vector<repro::Arm> AccuracySweeps(const std::string& method, const repro::Request& request) {
  const double finest = method == "mc"             ? request.Pick(0.2, 0.0884, 0.0625)
                        : method == "mlmc-theorem" ? request.Pick(0.35, 0.2, 0.1)
                                                   : request.Pick(0.15, 0.03, 0.02);
  const double seconds = method == "mc" ? 0.033 : method == "mlmc-value" ? 0.19 : 0.075;
  return Sweeps(method, SweepAccuracies, {{"finest", finest}}, seconds, request);
}

std::vector<repro::Arm> SampleSweeps(const repro::Request& request) {
  return Sweeps("mlmc", SweepSamples, {{"largest", request.Pick(16.0, 256.0, 512.0)}}, 0.05, request);
}

void Append(std::vector<repro::Arm>& arms, const std::vector<repro::Arm>& more) {
  arms.insert(arms.end(), more.begin(), more.end());
}

report::Figure DrawRows(const repro::Results& results, const std::vector<Row>& rows) {
  report::Figure figure = {.columns = 0};
  std::vector<std::string> counts;
  for (const std::string& problem : kSettings) {
    const auto is_sweep = [&](const repro::Outcome& outcome) {
      return outcome.arm.problem == problem && outcome.arm.method != "ei";
    };
    const auto sweep = std::ranges::find_if(results.outcomes, is_sweep);
    if (sweep != results.outcomes.end()) counts.push_back(std::to_string(sweep->trials.size()));
    figure.columns += results.Covers(problem) ? 1 : 0;
  }
  for (const Row& row : rows) {
    for (const std::string& problem : kSettings) {
      if (results.Covers(problem))
        figure.panels.push_back(DrawDecays(results, problem, row.decays, row.x_label, row.y_label));
    }
  }
  const bool are_unequal = std::ranges::adjacent_find(counts, std::not_equal_to()) != counts.end();
  if (!are_unequal) counts.resize(1);
  figure.note = fmt::format(
      "Means ± 2 standard errors over {} runs{}. Dashed lines are least-squares fits, and "
      "each title gives the slope for {}.",
      fmt::join(counts, ", "), are_unequal ? ", from left to right" : "",
      rows.front().decays.size() > 1 ? "MLMC" : "its panel");
  return figure;
}

void AddSlopeClaims(const std::string& subject, const Decay& decay, double quoted, repro::Item& item) {
  for (const std::string& problem : kSettings)
    item.claims.push_back(SlopeClaim(subject, problem, decay, quoted));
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
    errors.label += fmt::format(" at a cost of {}:", outcome.trials[0].metrics.at("error").steps.back());
    return errors;
  };
  return repro::Exceeds(last("mc"), last("mlmc"));
}

repro::Finding PlainStartsLower(const repro::Results& results) {
  const auto first = [&](const char* metric) {
    repro::Sample sample = results.Of("toy-both-peaks", "mlmc").Map([=](const repro::TrialResult& trial) {
      return trial.metrics.at(metric).values.front();
    });
    sample.label = metric;
    return sample;
  };
  return repro::Exceeds(first("antithetic"), first("plain"));
}

}  // namespace

repro::Item Figure2(const repro::Request& request) {
  static const Decay multilevel = {"mlmc", "error"};
  static const Decay nested = {"mc", "error"};
  static const Decay theorem = {"mlmc-theorem", "error"};
  static const Decay level0 = {"mlmc", "level0_error", 0, {{"MLMC's level 0 alone", report::kSkyBlue}}};
  const auto draw = [](const repro::Results& results) {
    report::Figure figure =
        DrawRows(results, {{{multilevel, nested, level0, theorem}, "cost Σ N M", "MSE of the maximiser"}});
    figure.panels.push_back(
        repro::PanelOrReason("The toy after six observations", [&] { return DrawToy(results); }));
    figure.panels.push_back(repro::PanelOrReason("EI and its estimates, with their peaks",
                                                 [&] { return DrawImprovement(results); }));
    return figure;
  };
  repro::Item item = {
      .id = "fig2",
      .title = "Figure 2: the cost of an accurate maximiser",
      .caption =
          "Above, the paper's panel (b): 1EI+1EI on the toy, against the maximiser found by quadrature. "
          "On the whole domain, rare jumps between peaks set the slopes. Below, its panel (a).",
      .arms = {ImprovementArm(request)},
      .metrics = {"error", "level0_error", "wrong_mode"},
      .paper_trials = 200,
      .figure = draw,
      .claims = {FewSamplesMislead()}};
  for (const char* method : {"mlmc", "mc", "mlmc-theorem"})
    Append(item.arms, AccuracySweeps(method, request));
  AddSlopeClaims("MLMC's error against its cost", multilevel, -1, item);
  AddSlopeClaims("With Theorem 1's sizes, it", theorem, -1, item);
  AddSlopeClaims("Nested MC's error against its cost", nested, -0.5, item);
  for (const std::string& problem : kSettings) {
    item.claims.push_back(
        {fmt::format("MLMC's error falls faster than nested MC's ({})", TitleOf(problem)), "-1 against -0.5",
         [=](const repro::Results& results) { return FallsFaster(results, problem, multilevel, nested); }});
    item.claims.push_back(
        {fmt::format("MLMC ends with a lower error than nested MC, for less cost ({})", TitleOf(problem)),
         "A lower error at equal cost",
         [=](const repro::Results& results) { return EndsLowerForLess(results, problem); }});
    item.claims.push_back(
        {fmt::format("At the finest accuracy, the corrections lower level 0's error ({})", TitleOf(problem)),
         "Not tested", [=](const repro::Results& results) { return CorrectionsHelp(results, problem); },
         "Our control."});
  }
  return item;
}

repro::Item Figure4(const repro::Request& request) {
  static const Decay outer = {"mc", "error", 16, {{"", report::kVermilion}}};
  static const Decay inner = {"mlmc", "error", 8, {{"", report::kVermilion}}};
  repro::Item item = {
      .id = "fig4",
      .title = "Figure 4: sample average approximation",
      .caption =
          "Above (a): N fantasies with exact inner values, against quadrature. Below (b): M inner "
          "samples for 32 fantasies, against exact inner values for the same fantasies.",
      .arms = Sweeps("mc", SweepFantasies, {{"largest", request.Pick(32.0, 256.0, 512.0)}}, 0.021, request),
      .metrics = {"error"},
      .paper_trials = 100,
      .figure = [](const repro::Results& results) {
        return DrawRows(results, {{{outer}, "fantasies N", "MSE of the maximiser"},
                                  {{inner}, "inner samples M", "MSE of the maximiser"}});
      }};
  Append(item.arms, SampleSweeps(request));
  AddSlopeClaims("The maximiser's error against N", outer, -0.92, item);
  AddSlopeClaims("The maximiser's error against M", inner, -1.05, item);
  return item;
}

repro::Item Figure5(const repro::Request& request) {
  static const Decay value = {"mlmc-value", "value_error"};
  static const Decay maximizer = {"mlmc-value", "error"};
  repro::Item item = {.id = "fig5",
                      .title = "Figure 5: the multilevel value function",
                      .caption =
                          "The levels are added up first and maximised once. Above (a), its maximum; below "
                          "(b), its maximiser.",
                      .arms = AccuracySweeps("mlmc-value", request),
                      .metrics = {"error", "value_error"},
                      .paper_trials = 200,
                      .figure = [](const repro::Results& results) {
                        return DrawRows(results, {{{value}, "cost Σ N M", "MSE of the maximum"},
                                                  {{maximizer}, "cost Σ N M", "MSE of the maximiser"}});
                      }};
  AddSlopeClaims("The maximum's error against the cost", value, -1.08, item);
  AddSlopeClaims("The maximiser's error against the cost", maximizer, -1.16, item);
  return item;
}

repro::Item Figure6(const repro::Request& request) {
  static const Decay plain = {"mlmc", "plain", 8, {{"plain", report::kOrange}}};
  static const Decay antithetic = {"mlmc", "antithetic", 8, {{"antithetic", report::kBlue}}};
  repro::Item item = {
      .id = "fig6",
      .title = "Figure 6: the variance of the increments",
      .caption = "The fine less the coarse maximiser for N = 32: plain above (a), antithetic below (b).",
      .arms = SampleSweeps(request),
      .metrics = {"plain", "antithetic"},
      .paper_trials = 50,
      .figure = [](const repro::Results& results) {
        return DrawRows(results, {{{plain}, "inner samples M", "N × mean squared increment"},
                                  {{antithetic}, "inner samples M", "N × mean squared increment"}});
      }};
  AddSlopeClaims("The plain increment", plain, -1.09, item);
  AddSlopeClaims("The antithetic increment", antithetic, -1.59, item);
  for (const std::string& problem : kSettings) {
    item.claims.push_back(
        {fmt::format("The antithetic increment falls faster than the plain one ({})", TitleOf(problem)),
         "-1.59 against -1.09",
         [=](const repro::Results& results) { return FallsFaster(results, problem, antithetic, plain); }});
  }
  item.claims.push_back(
      {"With two inner samples, the plain increment is the smaller (x and x₁ on one peak each)",
       "Its constant is smaller", PlainStartsLower});
  return item;
}

}  // namespace sonde::mlmc_paper
