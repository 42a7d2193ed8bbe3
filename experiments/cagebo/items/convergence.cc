// Figures 4, 5 and 7: the best value so far.

#include <algorithm>

#include "items/items.h"
#include "sonde/repro/internal/plots.h"

namespace sonde::cagebo_paper {
namespace {

constexpr const char* kOurControl = "Not in the paper, which has no such control";
constexpr const char* kFormsExplained =
    " CageBO-paper is Algorithm 1 as printed, and CageBO is our form of it. Pool-LCB and Random are our "
    "controls, which "
    "only choose among the labelled points.";

// Draws a line across each panel at the value that its trials give under `level`.
auto DrawConvergence(const Names& problems, const report::Axis& y, const std::string& level = "",
                     const std::string& level_label = "") {
  return [=](const repro::Results& results) {
    std::vector<repro::Curves> curves;
    for (const std::string& problem : problems) {
      if (results.Covers(problem)) curves.push_back({problem, "best", TitleOf(problem), {"iteration"}, y});
    }
    report::Figure figure = repro::CurveFigure(results, curves, static_cast<int>(curves.size()));
    figure.panel_width = curves.size() == 1 ? 330 : 220;
    figure.panel_height = 190;
    for (std::size_t i = 0; i < curves.size() && !level.empty(); ++i) {
      const auto has_trials = [&](const repro::Outcome& outcome) {
        return outcome.arm.problem == curves[i].problem && !outcome.trials.empty();
      };
      const auto found = std::ranges::find_if(results.outcomes, has_trials);
      if (found == results.outcomes.end()) continue;
      figure.panels[i].layers.emplace_back(
          report::Rule{.position = found->trials[0].arrays.at(level)[0],
                       .stroke = {report::kSkyBlue, report::Dash::kSolid, 0.8},
                       .label = level_label});
    }
    return figure;
  };
}

using Score = repro::Sample (repro::Outcome::*)(const std::string&) const;

// By a share `margin` of each rival's score, which must then be positive.
Test Beats(const std::string& problem, const Names& rivals, Score score = &repro::Outcome::Final,
           double margin = 0) {
  return [=](const repro::Results& results, const std::string& method) {
    std::vector<repro::Finding> parts;
    for (const std::string& rival : rivals) {
      repro::Sample bar = (results.Of(problem, rival).*score)("best");
      for (double& value : bar.values) value *= 1 - margin;
      if (margin > 0) bar.label += " less the margin";
      parts.push_back(repro::Exceeds(bar, (results.Of(problem, method).*score)("best")));
    }
    return repro::AllOf(parts);
  };
}

Test BeatsMilp(const std::string& problem) {
  return [=](const repro::Results& results, const std::string& method) {
    const repro::Sample ours = results.Of(problem, method).Final("best");
    repro::Sample milp = results.Of(problem, "milp").Final("best");
    milp.values.resize(ours.values.size(), milp.values[0]);
    return repro::Exceeds(milp, ours);
  };
}

repro::Finding FallsInBothHalves(const repro::Results& results, const std::string& method) {
  const auto after = [&](std::size_t halves, const char* label) {
    repro::Sample sample = results.Of("atlanta", method).Map([&](const repro::TrialResult& trial) {
      const std::vector<double>& best = trial.metrics.at("best").values;
      return best[halves * (best.size() - 1) / 2];
    });
    sample.label = label;
    return sample;
  };
  return repro::AllOf({repro::Exceeds(after(0, "start"), after(1, "half-way")),
                       repro::Exceeds(after(1, "half-way"), after(2, "end"))});
}

repro::Finding BeatsTheRealPlan(const repro::Results& results, const std::string& method) {
  const repro::Outcome& outcome = results.Of("atlanta", method);
  repro::Sample real =
      outcome.Map([](const repro::TrialResult& trial) { return trial.arrays.at("variance_of_2019")[0]; });
  real.label = LabelOf("plan-of-2019");
  return repro::Exceeds(real, outcome.Final("best"));
}

const report::Axis kVarianceAxis = {.label = "least variance of the workloads", .log = true};

}  // namespace

repro::Item Figure4(const repro::Request& request) {
  repro::Item item = {
      .id = "fig4",
      .title = "Figure 4: synthetic problems",
      .caption =
          std::string("Only the labelled feasible points are feasible, so the best of them is the optimum.") +
          kFormsExplained,
      .metrics = {"best"},
      .paper_trials = 10,
      .figure = DrawConvergence({"keane", "levy"}, {"best value so far"}, "optimum", "the optimum")};
  for (const auto& [problem, name] :
       {std::pair<std::string, std::string>("keane", "Keane"), {"levy", "Levy"}}) {
    std::ranges::move(CompareAll(problem, request), std::back_inserter(item.arms));
    ClaimForBoth("On " + name + ", {} ends below VAE-BO and SA", "CageBO attains the lowest values",
                 Beats(problem, kPapersBaselines), item.claims);
    ClaimForBoth("On " + name + ", {} ends below Random", kOurControl, Beats(problem, {"random"}),
                 item.claims);
  }
  ClaimForBoth("On Levy, {} ends at least 10% below VAE-BO and SA", "A stark contrast to VAE-BO and SA",
               Beats("levy", kPapersBaselines, &repro::Outcome::Final, 0.1), item.claims);
  return item;
}

repro::Item Figure5(const repro::Request& request) {
  repro::Item item = {.id = "fig5",
                      .title = "Figure 5: districting on a grid",
                      .caption = std::string("36 regions in 4 contiguous zones.") + kFormsExplained,
                      .arms = CompareAll("grid", request),
                      .metrics = {"best"},
                      .paper_trials = 10,
                      .figure = DrawConvergence({"grid"}, kVarianceAxis)};
  const std::string paper = "CageBO surpasses the baselines in value and in speed";
  ClaimForBoth("On the grid, {} ends below VAE-BO and SA", paper, Beats("grid", kPapersBaselines),
               item.claims);
  ClaimForBoth("On the grid, {} is below VAE-BO and SA on average over the iterations", paper,
               Beats("grid", kPapersBaselines, &repro::Outcome::MeanOverSteps), item.claims);
  ClaimForBoth("On the grid, {} ends below the MILP", paper, BeatsMilp("grid"), item.claims);
  ClaimForBoth("On the grid, {} ends below Random", kOurControl, Beats("grid", {"random"}), item.claims);
  return item;
}

repro::Item Figure7(const repro::Request& request) {
  repro::Item item = {
      .id = "fig7",
      .title = "Figure 7: districting in Atlanta",
      .caption = std::string("78 beats in 6 zones, which stay close to those before 2019.") + kFormsExplained,
      .arms = CompareAll("atlanta", request),
      .metrics = {"best"},
      .paper_trials = 10,
      .figure = DrawConvergence({"atlanta"}, kVarianceAxis, "variance_of_2019", "the real plan of 2019")};
  ClaimForBoth("In Atlanta, {} lowers the variance in each half of the run", "A consistent reduction",
               FallsInBothHalves, item.claims);
  ClaimForBoth("In Atlanta, {} ends below VAE-BO and SA", "CageBO surpasses VAE-BO and SA",
               Beats("atlanta", kPapersBaselines), item.claims);
  ClaimForBoth("In Atlanta, {} ends below Random", kOurControl, Beats("atlanta", {"random"}), item.claims);
  ClaimForBoth("In Atlanta, {} ends below the real plan of 2019", kOurControl, BeatsTheRealPlan, item.claims);
  return item;
}

}  // namespace sonde::cagebo_paper
