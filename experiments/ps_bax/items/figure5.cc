#include <fmt/format.h>

#include "items/items.h"
#include "sonde/repro/internal/plots.h"

namespace sonde::ps_bax {
namespace {

report::Figure DrawDistances(const repro::Results& results) {
  const report::Axis distance = {.label = "Jaccard distance", .lower = 0, .upper = 1};
  return repro::CurveFigure(results,
                            {{"rosenbrock", "jaccard", "Rosenbrock (top 4)", {"iteration"}, distance},
                             {"gb1", "jaccard", "GB1 (top 10, batches of 4)", {"iteration"}, distance}},
                            2);
}

}  // namespace

repro::Item Figure5(const repro::Request& request) {
  repro::Item item = {.id = "fig5",
                      .title = "Figure 5: Jaccard distance of top-k estimation",
                      .caption =
                          "How much the k best candidates of the posterior mean differ from the true ones. "
                          "GB1 is modelled with a deep kernel.",
                      .arms = Compare({"rosenbrock", "gb1"}, {"ps-bax", "info-bax", "random"}, request),
                      .metrics = {"jaccard"},
                      .paper_trials = kPaperTrials,
                      .figure = DrawDistances};
  for (const auto& [problem, title] : {std::pair{"rosenbrock", "Rosenbrock"}, {"gb1", "GB1"}}) {
    const FinalLoss distance = {problem, "jaccard"};
    item.claims.push_back(
        {fmt::format("On {}, PS-BAX and INFO-BAX end within {} of each other", title, kAlikeJaccard),
         "They perform comparably", distance.Alike("ps-bax", "info-bax", kAlikeJaccard)});
    for (const auto& [method, label] : {std::pair{"ps-bax", "PS-BAX"}, {"info-bax", "INFO-BAX"}}) {
      item.claims.push_back({fmt::format("On {}, {} ends nearer the true set than Random", title, label),
                             "It significantly outperforms Random", distance.Below({method}, {"random"})});
    }
  }
  return item;
}

}  // namespace sonde::ps_bax
