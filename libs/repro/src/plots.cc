#include "sonde/repro/internal/plots.h"

#include <cmath>
#include <map>
#include <set>

#include <fmt/format.h>
#include <fmt/ranges.h>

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
    const auto [mean, lower, upper] = MeanWithBand(values, curves.y.log);
    line.y.push_back(mean);
    band.lower.push_back(lower);
    band.upper.push_back(upper);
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

// "10 trials (INFO-BAX: 4)", or "4 to 10 trials" if the variants of one method differ.
std::string CountTrials(const Results& results, const std::string& problem) {
  std::map<std::size_t, std::vector<std::string>, std::greater<>> methods_by_count;
  for (const auto& [arm, trials, absence] : results.outcomes) {
    if (arm.problem == problem && !trials.empty())
      AddOnce(methods_by_count[trials.size()], arm.label.substr(0, arm.label.find(',')));
  }
  std::string text;
  std::set<std::string> named;
  for (const auto& [count, methods] : methods_by_count) {
    for (const std::string& method : methods) {
      if (!named.insert(method).second)
        return fmt::format("{} to {} trials", methods_by_count.rbegin()->first,
                           methods_by_count.begin()->first);
    }
    text += text.empty() ? fmt::format("{} trial{}", count, count == 1 ? "" : "s")
                         : fmt::format(" ({}: {})", fmt::join(methods, ", "), count);
  }
  return text;
}

std::string DescribeBands(const Results& results, const std::vector<Curves>& panels) {
  std::vector<std::string> counts;
  std::vector<std::string> by_panel;
  for (const Curves& curves : panels) {
    const std::string count = CountTrials(results, curves.problem);
    AddOnce(counts, count);
    if (!count.empty() && !curves.title.empty()) by_panel.push_back(count + " for " + curves.title);
  }
  if (counts.empty()) return "";
  return fmt::format("Mean ± 2 standard errors over {}.",
                     fmt::join(counts.size() == 1 ? counts : by_panel, "; "));
}

}  // namespace

Interval MeanWithBand(const std::vector<double>& values, bool is_log) {
  const double mean = Mean(values);
  const double radius = 2 * StandardError(values);
  if (!is_log || mean <= 0) return {mean, mean - radius, mean + radius};
  return {mean, mean * std::exp(-radius / mean), mean * std::exp(radius / mean)};
}

report::Figure CurveFigure(const Results& results, const std::vector<Curves>& panels, int columns) {
  report::Figure figure = {.columns = columns, .note = DescribeBands(results, panels)};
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
