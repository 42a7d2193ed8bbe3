#include <fmt/format.h>

#include "items/items.h"
#include "sonde/repro/internal/plots.h"

namespace sonde::ps_bax {
namespace {

// Below Random, and yet nearer to it than to PS-BAX.
repro::Finding InfoBaxIsBarelyBetter(const repro::Results& results, const std::string& problem) {
  const auto regrets = [&](const char* method) { return results.Of(problem, method).Final("regret"); };
  const repro::Sample ps_bax = regrets("ps-bax");
  repro::Sample halfway = regrets("random");
  halfway.label = "halfway from Random to PS-BAX";
  for (std::size_t i = 0; i < halfway.values.size(); ++i)
    halfway.values[i] = (halfway.values[i] + ps_bax.values.at(i)) / 2;
  return repro::AllOf(
      {repro::Exceeds(regrets("random"), regrets("info-bax")), repro::Exceeds(regrets("info-bax"), halfway)});
}

report::Figure DrawScreens(const repro::Results& results) {
  return repro::CurveFigure(results,
                            {{"tau", "regret", "Tau protein assay", {"iteration"}, {"regret"}},
                             {"ifng", "regret", "Interferon-γ assay", {"iteration"}, {"regret"}}},
                            2);
}

}  // namespace

repro::Item Figure6(const repro::Request& request) {
  repro::Item item = {.id = "fig6",
                      .title = "Figure 6: regret of DiscoBAX on two gene screens",
                      .caption =
                          "The expected best outcome of the ten genes chosen from the true effects, less "
                          "that of the ten chosen from the posterior mean.",
                      .arms = Compare({"tau", "ifng"}, {"ps-bax", "info-bax", "random"}, request),
                      .metrics = {"regret"},
                      .paper_trials = kPaperTrials,
                      .figure = DrawScreens};
  for (const auto& screen : {std::pair{"tau", "Tau"}, {"ifng", "IFN-γ"}}) {
    item.claims.push_back({fmt::format("On {}, PS-BAX ends below INFO-BAX", screen.second),
                           "It significantly outperforms INFO-BAX",
                           FinalLoss{screen.first, "regret"}.Below({"ps-bax"}, {"info-bax"})});
    item.claims.push_back(
        {fmt::format("On {}, INFO-BAX ends below Random, but nearer to it than to PS-BAX", screen.second),
         "Only marginally better than Random",
         [=](const repro::Results& results) { return InfoBaxIsBarelyBetter(results, screen.first); }});
  }
  return item;
}

}  // namespace sonde::ps_bax
