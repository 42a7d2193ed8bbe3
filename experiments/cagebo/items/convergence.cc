// Figures 4, 5 and 7, and the same with the authors' candidates: the best value so far.

#include <algorithm>
#include <cmath>

#include "items/items.h"
#include "sonde/repro/internal/plots.h"

namespace sonde::cagebo_paper {
namespace {

constexpr const char* kOurControl = "Not in the paper, which has no such control";
constexpr const char* kFormsExplained =
    " CageBO-paper is Algorithm 1 as printed, and like the paper's baselines may evaluate a point again. "
    "CageBO, "
    "our form of it, never does, and is compared with baselines that never do. Pool-LCB and Random are our "
    "controls, which only choose among the labelled points.";

// A line at the value that the problem's trials give under `level`.
void AddLevel(const repro::Results& results, const std::string& problem, const std::string& level,
              const std::string& label, report::Panel& panel) {
  const auto found = std::ranges::find_if(results.outcomes, [&](const repro::Outcome& outcome) {
    return outcome.arm.problem == problem && !outcome.trials.empty();
  });
  if (found == results.outcomes.end()) return;
  panel.layers.emplace_back(report::Rule{.position = found->trials[0].arrays.at(level)[0],
                                         .stroke = {report::kSkyBlue, report::Dash::kSolid, 0.8},
                                         .label = label});
}

// For each problem, a panel of the methods that may repeat points and one of the others. Random and the MILP
// are in both.
auto DrawConvergence(const Names& problems, const report::Axis& y, const std::string& level = "",
                     const std::string& level_label = "") {
  return [=](const repro::Results& results) {
    std::vector<repro::Curves> curves;
    for (const std::string& problem : problems) {
      if (results.Covers(problem)) curves.push_back({problem, "best", TitleOf(problem), {"iteration"}, y});
    }
    report::Figure figure = repro::CurveFigure(results, curves, 2);
    figure.panels.clear();
    figure.panel_width = 240;
    figure.panel_height = 190;
    for (const repro::Curves& curve : curves) {
      for (const bool repeats : {true, false}) {
        repro::Results part = results;
        std::erase_if(part.outcomes, [&](const repro::Outcome& outcome) {
          const std::string& method = outcome.arm.method;
          return method != "random" && std::ranges::count(repeats ? kNotRepeating : kRepeating, method) > 0;
        });
        if (!part.Covers(curve.problem)) continue;
        report::Panel& panel = figure.panels.emplace_back(repro::CurveFigure(part, {curve}, 1).panels.at(0));
        panel.title += repeats ? ": as in the paper" : ": no repeats";
        if (!level.empty()) AddLevel(part, curve.problem, level, level_label, panel);
      }
    }
    return figure;
  };
}

repro::Sample MeanBest(const repro::Outcome& outcome) { return outcome.MeanOverSteps("best"); }

// A best value so far falls under any method, so the test is whether it falls by a greater factor.
repro::Finding OutpacesRandomInBothHalves(const repro::Results& results, const std::string& method) {
  std::vector<repro::Finding> parts;
  for (const std::size_t half : {0U, 1U}) {
    const auto change = [=](const repro::Outcome& outcome) {
      return outcome.Map([=](const repro::TrialResult& trial) {
        const std::vector<double>& best = trial.metrics.at("best").values;
        return std::log(best[(half + 1) * (best.size() - 1) / 2] / best[half * (best.size() - 1) / 2]);
      });
    };
    repro::Finding& part = parts.emplace_back(Beats("atlanta", {"random"}, change)(results, method));
    part.ours.insert(0, half == 0 ? "change of the logarithm, first half: " : "second half: ");
  }
  return repro::AllOf(parts);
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
  const auto compare = [&](const std::string& problem, const std::string& name) {
    std::ranges::move(CompareAll(problem, request), std::back_inserter(item.arms));
    ClaimForBoth("On " + name + ", {} ends below {}", "CageBO attains the lowest values",
                 Beats(problem, {"baselines"}), item.claims);
    ClaimForBoth("On " + name + ", {} ends below Random", kOurControl, Beats(problem, {"random"}),
                 item.claims);
  };
  compare("keane", "Keane");
  compare("levy", "Levy");
  ClaimForBoth("On Levy, {} ends at least 10% below {}", "A stark contrast to VAE-BO and SA",
               Beats("levy", {"baselines"}, FinalBest, 0.1), item.claims);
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
  ClaimForBoth("On the grid, {} ends below {}", paper, Beats("grid", {"baselines"}), item.claims);
  ClaimForBoth("On the grid, {} is below {} on average over the iterations", paper,
               Beats("grid", {"baselines"}, MeanBest), item.claims);
  ClaimForBoth("On the grid, {} ends below the MILP", paper, Beats("grid", {"milp"}), item.claims);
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
  ClaimForBoth("In Atlanta, {} lowers the variance by a greater factor than Random in each half of the run",
               "A consistent reduction", OutpacesRandomInBothHalves, item.claims);
  ClaimForBoth("In Atlanta, {} ends below Random", kOurControl, Beats("atlanta", {"random"}), item.claims);
  ClaimForBoth("In Atlanta, {} ends below the real plan of 2019", kOurControl, BeatsTheRealPlan, item.claims);
  return item;
}

repro::Item Candidates(const repro::Request& request) {
  repro::Item item = {
      .id = "beyond-candidates",
      .title = "Beyond the paper: the candidates of the authors' code",
      .caption =
          "Algorithm 1 draws its candidates around the encodings of feasible points, and we take 1,000. The "
          "authors' code draws 10 from the prior instead. All but Random may repeat points.",
      .metrics = {"best", "distinct"}};
  const std::string method = "cagebo-paper+prior";
  std::vector<repro::Curves> curves;
  for (const std::string problem : {"keane", "levy", "grid", "atlanta"}) {
    for (const Names& names : {Names{"cagebo-paper"}, kFromPrior, Names{"annealing", "random"}}) {
      for (const std::string& name : names) item.arms.push_back(MakeArm(problem, name, request));
    }
    const bool is_synthetic = problem == "keane" || problem == "levy";
    curves.push_back({problem,
                      "best",
                      TitleOf(problem),
                      {"iteration"},
                      is_synthetic ? report::Axis{"best value so far"} : kVarianceAxis});
    const auto claim = [&](const std::string& rivals, const std::string& paper, const Test& test) {
      item.claims.push_back({TitleOf(problem) + ": with prior draws, CageBO-paper ends below " + rivals,
                             paper, [=](const repro::Results& results) { return test(results, method); }});
    };
    claim("SA, and VAE-BO with the same draws", "CageBO attains the lowest values",
          Beats(problem, {"baselines"}));
    claim("Random", kOurControl, Beats(problem, {"random"}));
  }
  item.figure = [=](const repro::Results& results) { return repro::CurveFigure(results, curves, 2); };
  return item;
}

}  // namespace sonde::cagebo_paper
