#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "items/items.h"
#include "sonde/core/internal/statistics.h"

namespace sonde::mlmc_paper {
namespace {

const Names kFunctions = {"branin", "goldstein-price", "griewank2", "six-hump-camel"};

// The mean and the median gap on each function. NaN is GLASSES on Griewank, which the paper excludes.
using Gaps = std::array<double, 8>;

struct Entry {
  std::string name;
  std::optional<Gaps> quoted;
  // Without a method, it is not rerun.
  std::string method;
  repro::Settings settings;
};

repro::Settings Rollout(double horizon, double discount) {
  return {{"model", "fixed"}, {"horizon", horizon}, {"discount", discount}};
}

const repro::Settings kFixedModel = {{"model", "fixed"}};
constexpr Gaps kPapersOwn = {0.992, 0.997, 0.987, 0.998, 0.973, 0.975, 0.942, 0.979};

const std::vector<Entry> kEntries = {
    {"PI", {{0.847, 0.922, 0.873, 0.983, 0.827, 0.904, 0.850, 0.893}}, "pi", kFixedModel},
    {"EI", {{0.818, 0.909, 0.866, 0.981, 0.884, 0.953, 0.887, 0.970}}, "ei", kFixedModel},
    {"UCB", {{0.848, 0.910, 0.733, 0.899, 0.913, 0.970, 0.817, 0.915}}, "ucb", kFixedModel},
    {"PES", {{0.861, 0.983, 0.819, 0.987, 0.972, 0.987, 0.664, 0.801}}},
    {"GLASSES", {{0.846, 0.909, 0.782, 0.919, NAN, NAN, 0.776, 0.941}}},
    {"R-4-9", {{0.904, 0.959, 0.895, 0.991, 0.882, 0.967, 0.860, 0.926}}, "rollout", Rollout(4, 0.9)},
    {"R-4-10", {{0.898, 0.943, 0.784, 0.985, 0.885, 0.962, 0.825, 0.900}}, "rollout", Rollout(4, 1)},
    {"R-5-9", {{0.887, 0.921, 0.861, 0.989, 0.930, 0.960, 0.793, 0.941}}, "rollout", Rollout(5, 0.9)},
    {"R-5-10", {{0.903, 0.950, 0.743, 0.928, 0.867, 0.954, 0.803, 0.907}}, "rollout", Rollout(5, 1)},
    {"MLMC", kPapersOwn, "mlmc", {{"model", "raw"}}},
    {"MLMC", {}, "mlmc", {{"model", "scaled"}}},
    {"MLMC", {}, "mlmc", kFixedModel},
    {"EI", {}, "ei", {{"model", "raw"}}},
    {"EI", {}, "ei", {{"model", "scaled"}}},
    {"Random", {}, "random", kFixedModel}};

const std::string& ModelOf(const Entry& entry) { return std::get<std::string>(entry.settings.at("model")); }

repro::Sample GapsOf(const repro::Results& results, const std::string& problem, const Entry& entry) {
  return results.Of(problem, entry.method, entry.settings).Final("gap");
}

report::Table Tabulate(const repro::Results& results) {
  report::Table table = {
      .columns = {{"method"}, {"source"}},
      .caption = "The gap closed by 15 evaluations after one random point: mean / median."};
  for (const std::string& problem : kFunctions) table.columns.push_back({TitleOf(problem), true});
  for (const Entry& entry : kEntries) {
    if (entry.quoted) {
      auto& row = table.rows.emplace_back(std::vector<report::Cell>{{entry.name}, {"quoted"}});
      for (std::size_t i = 0; i < entry.quoted->size(); i += 2) {
        const Gaps& gaps = *entry.quoted;
        row.push_back(
            {std::isnan(gaps[i]) ? "excluded" : fmt::format("{:.3f} / {:.3f}", gaps[i], gaps[i + 1])});
      }
    }
    if (entry.method.empty()) continue;
    const std::string source =
        entry.method == "random" ? "ours" : fmt::format("ours, {} model", ModelOf(entry));
    auto& row = table.rows.emplace_back(
        std::vector<report::Cell>{{entry.name, report::Cell::Style::kBold}, {source}});
    for (const std::string& problem : kFunctions) {
      try {
        const std::vector<double> gaps = GapsOf(results, problem, entry).values;
        row.push_back(
            {fmt::format("{:.3f} ± {:.3f} / {:.3f}", Mean(gaps), StandardError(gaps), Median(gaps))});
      } catch (const repro::Unavailable&) {
        row.push_back({"not run"});
      }
    }
  }
  Names counts;
  for (const repro::Outcome& outcome : results.outcomes) {
    const std::string count = fmt::format("{} ({})", outcome.trials.size(), outcome.arm.label);
    if (std::ranges::count(counts, count) == 0) counts.push_back(count);
  }
  table.note = fmt::format(
      "± is a standard error, over {} runs. The quoted rows are the paper's, which takes all but MLMC from "
      "Lam et al. "
      "(2016). The fixed model is our reconstruction of Lam's, the raw one is that of the paper's code, and "
      "the scaled one is "
      "the raw one on the unit cube with standardised outputs.",
      fmt::join(counts, ", "));
  return table;
}

repro::Sample PooledGaps(const repro::Results& results, const std::string& method,
                         const repro::Settings& settings) {
  std::vector<repro::Sample> samples;
  for (const std::string& problem : kFunctions)
    samples.push_back(results.Of(problem, method, settings).Final("gap"));
  return repro::MeanOf(samples);
}

// A quoted mean over the four functions has a standard error of about 0.02 itself, but less when it is
// near 1.
repro::Claim MatchesQuoted(const Entry& entry) {
  const Gaps gaps = entry.quoted.value_or(kPapersOwn);
  const double quoted = (gaps[0] + gaps[2] + gaps[4] + gaps[6]) / 4;
  const double tolerance = entry.method == "mlmc" ? 0.02 : 0.06;
  return {fmt::format("With the {} model, {}'s mean gap over the four functions is within {} of that quoted",
                      ModelOf(entry), entry.name, tolerance),
          fmt::format("{:.3f}", quoted), [=](const repro::Results& results) {
            return repro::Near(PooledGaps(results, entry.method, entry.settings), quoted, tolerance);
          }};
}

repro::Claim Outdoes(const std::string& model, const std::string& rival) {
  return {fmt::format("With the {} model, MLMC closes more of the gap than {}, over the four functions",
                      model, rival == "ei" ? "EI on that model" : "Random"),
          rival == "ei" ? "Best in 7 of 8 rows, against rivals with another model" : "Not tested",
          [=](const repro::Results& results) {
            const repro::Settings settings = {{"model", model}};
            return repro::Exceeds(PooledGaps(results, "mlmc", settings),
                                  PooledGaps(results, rival, rival == "ei" ? settings : kFixedModel));
          }};
}

repro::Finding BeatsTheQuoted(const repro::Results& results) {
  std::vector<repro::Finding> parts;
  for (std::size_t i = 0; i < kFunctions.size(); ++i) {
    double rival = 0;
    std::vector<repro::Sample> own;
    for (const Entry& entry : kEntries) {
      if (entry.method == "mlmc") {
        own.push_back(GapsOf(results, kFunctions[i], entry));
      } else if (entry.quoted) {
        rival = std::fmax(rival, (*entry.quoted)[2 * i]);
      }
    }
    repro::Sample best =
        std::ranges::max(own, {}, [](const repro::Sample& gaps) { return Mean(gaps.values); });
    best.label = fmt::format("{}, against {:.3f}:", TitleOf(kFunctions[i]), rival);
    parts.push_back(repro::Above(best, rival));
  }
  return repro::AllOf(parts);
}

}  // namespace

repro::Item Table1(const repro::Request& request) {
  repro::Item item = {
      .id = "table1",
      .title = "Table 1: against myopic methods and rollout",
      .caption =
          "MLMC is 1EI+2EI at an accuracy of 0.2. The paper does not say which model its own column used.",
      .metrics = {"gap"},
      .paper_trials = 40,
      .table = Tabulate};
  for (const Entry& entry : kEntries) {
    if (entry.method.empty()) continue;
    const int quick_trials = entry.method == "rollout" || entry.method == "mlmc" ? 12 : 40;
    const Protocol protocol = {ModelOf(entry), 1, request.Pick(2, 15, 15), request.Pick(1, quick_trials, 40)};
    for (const std::string& problem : kFunctions) {
      repro::Arm& arm = item.arms.emplace_back(SearchArm(problem, entry.method, protocol));
      arm.settings.insert(entry.settings.begin(), entry.settings.end());
      if (entry.method == "pi") arm.method_options["margin"] = 0.0;
      if (entry.method == "ucb") arm.method_options["beta"] = 9.0;
      if (entry.method == "rollout")
        arm.AddCaveat(
            "Rollout is our reconstruction: it tries about 50 first steps, and 260 points in the later "
            "ones.");
    }
    if (entry.method == "mlmc" || entry.quoted) item.claims.push_back(MatchesQuoted(entry));
  }
  item.claims.push_back(
      {"On each function, with the best of the three models, MLMC's mean gap is above every quoted rival's",
       "It has the best mean on all four", BeatsTheQuoted});
  for (const char* rival : {"ei", "random"}) {
    for (const char* model : {"fixed", "raw", "scaled"}) item.claims.push_back(Outdoes(model, rival));
  }
  return item;
}

}  // namespace sonde::mlmc_paper
