// Why claims fail in the paper profile.

#include "items/items.h"

namespace sonde::go_paper {

std::vector<repro::Cause> Causes() {
  const std::string window =
      "We let GA and DE stagnate for longer than the paper does, which costs most in small groups; "
      "beyond-window has the printed rule.";
  const std::string bleaq =
      "On SMD1 to 5 our GO-BLEAQ spends several times the paper's evaluations of the follower.";
  const std::string blma =
      "Without GO our BLMA spends nearly all of the leader's budget, where the paper's often stops at half.";
  const std::string corner =
      "In some runs on SMD6 the CMA-ES of one pair, repaired at the bounds, collapses near a corner, and "
      "nothing "
      "restarts it.";
  return {
      {"table-s2", "fewer evaluations",
       "On SMD11 at 10+10 BIDE alone stalls early, far from the optimum, and GO's large group costs as "
       "much."},
      {"table-s2", "saves", window},
      {"table-s3", "more accurate",
       "BLEAQ's quadratics fit SMD6 exactly, while GO leaves its equally good responses to a GA."},
      {"table-s3", "saves", bleaq},
      {"table-s4", "more accurate",
       "GO gives a group of one level to DE without BLMA's local search, and SMD5, 7 and 8 have such "
       "groups."},
      {"table-s4", "saves", blma},
      {"table-s5", "more accurate",
       "BL-CMA-ES alone solves those instances, to median errors below 1e-6, and GO's are a few times "
       "larger."},
      {"table-s5", "the median run",
       "On SMD7 at 10+10 half of the runs end in a local minimum of Griewank's function."},
      {"fig4", "more than half",
       "Our BLMA alone is accurate on SMD5, 7 and 8, where GO withholds its local search."},
      {"table4", "more accurate",
       "BL-CMA-ES alone solves SMD5 and SMD6, while some runs with GO leave a group of them unsolved."},
      {"table5", "evaluations of BL-CMA-ES",
       "On our instance a response takes about 190 evaluations with GO, against 44 on the paper's."},
      {"table5", "saves", window},
      {"table-s6", "With 7 starts", "One run on SMD4 leaves one variable in a local minimum."},
      {"table-s7", "With the rule", corner},
      {"fig-s1", "On SMD5", "Equation 7 also fires in Rosenbrock's flat valley, mostly at θ₂ = 1.3."},
      {"table-s8", "as printed",
       "It probes from the lower bounds, where the couplings of SMD7, and now and then of others, are below "
       "its "
       "ε = 1e-4."},
      {"table-s9", "SQP makes",
       "On the four tied problems the error comes from groups of several variables, which SQP does not get."},
      {"table-s9", "more accurate",
       "BL-CMA-ES alone solves SMD4 and SMD6 in the median run, so there is little to gain."},
      {"beyond-window", "NBLEA on SMD",
       "Our GO-NBLEA saves nothing on SMD10 and SMD12, where the paper's saves 60%."},
      {"beyond-window", "BLEAQ", bleaq},
      {"beyond-window", "BLMA", blma},
      {"beyond-descent", "On every unseen problem, GO-Descent takes",
       "Where a level has local optima, its global search costs more than its descents."},
      {"beyond-descent", "On every unseen problem, GO-Descent's",
       "That problem has noise and local optima at both levels, and GO-Descent stops after a twenty-fifth of "
       "its "
       "rival's evaluations."},
      {"beyond-descent", "On SMD9",
       "SMD9 is one group, on which GO-Descent is more accurate but spends about a tenth more."}};
}

}  // namespace sonde::go_paper
