// Figures 3, 4, 6, 9 and 10, and our own look at SMD's full ranges.

#include <fmt/format.h>

#include "items/items.h"

namespace sonde::bljes_paper {
namespace {

repro::Claim BljesLeads(const std::string& problem, const std::string& paper) {
  return {fmt::format("On {}, BLJES scores below BILBO and Random", TitleOf(problem)), paper,
          Beats({problem}, kBljes, {kBilbo, kRandom})};
}

repro::Claim BljesMatchesBilbo(const std::string& problem, const std::string& paper) {
  return {fmt::format("On {}, BLJES and BILBO score within {} of each other", TitleOf(problem), kAlikeScore),
          paper, Matches({problem}, kBljes, kBilbo)};
}

repro::Claim BothBeatRandom(const std::string& problem, const std::string& paper) {
  return {fmt::format("On {}, BLJES and BILBO both score below Random", TitleOf(problem)), paper,
          [=](const repro::Results& results) {
            return repro::AllOf(
                {Beats({problem}, kBljes, {kRandom})(results), Beats({problem}, kBilbo, {kRandom})(results)});
          }};
}

repro::Claim EndAlike(const std::string& problem) {
  constexpr double kAlikeRegret = 0.05;
  return {fmt::format("On {}, BLJES and BILBO end within {} of each other in regret", TitleOf(problem),
                      kAlikeRegret),
          "They differ only at small values", [=](const repro::Results& results) {
            return repro::Alike(results.Of(problem, "bljes").Final("regret"),
                                results.Of(problem, "bilbo", kBilbo.settings).Final("regret"), kAlikeRegret);
          }};
}

// The ranking that the paper reads from Figure 3, and says that more noise keeps.
std::vector<repro::Claim> RankingClaims(const std::string& prefix) {
  std::vector<repro::Claim> claims;
  for (const char* problem : {"bg", "sb", "energy", "smd2"})
    claims.push_back(BljesLeads(problem, prefix + "Clearly superior"));
  for (const char* problem : {"smd1", "smd3"}) {
    claims.push_back(BljesMatchesBilbo(problem, prefix + "Similar"));
    claims.push_back(BothBeatRandom(problem, prefix + "Both fall faster than Random"));
  }
  claims.push_back({"Over the six, BLJES also scores below BILBO with β = 2", "Not tested",
                    Beats(kBenchmarks, kBljes, {kTunedBilbo}),
                    "Our control: the scheduled β explores heavily."});
  return claims;
}

const Names kAllButSmd2 = {"bg", "sb", "energy", "smd1", "smd3"};

}  // namespace

repro::Item Figure3(const repro::Request& request) {
  return RegretItem("fig3", "Figure 3: benchmark problems", "Each evaluation observes both levels.",
                    Compare(kBenchmarks, kEveryone, {}, request), RankingClaims(""));
}

repro::Item Figure4(const repro::Request& request) {
  return RegretItem(
      "fig4", "Figure 4: benchmark problems, decoupled",
      "Each evaluation observes one level, which the method chooses.",
      Compare(kBenchmarks, kEveryone, {.decoupled = true}, request),
      {{"Over the five problems other than SMD2, BLJES scores below BILBO and Random",
        "Lowest on most problems", Beats(kAllButSmd2, kBljes, {kBilbo, kRandom})},
       {"On each of those five, BLJES scores below BILBO", "The only exception is SMD2",
        OnEach(kAllButSmd2, [](const Names& one) { return Beats(one, kBljes, {kBilbo}); })},
       {"On SMD2, BILBO scores below BLJES", "BILBO is better there", Beats({"smd2"}, kBilbo, {kBljes})}});
}

repro::Item Figure6(const repro::Request& request) {
  return RegretItem("fig6", "Figure 6: benchmark problems with more noise",
                    "Figure 3 with a standard deviation of 0.1 in place of 0.001.",
                    Compare(kBenchmarks, kEveryone, {.noise = 0.1}, request),
                    RankingClaims("As in Figure 3: "));
}

repro::Item Figure9(const repro::Request& request) {
  constexpr double kNoBetter = 0.1;
  return RegretItem(
      "fig9", "Figure 9: benchmark problems on continuous domains",
      "The sampled problems and the gain are climbed by implicit gradients. The regret is against the "
      "continuous optimum.",
      Compare(kBenchmarks, {kBljes, kRandom}, {.continuous = true}, request),
      {{"On each problem other than SMD2, BLJES scores below Random", "It lowers the regret efficiently",
        OnEach(kAllButSmd2, [](const Names& one) { return Beats(one, kBljes, {kRandom}); })},
       {fmt::format("On SMD2, Random scores less than {} above BLJES", kNoBetter),
        "BLJES is no better than Random there", Beats({"smd2"}, kRandom, {kBljes}, kNoBetter)}});
}

repro::Item Figure10(const repro::Request& request) {
  return RegretItem("fig10", "Figure 10: problems with constraints on both levels",
                    "The regret also counts the violation of each constraint.",
                    Compare({"smd9", "smd10", "smd11", "smd12"}, kEveryone, {}, request),
                    {BljesLeads("smd9", "It falls faster"), BljesLeads("smd11", "It falls faster"),
                     BothBeatRandom("smd10", "Both fall quickly"), EndAlike("smd10"),
                     BljesMatchesBilbo("smd12", "Comparable"),
                     BothBeatRandom("smd12", "Both are much better than Random")});
}

repro::Item FullRanges(const repro::Request& request) {
  const Names problems = {"smd1-full", "smd2-full", "smd3-full"};
  return RegretItem(
      "beyond-full-ranges", "Beyond the paper: SMD with its full ranges",
      "The paper gives no ranges. Figure 3 keeps clear of the poles of tan and ln; these grids reach them.",
      Compare(problems, {kBljes, kBilbo, kRandom}, {}, request),
      {{"On each of the three, BLJES still scores below Random", "Not tested",
        OnEach(problems, [](const Names& one) { return Beats(one, kBljes, {kRandom}); })}});
}

}  // namespace sonde::bljes_paper
