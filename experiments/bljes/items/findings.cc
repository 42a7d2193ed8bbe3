// What the committed record found.

#include "items/account.h"

namespace sonde::bljes_paper {
namespace {

std::vector<repro::Reading> Readings() {
  using enum repro::Verdict;
  return {
      {"prior-random", kReproduced,
       "In all nine settings BLJES's typical regret is about 70 to 400 times lower than Random's."},
      {"prior-lead", kReproduced,
       "Over the nine settings, BLJES's typical regret is 1.6 times lower than that of our best BILBO. In "
       "most single settings the lead is within the noise."},
      {"prior-exception", kInconclusive,
       "BLJES reaches a regret of 0 there after 25 iterations on average, and our best BILBO after 40, which "
       "ten trials cannot tell apart."},
      {"benchmark-lead", kReproduced,
       "BLJES's typical regret is 2 to 6 times lower than that of our best BILBO on all four, and the lead "
       "is clear on each."},
      {"benchmark-random", kReproduced, "BLJES finds the exact optimum in all 60 trials, and Random in one."},
      {"benchmark-level", kInconclusive,
       "BLJES and our best BILBO are alike on SMD1. On SMD3 BLJES's typical regret is about half of BILBO's, "
       "which is too near our tolerance to decide. Both are over 200 times below Random."},
      {"decoupled-random", kReproduced,
       "BLJES's typical regret is over 20 times lower than Random's on both."},
      {"decoupled-lead", kInconclusive,
       "BLJES leads our best BILBO clearly on BG, SB and SMD3, and within the noise on the others. That "
       "includes SMD2, where the paper has BILBO ahead."},
      {"samples-bg", kReproduced,
       "With 10 to 50 samples, the typical regret stays within a factor of 1.4 of that with 30. Every trial "
       "ends at the optimum, so 50 cannot end lower."},
      {"noise", kInconclusive,
       "BLJES still leads our best BILBO on BG, SB and SMD2, and Random on all six. It also leads on SMD3, "
       "where the paper has the two alike."},
      {"decoupled-priors", kInconclusive,
       "In eight settings, BLJES's typical regret is up to 5 times lower than that of our best BILBO. At "
       "(0.25, 0.1) it is 1.5 times higher, and ten trials cannot show that this is within our tolerance."},
      {"samples-others", kReproduced,
       "Over the five problems, the typical regret with 10 to 50 samples stays within a factor of 1.4 of "
       "that with 30."},
      {"continuous-lead", kReproduced,
       "BLJES's typical regret is over 40 times lower than Random's on BG and SB, and 6 to 100 times lower "
       "on our Energy, SMD1 and SMD3."},
      {"continuous-smd2", kContradicted,
       "SMD2 is where BLJES gains least, but its typical regret is still a third of Random's."},
      {"constrained-lead", kReproduced,
       "BLJES's typical regret is 12 times lower than that of our best BILBO on SMD9, and 8 times lower on "
       "SMD11. Random is further behind on both."},
      {"constrained-smd12", kInconclusive,
       "Both are over 150 times below Random in typical regret. BLJES is about 4 times below our best BILBO, "
       "which is too near our tolerance to decide."},
      {"constrained-smd10", kInconclusive,
       "Both are far ahead of Random. BLJES ends at a mean regret of 0.04 and our best BILBO at 0.01, and 30 "
       "trials cannot show that this difference is small."}};
}

std::vector<repro::Cause> Causes() {
  return {
      {"fig3", "On SMD1 and SMD3, BLJES and the best",
       "On SMD3 that BILBO stalls in two of the 30 trials, and BLJES in none."},
      {"fig4", "but SMD2",
       "On SMD2 the paper's model is slow to rule out poor replies: with sonde's model, coupled BILBO solves "
       "it in every trial. Why the authors' BILBO does better was not found."},
      {"fig5", "K = 50 ends", "Every trial ends at a regret of 0, whatever K."},
      {"fig8", "on each of the five",
       "A trial's score jumps when its regret reaches 0, so on one problem ten trials give intervals as wide "
       "as the tolerance."},
      {"fig9", "On SMD2",
       "No experiment isolated it. The paper gives no ranges for SMD2, and ours keep clear of its pole."},
      {"beyond-full-ranges", "still scores",
       "The grids' ends lie on poles, whose values dwarf those that the model has to tell apart."},
      {"beyond-challenger", "Over the unseen problems, the challenger needs",
       "It saves that much on only one of the nine, and nothing on five. With the same model, BLJES does "
       "about as well."},

      {"beyond-challenger", "The rule", "The two rules end close together on most of the grids."},
      {"beyond-challenger", "Over the development problems",
       "It needs at most 60% of the evaluations on BG, Energy and SMD2, and over 90% on the other three."}};
}

}  // namespace

repro::Account Findings() {
  return {
      .summary =
          "In a bilevel problem a leader chooses first, and a follower replies in its own interest. BLJES "
          "evaluates the two costly objectives where it expects to learn most about the solution.",
      .key_figure = "fig3",
      .conclusions = {{"On functions drawn from a Gaussian process, BLJES's typical regret (its shortfall "
                       "from the solution) is about 70 to 400 times lower than that of random search.",
                       {"prior-random"}},
                      {"On the two benchmarks that the paper defines in full, BLJES finds the exact optimum "
                       "in all 60 trials, and random search in one.",
                       {"benchmark-random"}},
                      {"On the benchmark BG, it matters little whether BLJES draws 10 or 50 samples in a "
                       "step, as the paper says.",
                       {"samples-bg"}},
                      {"BLJES leads our reconstruction of its rival BILBO on the four benchmarks where the "
                       "paper says so. How far depends on one constant of BILBO's: on BG the lead is 16-fold "
                       "with the scheduled value, and 2-fold with the best of three.",
                       {"benchmark-lead"}}},
      .limits =
          "BILBO is our reconstruction, and the Energy problem is our own. The paper gives no ranges for the "
          "SMD problems: we chose ours after seeing results, and with the suite's own BLJES cannot be told "
          "from random search on SMD1 to SMD3.",
      .statements = Statements(),
      .readings = Readings(),
      .causes = Causes()};
}

}  // namespace sonde::bljes_paper
