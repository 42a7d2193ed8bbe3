// Why claims fail in the paper profile.

#include "items/items.h"

namespace sonde::mlmc_paper {

std::vector<repro::Cause> Causes() {
  const std::string jumps =
      "Runs that end on another peak set the mean's slope; the median's is within the tolerance.";
  const std::string no_cancelling =
      "While x₁ can change peaks, the halves' errors do not cancel, and a few runs set the mean.";
  const std::string little_bias =
      "Level 0's eight samples leave too little bias for the corrections to remove.";
  const std::string raw = "The raw model is nearly white noise on a wide domain, so progress varies widely.";
  const std::string level0 = "The corrections add little to level 0, which is that nested MC.";
  const std::string quoted =
      "The quoted mean has a sampling error too, and comes from a model that we could only reconstruct.";
  const std::string defers =
      "A look-ahead puts off exploiting, and at this accuracy MLMC's level 0 has only five fantasies.";
  const std::string smooth =
      "A look-ahead puts off exploiting, and on a smooth function LogEI spends those steps refining the "
      "optimum.";
  const std::string rugged = "No method gets near the optimum in 30 steps.";
  return {
      {"fig2", "Theorem 1's sizes, it falls with a slope within 0.25 of -1 (whole", jumps},
      {"fig2", "Theorem 1's sizes",
       "Its level 0 has one inner sample, and while x₁ can change peaks the corrections do not lower that "
       "level's error."},
      {"fig2", "Nested MC's error",
       "At small sizes many runs end on another peak, and their dying out steepens the slope."},
      {"fig2", "for less cost", "The errors are close, though MLMC has under a third of the cost."},
      {"fig2", "the corrections", little_bias},
      {"fig3", "On ", raw},
      {"fig3", "its level 0", level0},
      {"table1", "With the raw model, MLMC closes more of the gap than Random",
       "The raw model is nearly white noise on Griewank's wide domain, where EI also falls far behind "
       "Random."},
      {"table1", "than EI", defers},
      {"table1", "On each function", "It falls short on Griewank, where EI on the same model does not."},
      {"table1", "MLMC's mean gap",
       "The paper gives no settings for its column, and with none of our three models does even EI reach "
       "it."},
      {"table1", "of that quoted", quoted},
      {"fig4", "The maximiser's error", jumps},
      {"fig5", "The maximum's error",
       "These increments are plain, while our sizes, those of the authors' code, assume the faster decay of "
       "antithetic ones."},
      {"fig5", "(whole domain)", jumps},
      {"fig5", "(x on one peak)",
       "The sizes assume antithetic increments, and the slope is reached only once x₁ is held as well."},
      {"fig6", "The plain increment falls", jumps},
      {"fig6", "The antithetic increment", no_cancelling},
      {"fig6", "With two inner samples",
       "Averaging the halves cancels noise at every size, so here the antithetic increment is smaller from "
       "the "
       "start."},
      {"fig7", "lower log NMSE", "Most runs of both have reached the NMSE's floor by then."},
      {"fig8", "On Branin", "KG refines the optimum further; 2-OPT is ahead of the other three."},
      {"fig8", "On Ackley-5",
       "Just over a tenth of 2-OPT's runs stay far from the optimum, which sets the quantile; we have not "
       "found "
       "why."},
      {"fig8", "On Hartmann-6",
       "Over a fifth of every method's runs end in the second-best minimum, which sets the quantile."},
      {"fig8", "On Cosine-8", "2-OPT and EI stall in local optima, which LCB leaves more often."},
      {"fig9", "On ", raw},
      {"fig9", "its level 0", level0},
      {"beyond-greed", "Branin", smooth},
      {"beyond-greed", "camel", smooth},
      {"beyond-greed", "Hartmann-6", smooth},
      {"beyond-greed", "On ", rugged},
      {"beyond-two-step", "squared error",
       "Distant peaks are often worth nearly the same, and a few jumps between them set the mean."},
      {"beyond-two-step-loop", "Himmelblau", smooth},
      {"beyond-two-step-loop", "On average", "Most of LogEI's lead comes from Himmelblau."},
      {"beyond-two-step-loop", "On ",
       "The regret differs more between trials than between the two methods."}};
}

}  // namespace sonde::mlmc_paper
