#include <algorithm>

#include <fmt/format.h>

#include "items/items.h"
#include "problems.h"
#include "sonde/problems/internal/volcano.h"

namespace sonde::ps_bax {
namespace {

constexpr double kAccurateF1 = 0.95;
constexpr double kSignificantShare = 0.1;

// The file's rows run along x.
report::Grid ToGrid(const Matrix& cells) {
  report::Grid grid = {.values = {cells.data(), cells.data() + cells.size()}};
  for (int i = 0; i < cells.rows(); ++i) grid.x.push_back(i * problems::kVolcanoCellInMetres);
  for (int j = 0; j < cells.cols(); ++j) grid.y.push_back(j * problems::kVolcanoCellInMetres);
  return grid;
}

// Squares on the cells that are 1 in `chosen`.
report::Scatter MarkCells(const Matrix& chosen, report::Color color, const std::string& label) {
  const report::Grid grid = ToGrid(chosen);
  report::Scatter marks = {.color = color, .label = label, .marker = report::Marker::kSquare, .size = 2.6};
  for (std::size_t cell = 0; cell < grid.values.size(); ++cell) {
    if (grid.values[cell] != 1) continue;
    marks.x.push_back(grid.x[cell % grid.x.size()]);
    marks.y.push_back(grid.y[cell / grid.x.size()]);
  }
  return marks;
}

report::Panel DrawMap(const Matrix& heights, double threshold, const repro::Outcome& outcome) {
  const repro::TrialResult& run = outcome.trials.front();
  const Matrix truth = (heights.array() > threshold).cast<double>();
  Matrix estimate = Matrix::Zero(heights.rows(), heights.cols());
  for (const double row : run.arrays.at("estimate"))
    estimate.reshaped<Eigen::RowMajor>()[static_cast<Index>(row)] = 1;

  report::Scatter evaluated = {
      .color = outcome.arm.stroke.color, .label = "evaluated by " + outcome.arm.label, .size = 3.6};
  const std::vector<double>& points = run.arrays.at("points");
  for (std::size_t i = 0; i < points.size(); ++i)
    (i % 2 == 0 ? evaluated.x : evaluated.y).push_back(points[i]);

  return {
      .x = {"x (m)"},
      .y = {"y (m)"},
      .layers = {report::HeatMap{ToGrid(heights), "height (m)", report::HeatMap::Palette::kGrays},
                 MarkCells(truth - estimate, report::kVermilion, "missed"),
                 MarkCells(estimate - truth, report::kYellow, "wrongly included"),
                 report::Contour{
                     ToGrid(estimate), {0.5}, {.color = report::kVermilion, .width = 0.8}, "estimated set"},
                 report::Contour{ToGrid(truth), {0.5}, {.color = report::kBlack, .width = 0.8}, "true set"},
                 evaluated}};
}

report::Figure DrawMaps(const repro::Results& results) {
  report::Figure figure = {
      .note = "The first trial of each method.", .panel_width = 87 * 2.7, .panel_height = 61 * 2.7};
  for (const Volcano& volcano : kVolcanoes) {
    int columns = 0;
    for (const repro::Outcome& outcome : results.outcomes) {
      if (outcome.arm.problem != volcano.problem) continue;
      report::Panel& panel = figure.panels.emplace_back(report::Panel{.message = outcome.absence});
      if (!outcome.trials.empty()) {
        panel = DrawMap(problems::ReadVolcano(results.data.at(kVolcanoFile)), volcano.threshold_in_metres,
                        outcome);
      }
      panel.title = fmt::format("{}, above {} m", outcome.arm.label, volcano.threshold_in_metres);
      if (!outcome.trials.empty())
        panel.title += fmt::format(": F1 {:.3f}", outcome.Final("f1").values.front());
      figure.columns = ++columns;
    }
  }
  return figure;
}

repro::Claim PsBaxIsAccurate(const Volcano& volcano) {
  return {fmt::format("On Volcano above {} m, PS-BAX recovers the set: its final F1 is over {}",
                      volcano.threshold_in_metres, kAccurateF1),
          "An accurate estimate, in one run",
          [=](const repro::Results& results) {
            return repro::Above(results.Of(volcano.problem, "ps-bax").Final("f1"), kAccurateF1);
          },
          volcano.note};
}

repro::Claim InfoBaxMisses(const Volcano& volcano) {
  return {fmt::format("On Volcano above {} m, the share of the set that INFO-BAX misses is over {}",
                      volcano.threshold_in_metres, kSignificantShare),
          "A significant portion, in one run",
          [=](const repro::Results& results) {
            return repro::Above(results.Of(volcano.problem, "info-bax").Final("missed"), kSignificantShare);
          },
          volcano.note};
}

}  // namespace

repro::Item Figure4(const repro::Request& request) {
  repro::Item item = {
      .id = "fig4",
      .title = "Figure 4: the volcano as INFO-BAX and PS-BAX map it",
      .caption =
          "Maunga Whau at the end of a run: the true level set, the points evaluated, and the level set of "
          "the posterior mean. The claims rest on all trials, which are those of Figure 3.",
      .arms = Compare({"volcano", "volcano-129"}, {"info-bax", "ps-bax"}, request),
      .metrics = {"f1", "missed"},
      .paper_trials = 1,
      .figure = DrawMaps};
  for (const Volcano& volcano : kVolcanoes) {
    item.claims.push_back(PsBaxIsAccurate(volcano));
    item.claims.push_back(InfoBaxMisses(volcano));
  }
  return item;
}

}  // namespace sonde::ps_bax
