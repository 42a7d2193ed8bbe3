#include "scoreboard.h"

#include <algorithm>
#include <map>

#include <fmt/format.h>

#include "sonde/core/internal/statistics.h"
#include "sonde/repro/internal/claims.h"

namespace sonde::peers {
namespace {

template <typename Operation>
std::vector<double> Pairwise(const std::vector<double>& a, const std::vector<double>& b,
                             Operation operation) {
  std::vector<double> results(a.size());
  std::ranges::transform(a, b, results.begin(), operation);
  return results;
}

std::string CompareQuality(const Contest& contest, const Entry& ours, const Entry& peer) {
  const repro::Interval lead = repro::ConfidenceInterval(
      Pairwise(ours.qualities, peer.qualities, [&](double a, double b) { return contest.sign * (a - b); }));
  if (lead.lower > contest.tolerance) return "better";
  return lead.upper < -contest.tolerance ? "worse" : "no different";
}

std::string Rounded(double number) {
  return number < 100 ? fmt::format("{:.3g}", number) : fmt::format("{:.0f}", number);
}

}  // namespace

report::Table Tabulate(const std::vector<Standing>& standings) {
  report::Table table = {
      .columns =
          {{"task"}, {"who"}, {"ms", true}, {"times sonde's", true}, {"quality", true}, {"sonde's is"}},
      .note =
          "CPU time on one thread. Times and ratios are medians over the cases, and qualities are means; a "
          "difference "
          "in quality needs a paired 95% interval."};
  for (const auto& [contest, entries] : standings) {
    const Entry& ours = entries.front();
    table.rows.push_back({{fmt::format("{} ({} cases)", contest.title, contest.cases)},
                          {ours.name},
                          {Rounded(1e3 * Median(ours.seconds))},
                          {},
                          {fmt::format("{} {:.4f}", contest.quality, Mean(ours.qualities))},
                          {}});
    for (const Entry& peer : std::span(entries).subspan(1)) {
      table.rows.push_back({{},
                            {peer.name},
                            {Rounded(1e3 * Median(peer.seconds))},
                            {Rounded(Median(Pairwise(peer.seconds, ours.seconds, std::divides()))),
                             report::Cell::Style::kBold},
                            {fmt::format("{:.4f}", Mean(peer.qualities))},
                            {CompareQuality(contest, ours, peer)}});
    }
  }
  return table;
}

report::Figure Plot(const std::vector<Standing>& standings) {
  static const std::map<std::string, std::pair<report::Color, report::Marker>> looks = {
      {"sonde", {report::kBlue, report::Marker::kCircle}},
      {"sonde-python", {report::kBlue, report::Marker::kSquare}},
      {"sonde-optuna", {report::kBlue, report::Marker::kDiamond}},
      {"botorch", {report::kVermilion, report::Marker::kSquare}},
      {"botorch-rust", {report::kOrange, report::Marker::kTriangle}},
      {"optuna", {report::kGreen, report::Marker::kDiamond}},
      {"cma", {report::kPurple, report::Marker::kCross}}};
  report::Figure figure = {.note = "A point for each case."};
  for (const auto& [contest, entries] : standings) {
    report::Panel panel = {
        .title = contest.title,
        .x = {.label = "CPU seconds", .log = true},
        .y = {fmt::format("{} ({} is better)", contest.quality, contest.sign > 0 ? "more" : "less")}};
    for (const Entry& entry : entries) {
      const auto [color, marker] = looks.at(entry.name);
      panel.layers.emplace_back(report::Scatter{entry.seconds, entry.qualities, color, entry.name, marker});
    }
    figure.panels.push_back(std::move(panel));
  }
  return figure;
}

}  // namespace sonde::peers
