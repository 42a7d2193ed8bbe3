// What the record found. It is written after the run.

#include "items/account.h"

namespace sonde::go_paper {
namespace {

using enum repro::Verdict;

std::vector<repro::Reading> Readings() {
  return {
      {"overall", kReproduced,
       "At 10+10 variables, GO makes BIDE more accurate on 9 of 12 problems and BL-CMA-ES on 8, and both "
       "cheaper on 10. If infeasible answers rank last, each loses its win in accuracy on SMD11."},
      {"small-groups", kContradicted,
       "With BL-CMA-ES, GO is cheaper on all 27 instances, but more accurate on only 23 and less so on "
       "three. Three of the 23, on SMD11, are wins of infeasible answers."},
      {"tenfold", kReproduced,
       "With BL-CMA-ES it does on 18 of the 27 instances, against the paper's 24. It falls short on SMD11, "
       "and on five other problems at 10+10, where it saves 86% to 88%."},
      {"largest-two-groups", kReproduced,
       "GO saves 23% on SMD10 and 15% on SMD12, and its mean error is larger on both."},
      {"saving", kReproduced,
       "With BL-CMA-ES it saves 66%: 86% to 97% on SMD1 to 8, and at most 54% on the constrained problems."},
      {"one-group", kReproduced,
       "At 10+10 only one of four tests has p below 0.05, too weakly to count among four: GO-BIDE spends 12% "
       "more. At 50+50, Table S-V has GO-BL-CMA-ES significantly cheaper, by 7%: both spend the leader's "
       "whole budget, of which GO's grouping takes a part."},
      {"two-groups", kReproduced,
       "At 10+10, GO-BIDE is more accurate but dearer on SMD10, and the reverse on SMD12. GO-BL-CMA-ES ties "
       "in accuracy on both."},
      {"smd12-saving", kReproduced,
       "At 10+10, GO saves a third of BIDE's evaluations there; one of its 30 runs ends infeasible. With our "
       "stopping rule for CMA-ES it saves nothing."},
      {"groups", kReproduced,
       "At 10+10, the printed rule finds 15 groups in SMD1, 7 in SMD8, 11 in SMD11, two in SMD10 and 12, and "
       "one in SMD9."},
      {"time", kReproduced, "GO is 9 to 23 times as fast on SMD1 to 8, and 1.4 to 2.6 times on SMD10 to 12."},
      {"largest-small-groups", kContradicted,
       "GO is cheaper on all nine problems and more accurate on seven, of which SMD11 ends infeasible. It is "
       "less accurate on SMD5 and SMD6, which it leaves unsolved in 10 and 13 of 30 runs."},
      {"largest-saving", kReproduced,
       "It saves 71%: over 95% on SMD1 to 8, and 13% to 23% on the others. On those both spend nearly all of "
       "the leader's budget, of which GO's grouping takes a part."},
      {"profit", kReproduced,
       "On our instance GO raises the three profits from between 67 and 69 to 83, 86 and 90.4, which is the "
       "optimum."},
      {"pricing-saving", kContradicted,
       "On our instance, with the printed stagnation window, it saves 84%, 61% and 81%. Only the last is "
       "more than 10 points short."},
      {"more-starts", kReproduced,
       "On both problems the follower's median error falls from about 26 with one start to 3.8 with two, and "
       "below 1e-8 with seven."},
      {"seven-starts", kContradicted,
       "With our SQP, seven starts solve SMD3 in all of 150 runs, and SMD4 in 143."},
      {"rule-leader", kReproduced,
       "The rule cuts the leader's median error from between 67 and 453 to below 2e-6. Our CMA-ES still "
       "leaves 3 to 20 of 100 runs unsolved, more at the larger sizes."},
      {"rule-follower", kReproduced,
       "Without the rule, the mean error is below 1e-7 at all three sizes. With it, the runs that our CMA-ES "
       "leaves unsolved raise the mean to between 0.02 and 0.13."},
      {"thresholds-smd5", kInconclusive,
       "The rule is right in 88% of the runs over that region: in all up to θ₂ = 1.1, but in under half at "
       "θ₂ = 1.3."},
      {"thresholds-smd6", kReproduced,
       "The rule sees the many optima in every run, outside that region too."},
      {"grouping", kContradicted,
       "The printed rule never finds SMD7's groups, in 30 runs. On the other eleven problems it errs once in "
       "330."},
      {"sqp-accuracy", kInconclusive,
       "SQP is significantly more accurate on SMD1 to 4, and makes no significant difference on the other "
       "four."},
      {"sqp-evaluations", kContradicted,
       "Our SQP changes the count by at most 1.3%. It saves a little on all but SMD11."},
      {"grouping-alone", kReproduced,
       "It wins both tests on all six, and saves 86% to 90% on five. The sixth, SMD11, ends infeasible with "
       "and without it, and is a tie with feasibility first."},
      {"grouping-alone-ties", kContradicted,
       "It saves 88% on both, and ties on SMD3. On SMD5 it is significantly less accurate."}};
}

std::vector<repro::Cause> Causes() {
  const std::string untested = " No experiment isolated why.";
  const std::string bleaq =
      "On SMD1 to 5 our GO-BLEAQ spends several times the paper's evaluations of the follower." + untested;
  const std::string blma =
      "Without GO our BLMA spends nearly all of the leader's budget, where the paper's often stops at half." +
      untested;
  const std::string smd5 =
      "BL-CMA-ES solves SMD5 with GO and without, and the stopping rule sets the precision. At 10+10 the "
      "median errors are 5e-8 and 2e-8; stopped at a tenth of the deviation, GO reaches 5e-10, still with a "
      "sixth of the evaluations.";
  const std::string smd11 =
      "On SMD11 the leader's constraints allow one of the follower's many best responses, and GO does not "
      "look for it. With sonde's repair, which does, all 30 runs of GO-BL-CMA-ES solve it.";
  const std::string valley =
      "On SMD6, in some runs the CMA-ES of one pair of variables stops on the line of best responses, short "
      "of the leader's favourite, and nothing restarts it. A finer stopping rule does not mend that.";
  return {
      {"fig4-printed", "SMD1–8 and 11, if", smd5},
      {"fig4-printed", "SMD1–8 and 11, with", smd11 + " " + smd5},
      {"fig4-printed", "With BL-CMA-ES at 10+10, GO spends",
       "Our BL-CMA-ES spends the whole budget on SMD12, with GO and without; they differ by 0.1%." +
           untested},
      {"beyond-feasibility", "with feasibility first", smd11},
      {"table-s2", "fewer evaluations",
       "On SMD11 at 10+10 BIDE alone stalls early, far from the optimum, and GO's large group costs as "
       "much."},
      {"table-s2", "saves",
       "This table has our longer stagnation window. With the printed one, the saving at 10+10 is within 4 "
       "points of the paper's."},
      {"table-s3", "more accurate",
       "No experiment isolated it. We suspect that BLEAQ's quadratics fit SMD6 exactly, while GO leaves its "
       "equally good responses to a GA."},
      {"table-s3", "saves", bleaq},
      {"table-s4", "more accurate",
       "No experiment isolated it. GO gives a group of one level to DE without BLMA's local search, and "
       "SMD5, 7 and 8 have such groups."},
      {"table-s4", "saves", blma},
      {"table-s5", "more accurate", smd5 + " " + valley},
      {"table-s5", "the median run",
       "On SMD7 at 10+10 about a third of the runs end in a local minimum of Griewank's function."},
      {"fig4", "more than half",
       "No experiment isolated it. Our BLMA alone is accurate on SMD5, 7 and 8, where GO withholds its local "
       "search."},
      {"table4", "more accurate",
       "BL-CMA-ES alone solves both problems in every run. On SMD5 the rule for multiple optima misfires: "
       "with `--set multiple_optima=ignore`, GO too solves it in all 30 runs. " +
           valley},
      {"table5", "GO saves",
       "With GO-BL-CMA-ES a response takes about 190 evaluations, against the paper's 44. We did not isolate "
       "whether our instance or our CMA-ES's stopping is why."},
      {"table-s6", "With 7 starts",
       "The failed runs leave a variable of the follower's in a local minimum. No experiment isolated why "
       "the paper's SQP escapes those more often than ours."},
      {"table-s7", "With the rule", valley},
      {"fig-s1", "On SMD5", "Equation 7 also fires in Rosenbrock's flat valley."},
      {"table-s8", "as printed",
       "It probes from the lower bounds, where the couplings of SMD7, and now and then of others, are below "
       "its ε = 1e-4. Probing the middle of the box, to a relative tolerance, is right in all 1,440 runs."},
      {"table-s9", "SQP makes",
       "On the four tied problems the error comes from groups of several variables, which SQP does not get."},
      {"table-s9", "SQP saves",
       "Groups with variables of both levels take nearly all of the evaluations, and SQP has no part in "
       "them. No experiment isolated why the paper's SQP costs more than CMA-ES on three problems, and ours "
       "does not."},
      {"table-s9", "with feasibility first", smd11},
      {"table-s9", "On SMD3 and 5", smd5},
      {"beyond-window", "NBLEA on SMD",
       "Our GO-NBLEA saves at most 4% on SMD10 and SMD12, where the paper's saves 60%." + untested},
      {"beyond-window", "BLEAQ", bleaq},
      {"beyond-window", "BLMA", blma},
      {"beyond-descent", "On every unseen problem, GO-Descent takes",
       "All three problems have local optima, which set off its global search. No experiment isolated that "
       "search's share of the cost."},
      {"beyond-descent", "On every unseen problem, GO-Descent's",
       "That problem has noise and local optima at both levels, and GO-Descent stops after a twenty-fifth of "
       "its rival's evaluations. No experiment isolated which of the two misleads it."},
      {"beyond-descent", "On SMD9",
       "SMD9 is one group, on which GO-Descent is more accurate but spends as much, or a little more." +
           untested}};
}

}  // namespace

repro::Account Findings() {
  return {.summary =
              "GO splits a large leader-follower problem into groups of variables that do not interact, and "
              "gives each group to an evolutionary algorithm such as BL-CMA-ES or BIDE.",
          .key_figure = "fig4-printed",
          .conclusions =
              {{"GO saves about the share of evaluations that the paper reports: with BL-CMA-ES, 66% on "
                "twelve test problems (paper: 72%), and 71% at 200 variables (73%).",
                {"saving", "largest-saving"}},
               {"It is more accurate on most problems, but not on all nine that the paper names: on two that "
                "BL-CMA-ES solves anyway, GO can be less precise.",
                {"overall", "small-groups"}},
               {"Its win on one of the nine, SMD11, comes from answers that violate the constraints, which "
                "the paper's measure ignores. With feasibility first, that win is a tie or a loss.",
                {"overall", "small-groups"}},
               {"The printed grouping rule is not always right, although the paper reports no error: at 100 "
                "variables it misses the groups of one problem in all 30 runs.",
                {"grouping"}},
               {"The rule for a follower with many best responses works: it cuts the leader's median error "
                "from 67 or more to below 2e-6.",
                {"rule-leader"}}},
          .limits =
              "No code of GO is published. Three of the paper's five algorithms (NBLEA, BLEAQ and BLMA), its "
              "local search and its pricing instance are our reconstructions, so results that they decide "
              "count neither way. The counts of wins are judged at 20 variables only.",
          .statements = Statements(),
          .readings = Readings(),
          .causes = Causes()};
}

}  // namespace sonde::go_paper
