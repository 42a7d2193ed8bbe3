#include <algorithm>
#include <map>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "items/contests.h"
#include "sonde/repro/internal/plots.h"

namespace sonde::go_paper {
namespace {

// One of the paper's tables, with what it reports.
struct Comparison {
  Duel duel() const { return GoAgainst(algorithm); }
  std::vector<Contest> In(const repro::Results& results) const {
    return Contests(results, {algorithm, duel().method});
  }

  std::string id, number, algorithm;
  std::string accuracy_tally, evaluations_tally;
  // For each size, the acceleration rate that the printed evaluations give.
  std::map<int, double> rates;
};

const std::vector<Comparison> kSupplement = {
    {"table-s1", "S-I", "nblea", "27/4/5", "33/3/0", {{10, 73.96}, {25, 71.00}, {50, 73.70}}},
    {"table-s2", "S-II", "bide", "30/4/2", "30/3/3", {{10, 54.56}, {25, 50.36}, {50, 65.93}}},
    {"table-s3", "S-III", "bleaq", "10/1/1", "11/1/0", {{10, 69.95}}},
    {"table-s4", "S-IV", "blma", "27/4/5", "32/4/0", {{10, 59.69}, {25, 65.76}, {50, 74.06}}},
    {"table-s5", "S-V", "bl-cma-es", "27/6/3", "32/4/0", {{10, 73.71}, {25, 71.18}, {50, 70.85}}}};
const Comparison kLargest = {"table4", "IV", "bl-cma-es", "9/2/1", "10/2/0", {{100, 72.97}}};

std::vector<repro::Arm> ArmsOf(const Comparison& comparison, const repro::Request& request) {
  const bool is_full = request.profile == repro::Profile::kPaper;
  std::vector<int> sizes;
  for (const auto& [size, rate] : comparison.rates) {
    if (is_full || sizes.empty()) sizes.push_back(Scaled(size, request));
  }
  if (is_full || &comparison != &kLargest)
    return WithAndWithoutGo(comparison.algorithm, kAllSmd, sizes, request);
  std::vector<repro::Arm> arms = WithAndWithoutGo(comparison.algorithm, {1, 2}, sizes, request);
  for (repro::Arm& arm : arms)
    arm.AddCaveat(fmt::format("Two problems at {0}+{0} stand in for twelve at 100+100.", sizes[0]));
  return arms;
}

repro::Claim WinsWhereGroupsAreSmall(const Comparison& comparison, Measure measure) {
  const bool is_accuracy = measure == Measure::kAccuracy;
  return {fmt::format("On SMD1–8 and 11, GO makes {} {}", Capitals(comparison.algorithm),
                      is_accuracy ? "more accurate" : "spend fewer evaluations"),
          fmt::format("Significantly so; over all twelve problems {}",
                      is_accuracy ? comparison.accuracy_tally : comparison.evaluations_tally),
          [&comparison, measure](const repro::Results& results) {
            return comparison.duel().WinsAll(OnSmd(comparison.In(results), {1, 2, 3, 4, 5, 6, 7, 8, 11}),
                                             measure);
          }};
}

std::string QuotedRates(const Comparison& comparison) {
  std::vector<std::string> parts;
  for (const auto& [size, rate] : comparison.rates)
    parts.push_back(fmt::format("{0:.1f}% at {1}+{1}", rate, size));
  return fmt::format("{}", fmt::join(parts, ", "));
}

repro::Claim SavesWhatThePaperSays(const Comparison& comparison) {
  return {fmt::format("GO saves the paper's share of the evaluations of {}, within {} points",
                      Capitals(comparison.algorithm), kRateTolerance),
          QuotedRates(comparison), [&comparison](const repro::Results& results) {
            const std::vector<Contest> contests = OnSmd(comparison.In(results), kAllSmd);
            double quoted = 0;
            for (const Contest& contest : contests) {
              if (!comparison.rates.contains(contest.size) ||
                  std::ranges::count(contests, contest.size, &Contest::size) != 12) {
                throw repro::Unavailable("It takes all twelve problems at the paper's sizes.");
              }
              quoted += comparison.rates.at(contest.size) / static_cast<double>(contests.size());
            }
            return repro::Near(comparison.duel().Acceleration(contests), quoted, kRateTolerance);
          }};
}

repro::Claim SolvesCheaply(const Comparison& comparison) {
  return {
      "On SMD1–4, 6 and 7, the median run with GO is within 1e-4 at both levels, for 70% fewer evaluations",
      "Not tested; it has only normalised accuracies", [&comparison](const repro::Results& results) {
        std::vector<repro::Finding> parts;
        const Duel duel = comparison.duel();
        for (const Contest& contest : OnSmd(comparison.In(results), {1, 2, 3, 4, 6, 7})) {
          parts.push_back(
              repro::Above({contest.Name() + ": share solved", Solved(contest.Of(duel.method)).values}, 0.5));
          parts.push_back(repro::Above({"percent saved", duel.Acceleration({contest}).values}, 70));
        }
        return repro::AllOf(parts);
      }};
}

repro::Item TableOf(const Comparison& comparison, const repro::Request& request) {
  return {.id = comparison.id,
          .title = fmt::format("Table {}: {} with and without GO{}", comparison.number,
                               Capitals(comparison.algorithm),
                               &comparison == &kLargest ? ", at the largest size" : ""),
          .caption =
              "Accuracy and evaluations on the SMD problems. The paper has the normalised accuracies only.",
          .arms = ArmsOf(comparison, request),
          .metrics = kRunMetrics,
          .paper_trials = kPaperTrials,
          .table =
              [&comparison](const repro::Results& results) {
                report::Table table = ContestTable(comparison.In(results), {comparison.duel()});
                table.note += fmt::format(
                    " Quoted from the paper, over all its sizes: accuracy {}, evaluations {}; saved {}.",
                    comparison.accuracy_tally, comparison.evaluations_tally, QuotedRates(comparison));
                return table;
              },
          .claims = {WinsWhereGroupsAreSmall(comparison, Measure::kAccuracy),
                     WinsWhereGroupsAreSmall(comparison, Measure::kEvaluations),
                     SavesWhatThePaperSays(comparison)}};
}

report::Panel TallyPanel(const repro::Results& results, Measure measure) {
  // Longer bars lie under shorter ones, which stacks them.
  std::array<report::Bars, 3> bars = {{{.color = report::kBlue, .label = "GO is better"},
                                       {.color = 0xC8C8C8, .label = "no significant difference"},
                                       {.color = report::kVermilion, .label = "GO is worse"}}};
  for (const Comparison& comparison : kSupplement) {
    const std::vector<Contest> contests = comparison.In(results);
    if (contests.empty()) continue;
    const std::array<int, 3> tally = comparison.duel().Tally(contests, measure);
    for (int i = 0, end = 0; i < 3; ++i) {
      bars[i].names.push_back(Capitals(comparison.algorithm));
      bars[i].values.push_back(end += tally[i]);
    }
  }
  return {.x = {"instances"}, .layers = {bars[2], bars[1], bars[0]}};
}

// Sums the tallies of all five algorithms.
std::array<int, 3> TallyOn(const repro::Results& results, int number, Measure measure) {
  std::array<int, 3> sum{};
  for (const Comparison& comparison : kSupplement) {
    const std::array<int, 3> tally =
        comparison.duel().Tally(OnSmd(comparison.In(results), {number}), measure);
    std::ranges::transform(sum, tally, sum.begin(), std::plus());
  }
  return sum;
}

repro::Claim WinsMostInstances() {
  return {"With each algorithm, GO wins more than half of the instances in both measures",
          "At least 27 of 36, or 10 of 12 with BLEAQ", [](const repro::Results& results) {
            std::vector<repro::Finding> parts;
            for (const Comparison& comparison : kSupplement) {
              for (const Measure measure : {Measure::kAccuracy, Measure::kEvaluations}) {
                const std::vector<Contest> contests = OnSmd(comparison.In(results), kAllSmd);
                const auto [wins, ties, losses] = comparison.duel().Tally(contests, measure);
                repro::Finding part = comparison.duel().WinsAll(contests, measure);
                part.verdict = wins > ties + losses    ? repro::Verdict::kReproduced
                               : losses >= wins + ties ? repro::Verdict::kContradicted
                                                       : repro::Verdict::kInconclusive;
                part.ours = measure == Measure::kAccuracy
                                ? fmt::format("{} accuracy {}/{}/{}", Capitals(comparison.algorithm), wins,
                                              ties, losses)
                                : fmt::format("evaluations {}/{}/{}", wins, ties, losses);
                parts.push_back(part);
              }
            }
            return repro::AllOf(parts);
          }};
}

repro::Claim TiesOnSmd9() {
  return {"On SMD9, which is one group, at most a fifth of the tests find a difference", "None does",
          [](const repro::Results& results) {
            const auto accuracy = TallyOn(results, 9, Measure::kAccuracy);
            const auto evaluations = TallyOn(results, 9, Measure::kEvaluations);
            const int differences = accuracy[0] + accuracy[2] + evaluations[0] + evaluations[2];
            const int tests = differences + accuracy[1] + evaluations[1];
            return repro::Holds(5 * differences <= tests, fmt::format("{} of {} do", differences, tests),
                                TrialsIn(results));
          }};
}

repro::Claim LosesOnSmd12() {
  return {"On SMD12, GO is less accurate in most comparisons", "It is at 10+10 with every algorithm",
          [](const repro::Results& results) {
            const auto [wins, ties, losses] = TallyOn(results, 12, Measure::kAccuracy);
            repro::Finding finding = repro::Holds(
                losses > wins + ties,
                fmt::format("better in {}, tied in {}, worse in {}", wins, ties, losses), TrialsIn(results));
            if (losses <= wins + ties && wins < ties + losses)
              finding.verdict = repro::Verdict::kInconclusive;
            return finding;
          }};
}

repro::Item Figure4(const repro::Request& request) {
  repro::Item item = {
      .id = "fig4",
      .title = "Figure 4: rank-sum tests of each algorithm with and without GO",
      .caption = "The tests of Tables S-I to S-V, counted over their instances.",
      .metrics = kRunMetrics,
      .paper_trials = kPaperTrials,
      .figure =
          [](const repro::Results& results) {
            const auto panel = [&](const char* title, Measure measure) {
              return repro::PanelOrReason(title, [&] { return TallyPanel(results, measure); });
            };
            return report::Figure{
                .panels = {panel("Normalised accuracy", Measure::kAccuracy),
                           panel("Evaluations", Measure::kEvaluations)},
                .columns = 2,
                .note = fmt::format("Two-sided tests at 0.05 on {} runs.", TrialsIn(results))};
          },
      .claims = {WinsMostInstances(), TiesOnSmd9(), LosesOnSmd12()}};
  for (const Comparison& comparison : kSupplement) {
    for (repro::Arm& arm : ArmsOf(comparison, request)) item.arms.push_back(std::move(arm));
  }
  return item;
}

}  // namespace

double QuotedRateOnSmd(const std::string& algorithm, int size) {
  return std::ranges::find(kSupplement, algorithm, &Comparison::algorithm)->rates.at(size);
}

std::vector<repro::Item> Comparisons(const repro::Request& request) {
  std::vector<repro::Item> items;
  items.reserve(kSupplement.size() + 2);
  for (const Comparison& comparison : kSupplement) items.push_back(TableOf(comparison, request));
  items.back().claims.push_back(SolvesCheaply(kSupplement.back()));
  items.push_back(Figure4(request));
  items.push_back(TableOf(kLargest, request));
  return items;
}

}  // namespace sonde::go_paper
