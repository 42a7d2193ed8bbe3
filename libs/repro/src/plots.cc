#include "sonde/repro/internal/plots.h"

#include <map>

#include <fmt/format.h>

#include "lists.h"
#include "sonde/core/internal/statistics.h"

namespace sonde::repro {
namespace {

// Bands go under all the lines.
void AddCurve(const Outcome& outcome, const Curves& curves, report::Panel& panel) {
  const std::vector<double>& steps = outcome.trials.front().metrics.at(curves.metric).steps;
  report::Line line = {.x = steps, .stroke = outcome.arm.stroke, .label = outcome.arm.label};
  report::Band band = {.x = steps, .color = line.stroke.color};
  std::vector<std::vector<double>> values_by_step(steps.size());
  for (const TrialResult& trial : outcome.trials) {
    const Series& series = trial.metrics.at(curves.metric);
    if (series.steps != steps) {
      throw std::logic_error(
          fmt::format("the trials of {} record {} at different steps", line.label, curves.metric));
    }
    for (std::size_t i = 0; i < steps.size(); ++i) {
      values_by_step[i].push_back(curves.transform ? curves.transform(series.values[i]) : series.values[i]);
    }
  }
  for (const std::vector<double>& values : values_by_step) {
    const double radius = 2 * StandardError(values);
    line.y.push_back(Mean(values));
    band.lower.push_back(line.y.back() - radius);
    band.upper.push_back(line.y.back() + radius);
  }
  panel.layers.emplace(panel.layers.begin(), std::move(band));
  panel.layers.emplace_back(std::move(line));
}

report::Panel CurvePanel(const Results& results, const Curves& curves) {
  report::Panel panel = {.title = curves.title, .x = curves.x, .y = curves.y};
  for (const Outcome& outcome : results.outcomes) {
    if (outcome.arm.problem != curves.problem) continue;
    if (outcome.trials.empty()) {
      panel.message = outcome.absence;
    } else {
      AddCurve(outcome, curves, panel);
    }
  }
  if (!panel.layers.empty()) panel.message.clear();
  return panel;
}

std::string CountTrials(const Results& results) {
  std::map<std::size_t, std::vector<std::string>, std::greater<>> labels_by_count;
  for (const Outcome& outcome : results.outcomes) {
    if (!outcome.trials.empty()) AddOnce(labels_by_count[outcome.trials.size()], outcome.arm.label);
  }
  std::vector<std::string> parts;
  for (const auto& [count, labels] : labels_by_count) {
    parts.push_back(fmt::format("{} trial{}", count, count == 1 ? "" : "s"));
    if (labels_by_count.size() > 1) parts.back() += fmt::format(" ({})", fmt::join(labels, ", "));
  }
  return parts.empty() ? "" : fmt::format("Mean ± 2 standard errors over {}.", fmt::join(parts, " or "));
}

}  // namespace

report::Figure CurveFigure(const Results& results, const std::vector<Curves>& panels, int columns) {
  report::Figure figure = {.columns = columns, .note = CountTrials(results)};
  for (const Curves& curves : panels) {
    if (results.Covers(curves.problem)) figure.panels.push_back(CurvePanel(results, curves));
  }
  return figure;
}

report::Panel PanelOrReason(const std::string& title, const std::function<report::Panel()>& draw) {
  try {
    report::Panel panel = draw();
    panel.title = title;
    return panel;
  } catch (const Unavailable& reason) {
    return {.title = title, .message = reason.what()};
  }
}

}  // namespace sonde::repro
