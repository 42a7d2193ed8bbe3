#include "items/contests.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "sonde/core/internal/statistics.h"

namespace sonde::go_paper {
namespace {

using repro::Verdict;

// With one trial of each left out, or with none.
double Saving(const Duel& duel, const std::vector<Contest>& contests, std::optional<std::size_t> left_out) {
  double sum = 0;
  for (const Contest& contest : contests) {
    const auto mean = [&](const std::string& method) {
      std::vector<double> values = contest.Score(method, Measure::kEvaluations).values;
      if (left_out) values.erase(values.begin() + static_cast<std::ptrdiff_t>(*left_out));
      return Mean(values);
    };
    sum += 1 - mean(duel.method) / mean(duel.baseline);
  }
  return 100 * sum / static_cast<double>(contests.size());
}

report::Cell Mark(const repro::Finding& finding) { return VerdictCell(finding, "+", "−", {"≈"}); }

std::vector<report::Cell> Row(const Contest& contest, const repro::Outcome& outcome,
                              const std::vector<Duel>& duels) {
  const std::string& method = outcome.arm.method;
  const auto normalized = [&](const char* metric) { return Mean(contest.Normalized(method, metric).values); };
  std::vector<report::Cell> row = {{&outcome == contest.outcomes[0] ? contest.Name() : ""},
                                   {outcome.arm.label},
                                   {Pair(normalized("leader_accuracy"), normalized("follower_accuracy"))},
                                   {Medians(outcome, "accuracy")},
                                   {ShareAboveZero(outcome.Final("violation"))},
                                   {Means(outcome, "evaluations")}};
  const auto duel = std::ranges::find(duels, method, &Duel::method);
  const auto is_baseline = [&](const repro::Outcome* other) { return other->arm.method == duel->baseline; };
  if (duel != duels.end() && std::ranges::any_of(contest.outcomes, is_baseline)) {
    row.push_back(Mark(contest.Test(method, duel->baseline, Measure::kAccuracy)));
    row.push_back(Mark(contest.Test(method, duel->baseline, Measure::kEvaluations)));
    row.push_back({fmt::format("{:.1f}%", duel->AccelerationRate({contest}))});
  }
  row.resize(9);
  return row;
}

}  // namespace

const repro::Outcome& Contest::Of(const std::string& method) const {
  for (const repro::Outcome* outcome : outcomes) {
    if (outcome->arm.method == method) return *outcome;
  }
  throw repro::Unavailable(fmt::format("This run has no trials of {} on {}.", method, problem));
}

repro::Sample Contest::Normalized(const std::string& method, const std::string& metric) const {
  double least = HUGE_VAL, most = -HUGE_VAL;
  for (const repro::Outcome* outcome : outcomes) {
    for (const double value : outcome->Final(metric).values) {
      least = std::min(least, value);
      most = std::max(most, value);
    }
  }
  repro::Sample sample = Of(method).Final(metric);
  for (double& value : sample.values) value = most > least ? (value - least) / (most - least) : 0;
  return sample;
}

repro::Sample Contest::Score(const std::string& method, Measure measure) const {
  const auto at = [&](const std::string& level) {
    return measure == Measure::kAccuracy ? Normalized(method, level + "_accuracy")
                                         : Of(method).Final(level + "_evaluations");
  };
  repro::Sample sum = at("leader");
  std::ranges::transform(sum.values, at("follower").values, sum.values.begin(), std::plus());
  return sum;
}

repro::Finding Contest::Test(const std::string& method, const std::string& baseline, Measure measure) const {
  return repro::RanksBelow(Score(method, measure), Score(baseline, measure));
}

std::string Contest::Name() const {
  return Capitals(problem) + (size > 0 ? fmt::format(" at {0}+{0}", size) : "");
}

std::vector<Contest> Contests(const repro::Results& results, const std::vector<std::string>& methods) {
  std::vector<Contest> contests;
  for (const repro::Outcome& outcome : results.outcomes) {
    const repro::Arm& arm = outcome.arm;
    if (outcome.trials.empty() || (!methods.empty() && std::ranges::count(methods, arm.method) == 0))
      continue;
    const int size = arm.settings.contains("size") ? static_cast<int>(NumberOf(arm, "size")) : 0;
    if (contests.empty() || contests.back().problem != arm.problem || contests.back().size != size) {
      contests.push_back({arm.problem, size});
    }
    contests.back().outcomes.push_back(&outcome);
  }
  return contests;
}

std::vector<Contest> OnSmd(std::vector<Contest> contests, const std::vector<int>& numbers) {
  std::erase_if(contests, [&](const Contest& contest) {
    return std::ranges::count(numbers, contest.problem, SmdName) == 0;
  });
  if (contests.empty()) throw repro::Unavailable("This run leaves out the problems in question.");
  return contests;
}

std::array<int, 3> Duel::Tally(const std::vector<Contest>& contests, Measure measure) const {
  std::array<int, 3> tally{};
  for (const Contest& contest : contests) {
    const Verdict verdict = contest.Test(method, baseline, measure).verdict;
    ++tally[verdict == Verdict::kReproduced ? 0 : verdict == Verdict::kContradicted ? 2 : 1];
  }
  return tally;
}

repro::Finding Duel::WinsAll(const std::vector<Contest>& contests, Measure measure) const {
  std::vector<repro::Finding> tests;
  std::string exceptions;
  for (const Contest& contest : contests) {
    const Verdict verdict = tests.emplace_back(contest.Test(method, baseline, measure)).verdict;
    if (verdict == Verdict::kReproduced) continue;
    exceptions +=
        fmt::format("; {} on {}", verdict == Verdict::kContradicted ? "worse" : "tied", contest.Name());
  }
  repro::Finding finding = repro::AllOf(tests);
  finding.ours =
      fmt::format("better on {} of {} instances{}", Tally(contests, measure)[0], contests.size(), exceptions);
  return finding;
}

double Duel::AccelerationRate(const std::vector<Contest>& contests) const {
  return Saving(*this, contests, {});
}

repro::Sample Duel::Acceleration(const std::vector<Contest>& contests) const {
  const repro::Outcome& outcome = contests.at(0).Of(method);
  const double rate = AccelerationRate(contests);
  repro::Sample sample = {"in percent,", std::vector(outcome.trials.size(), rate), outcome.arm.caveat};
  const auto others = static_cast<double>(sample.values.size() - 1);
  for (std::size_t i = 0; others > 0 && i < sample.values.size(); ++i) {
    sample.values[i] += others * (rate - Saving(*this, contests, i));
  }
  return sample;
}

report::Table ContestTable(const std::vector<Contest>& contests, const std::vector<Duel>& duels) {
  report::Table table = {
      .columns = {{"instance"},
                  {"method"},
                  {"normalised accuracy", true},
                  {"median raw accuracy", true},
                  {"infeasible", true},
                  {"evaluations", true},
                  {"accuracy test"},
                  {"evaluations test"},
                  {"saved", true}},
      .note =
          "Pairs are leader + follower, and means unless named otherwise. Accuracy is the "
          "distance from the optimal value, so lower is better. +, ≈ and − are significantly "
          "better, neither and significantly worse by the rank-sum test."};
  for (const Contest& contest : contests) {
    for (const repro::Outcome* outcome : contest.outcomes)
      table.rows.push_back(Row(contest, *outcome, duels));
  }
  for (const Duel& duel : duels) {
    std::vector<Contest> complete = contests;
    std::erase_if(complete, [&](const Contest& contest) {
      return std::ranges::count_if(contest.outcomes, [&](const repro::Outcome* outcome) {
               return outcome->arm.method == duel.method || outcome->arm.method == duel.baseline;
             }) < 2;
    });
    if (complete.empty()) continue;
    const auto tally = [&](Measure measure) {
      return report::Cell{fmt::format("{}", fmt::join(duel.Tally(complete, measure), "/")),
                          report::Cell::Style::kBold};
    };
    table.rows.push_back(
        {{"+/≈/− against " + complete[0].Of(duel.baseline).arm.label},
         {complete[0].Of(duel.method).arm.label},
         {},
         {},
         {},
         {},
         tally(Measure::kAccuracy),
         tally(Measure::kEvaluations),
         {fmt::format("{:.1f}%", duel.AccelerationRate(complete)), report::Cell::Style::kBold}});
  }
  return table;
}

std::string Pair(double leader, double follower) { return fmt::format("{:.2e} + {:.2e}", leader, follower); }

std::string Means(const repro::Outcome& outcome, const std::string& quantity) {
  return Pair(MeanOf(outcome, "leader_" + quantity), MeanOf(outcome, "follower_" + quantity));
}

std::string Medians(const repro::Outcome& outcome, const std::string& quantity) {
  return Pair(MedianOf(outcome, "leader_" + quantity), MedianOf(outcome, "follower_" + quantity));
}

double MeanOf(const repro::Outcome& outcome, const std::string& metric) {
  return Mean(outcome.Final(metric).values);
}

double MedianOf(const repro::Outcome& outcome, const std::string& metric) {
  return Median(outcome.Final(metric).values);
}

repro::Sample Solved(const repro::Outcome& outcome) {
  repro::Sample sample = outcome.Final("leader_accuracy");
  std::ranges::transform(
      sample.values, outcome.Final("follower_accuracy").values, sample.values.begin(),
      [](double leader, double follower) { return std::max(leader, follower) <= 1e-4 ? 1.0 : 0.0; });
  return sample;
}

std::string ShareAboveZero(const repro::Sample& sample) {
  return fmt::format("{}/{}", std::ranges::count_if(sample.values, [](double value) { return value > 0; }),
                     sample.values.size());
}

int TrialsIn(const repro::Results& results) { return results.outcomes.at(0).arm.trials; }

report::Cell VerdictCell(const repro::Finding& finding, std::string yes, std::string no,
                         report::Cell undecided) {
  if (finding.verdict == Verdict::kReproduced) return {std::move(yes), report::Cell::Style::kGood};
  if (finding.verdict == Verdict::kContradicted) return {std::move(no), report::Cell::Style::kBad};
  return undecided;
}

}  // namespace sonde::go_paper
