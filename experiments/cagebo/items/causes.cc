// Why claims fail in the paper profile.

#include "items/items.h"

namespace sonde::cagebo_paper {

std::vector<repro::Cause> Causes() {
  const std::string little_to_gain =
      "There is little to gain on Keane, where Random alone ends within 5% of the optimum.";
  const std::string stalls =
      "Algorithm 1 returns to points that it has tried, which takes about two thirds of its evaluations "
      "here.";
  const std::string milp = "The MILP is given the rates and the rules, which the searches are not.";
  const std::string grid =
      "In 50 iterations on the grid, none of these searches gets clearly further than random labelled plans "
      "do.";
  const std::string early = "Nearly all of its gain comes in the first half.";
  const std::string spread = "The final variances differ more between trials than between these methods.";
  return {
      {"fig3", "CageBO-paper proposes",
       "Some latent points decode to outside the disc, and the confidence bound knows nothing of the rule."},
      {"fig3", "CageBO proposes",
       "It has its draws checked in the order of a confidence bound that knows nothing of the rule, until "
       "one passes."},
      {"fig4", "On Keane, CageBO-paper ends below Random", stalls},
      {"fig4", "On Keane", little_to_gain},
      {"fig4", "On Levy, CageBO-paper", stalls},
      {"fig4", "On Levy, CageBO ends at least",
       "Its lead over VAE-BO is just about 10%, and the optimum leaves room for little more."},
      {"fig5", "the MILP", milp},
      {"fig5", "On the grid", grid},
      {"fig6", "the MILP", milp},
      {"fig7", "in each half", early},
      {"fig7", "the real plan", "Some trials end above that plan and most below."},
      {"fig8", "has the most work",
       "The objective rewards even workloads, and gives that zone no reason to lead."},
      {"fig8", "ends below", spread},
      {"fig8", "nearer than", "All the methods minimise the same variance, and none is told of that policy."},
      {"beyond-candidates", "Keane's bump, 30 variables: with prior draws, CageBO-paper ends below Random",
       "It tries about half as many different points as Random, and its model does not make up for that."},
      {"beyond-candidates", "Keane", little_to_gain},
      {"beyond-candidates", "grid", grid},
      {"beyond-candidates", "Atlanta", spread},
      {"beyond-decoders", "over 95%",
       "The loss rewards reconstructing the labelled plans, and nothing in it holds a new plan to the "
       "rules."},
      {"beyond-graft", "grid: Graft ends below every",
       "Its 55 evaluations are set against the best of 5,000 plans, which about half of its runs reach."},
      {"beyond-graft", "Ackley",
       "CageBO does nearly as well in all but two runs, which stay in a local minimum and widen the "
       "interval."},
      {"beyond-graft", "Busiest",
       "About half of its runs pass the best labelled plan, and a few end far above it."},
      {"beyond-graft", "Colouring",
       "The costs depend on pairs of labels, so Graft's model of totals has nothing to find."},
      {"beyond-graft", "shell", "Both reach the same minimum in most runs, and each misses it in three."},
      {"beyond-graft", "Noisy islands",
       "Most runs end far from the best of the many islands; we have not separated the effect of the noise "
       "from that of the local minima."}};
}

}  // namespace sonde::cagebo_paper
