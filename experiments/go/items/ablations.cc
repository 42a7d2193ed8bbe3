#include <algorithm>

#include <fmt/format.h>

#include "items/contests.h"
#include "sonde/repro/internal/plots.h"

namespace sonde::go_paper {
namespace {

constexpr const char* kFull = "go-bl-cma-es";
constexpr const char* kWithoutRule = "go-bl-cma-es-woja";
constexpr const char* kWithoutSqp = "go-bl-cma-es-wos";

// A row for each arm, with the value of one setting.
report::Table RawTable(const repro::Results& results, const std::string& setting,
                       const std::string& heading) {
  report::Table table = {
      .columns = {{"instance"}, {"method"}, {heading}, {"mean accuracy", true}, {"median accuracy", true}},
      .note = "Distances from the optimal values, as leader + follower, not normalised."};
  for (const Contest& contest : Contests(results)) {
    for (const repro::Outcome* outcome : contest.outcomes) {
      table.rows.push_back({{outcome == contest.outcomes[0] ? contest.Name() : ""},
                            {outcome->arm.label},
                            {repro::ToString(outcome->arm.settings.at(setting))},
                            {Means(*outcome, "accuracy")},
                            {Medians(*outcome, "accuracy")}});
    }
  }
  return table;
}

repro::Sample Labelled(repro::Sample sample, std::string label) {
  sample.label = std::move(label);
  return sample;
}

repro::Sample WithStarts(const repro::Results& results, int number, double starts) {
  return Labelled(results.Of(SmdName(number), kFull, {{"starts", starts}}).Final("follower_accuracy"),
                  fmt::format("SMD{} with {}", number, starts));
}

// On SMD6, at every size.
template <typename Test>
auto AtEachSize(Test test) {
  return [=](const repro::Results& results) {
    std::vector<repro::Finding> parts;
    for (const Contest& contest : OnSmd(Contests(results), {6})) parts.push_back(test(contest));
    return repro::AllOf(parts);
  };
}

repro::Finding IsBelowAMillionth(const repro::Sample& sample) { return repro::Below(sample, 1e-6); }

auto IsAccurate(const char* method, const char* metric) {
  return [=](const Contest& contest) {
    return IsBelowAMillionth(Labelled(contest.Of(method).Final(metric), contest.Name()));
  };
}

repro::Finding RuleHelpsLeader(const Contest& contest) {
  return repro::RanksBelow(Labelled(contest.Of(kFull).Final("leader_accuracy"), contest.Name() + " with it"),
                           Labelled(contest.Of(kWithoutRule).Final("leader_accuracy"), "without"));
}

// 1 for each run in which equation 7 is right: SMD6 has multiple optima, and SMD5 has not.
repro::Sample Identified(const repro::Outcome& outcome) {
  repro::Sample sample = outcome.Final("sees_multiple_optima");
  for (double& value : sample.values) value = outcome.arm.problem == "smd6" ? value : 1 - value;
  return sample;
}

report::Panel RatePanel(const repro::Results& results, const std::string& problem) {
  report::Grid grid;
  for (const repro::Outcome& outcome : results.outcomes) {
    if (outcome.arm.problem != problem) continue;
    if (outcome.trials.empty()) throw repro::Unavailable(outcome.absence);
    const double x = 1000 * NumberOf(outcome.arm, "theta1"), y = NumberOf(outcome.arm, "theta2");
    if (grid.x.empty() || x > grid.x.back()) grid.x.push_back(x);
    if (grid.y.empty() || y > grid.y.back()) grid.y.push_back(y);
    grid.values.push_back(repro::ConfidenceInterval(Identified(outcome).values).mean);
  }
  if (grid.values.size() < 4 || grid.values.size() != grid.x.size() * grid.y.size()) {
    throw repro::Unavailable("This run has no grid of thresholds on this problem.");
  }
  return {
      .x = {"1000 θ₁"},
      .y = {"θ₂"},
      .layers = {report::HeatMap{.grid = grid, .bar_label = "identification rate", .lower = 0, .upper = 1},
                 report::Scatter{
                     {1.6}, {1.2}, report::kVermilion, "the paper's choice", report::Marker::kCross, 7}}};
}

template <typename Region>
auto IsMostlyRight(const char* problem, Region contains) {
  return [=](const repro::Results& results) {
    repro::Sample rates = {"rate", std::vector<double>(results.Of(problem, kFull).trials.size())};
    double cells = 0;
    for (const repro::Outcome& outcome : results.outcomes) {
      if (outcome.arm.problem != problem || outcome.trials.empty() ||
          !contains(NumberOf(outcome.arm, "theta1"), NumberOf(outcome.arm, "theta2")))
        continue;
      std::ranges::transform(rates.values, Identified(outcome).values, rates.values.begin(), std::plus());
      ++cells;
    }
    if (cells == 0) throw repro::Unavailable("This run leaves out those thresholds.");
    for (double& rate : rates.values) rate /= cells;
    return repro::Above(rates, 0.9);
  };
}

repro::Arm Variant(int number, int size, const char* method, const char* label,
                   const repro::Settings& changes, const repro::Request& request) {
  repro::Arm arm = SmdArm(number, size, method, request, changes);
  arm.label = label;
  return arm;
}

}  // namespace

repro::Item TableS6(const repro::Request& request) {
  repro::Item item = {
      .id = "table-s6",
      .title = "Table S-VI: the number of starts of SQP",
      .caption = "GO-BL-CMA-ES on two problems whose follower has many local minima.",
      .metrics = kRunMetrics,
      .paper_trials = kPaperTrials,
      .table = [](const repro::Results& results) { return RawTable(results, "starts", "starts"); },
      .claims = {{"The follower's error falls from 1 start to 2, and from 2 to 7",
                  "From about 34 to about 6, and on to 1e-8",
                  [](const repro::Results& results) {
                    std::vector<repro::Finding> parts;
                    for (const int number : {3, 4}) {
                      parts.push_back(
                          repro::RanksBelow(WithStarts(results, number, 2), WithStarts(results, number, 1)));
                      parts.push_back(
                          repro::RanksBelow(WithStarts(results, number, 7), WithStarts(results, number, 2)));
                    }
                    return repro::AllOf(parts);
                  }},
                 {"With 7 starts the follower's mean error is below 1e-6", "1.3e-9 and 2.2e-8",
                  [](const repro::Results& results) {
                    return repro::AllOf({IsBelowAMillionth(WithStarts(results, 3, 7)),
                                         IsBelowAMillionth(WithStarts(results, 4, 7))});
                  },
                  "How often a start escapes a local minimum depends on the line search, which the paper "
                  "does not give."}}};
  for (const int number : {3, 4}) {
    for (int starts = 1; starts <= 7; ++starts) {
      if (request.profile != repro::Profile::kPaper && starts > 2 && starts < 7) continue;
      item.arms.push_back(
          SmdArm(number, Scaled(50, request), kFull, request, {{"starts", static_cast<double>(starts)}}));
    }
  }
  return item;
}

repro::Item TableS7(const repro::Request& request) {
  repro::Item item = {
      .id = "table-s7",
      .title = "Table S-VII: with and without the rule for multiple optima",
      .caption = "GO-BL-CMA-ES on SMD6, whose follower has a continuum of best responses.",
      .metrics = kRunMetrics,
      .paper_trials = kPaperTrials,
      .table = [](const repro::Results& results) { return RawTable(results, "multiple_optima", "rule"); },
      .claims = {{"The rule lowers the leader's error at every size", "From 46.6, 148 and 246 to under 1e-7",
                  AtEachSize(RuleHelpsLeader)},
                 {"With the rule, the leader's mean error is below 1e-6", "4.8e-9, 1.5e-8 and 8.8e-8",
                  AtEachSize(IsAccurate(kFull, "leader_accuracy"))},
                 {"Without it, the follower's mean error is below 1e-6", "1.8e-8, 1.4e-8 and 1.2e-7",
                  AtEachSize(IsAccurate(kWithoutRule, "follower_accuracy"))}}};
  for (const int size : request.Pick<std::vector<int>>({6}, {10, 25, 50}, {10, 25, 50})) {
    item.arms.push_back(Variant(6, size, kWithoutRule, "GO-BL-CMA-ES-WoJA",
                                {{"multiple_optima", std::string("ignore")}}, request));
    item.arms.push_back(SmdArm(6, size, kFull, request));
  }
  return item;
}

repro::Item FigureS1(const repro::Request& request) {
  repro::Item item = {
      .id = "fig-s1",
      .title = "Figure S-1: how often multiple optima are judged rightly",
      .caption = "Equation 7 should fire on SMD6 and not on SMD5. GO-BL-CMA-ES at 10+10.",
      .metrics = {"sees_multiple_optima"},
      .paper_trials = kPaperTrials,
      .figure =
          [](const repro::Results& results) {
            return report::Figure{
                .panels = {repro::PanelOrReason("SMD5: one optimum",
                                                [&] { return RatePanel(results, "smd5"); }),
                           repro::PanelOrReason("SMD6: many optima",
                                                [&] { return RatePanel(results, "smd6"); })},
                .columns = 2,
                .note = fmt::format("{} runs in each cell.", TrialsIn(results)),
                .panel_width = 150};
          },
      .claims = {
          {"On SMD5 the rate is above 0.9 over θ₁ ≥ 1.4e-3 and θ₂ ≤ 1.3", "The criterion performs well there",
           IsMostlyRight("smd5",
                         [](double theta1, double theta2) { return theta1 >= 1.4e-3 && theta2 <= 1.3; })},
          {"On SMD6 the rate is above 0.9 over θ₁ ≤ 1.8e-3 and θ₂ ≥ 1.1", "The criterion performs well there",
           IsMostlyRight("smd6",
                         [](double theta1, double theta2) { return theta1 <= 1.8e-3 && theta2 >= 1.1; })}}};
  const int stride = request.Pick(3, 2, 1);
  for (const int number : {5, 6}) {
    for (int row = 0; row < 7; row += stride) {
      for (int column = 0; column < 7; column += stride) {
        item.arms.push_back(SmdArm(number, Scaled(10, request), kFull, request,
                                   {{"theta1", (8 + 2 * column) / 1e4}, {"theta2", (8 + row) / 10.0}}));
      }
    }
  }
  return item;
}

repro::Item TableS9(const repro::Request& request) {
  const Duel sqp = {kFull, kWithoutSqp}, grouping = {kWithoutSqp, "bl-cma-es"};
  const auto wins_all = [](const Duel& duel, Measure measure, const std::vector<int>& numbers) {
    return [=](const repro::Results& results) {
      return duel.WinsAll(OnSmd(Contests(results), numbers), measure);
    };
  };
  repro::Item item = {
      .id = "table-s9",
      .title = "Table S-IX: what SQP adds, and what grouping alone does",
      .caption =
          "WoS gives groups of one variable to CMA-ES. Each method is tested against the one above it.",
      .metrics = kRunMetrics,
      .paper_trials = kPaperTrials,
      .table =
          [=](const repro::Results& results) { return ContestTable(Contests(results), {grouping, sqp}); },
      .claims = {{"SQP makes GO-BL-CMA-ES more accurate on all eight problems", "8/0/0",
                  wins_all(sqp, Measure::kAccuracy, kAllSmd)},
                 {"Grouping alone makes BL-CMA-ES more accurate, but for SMD3 and SMD5", "6/2/0",
                  wins_all(grouping, Measure::kAccuracy, {1, 2, 4, 6, 7, 11})},
                 {"Grouping alone saves evaluations on all eight problems", "8/0/0",
                  wins_all(grouping, Measure::kEvaluations, kAllSmd)}}};
  const int size = Scaled(10, request);
  for (const int number : {1, 2, 3, 4, 5, 6, 7, 11}) {
    item.arms.push_back(SmdArm(number, size, "bl-cma-es", request));
    item.arms.push_back(Variant(number, size, kWithoutSqp, "GO-BL-CMA-ES-WoS", {{"starts", 0.0}}, request));
    item.arms.push_back(SmdArm(number, size, kFull, request));
  }
  return item;
}

}  // namespace sonde::go_paper
