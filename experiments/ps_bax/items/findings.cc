// What the committed record found. All numbers are those of paper_figures/ps-bax.

#include "items/account.h"

namespace sonde::ps_bax {
namespace {

using enum repro::Verdict;

std::vector<repro::Reading> Readings() {
  return {
      {"hartmann", kContradicted,
       "PS-BAX ends at a log₁₀ regret of −3.06, near EI and just below INFO-BAX, as the paper says. But EI "
       "does not beat INFO-BAX: they end at −2.83 and −2.82."},
      {"ackley", kReproduced,
       "PS-BAX ends with about a tenth of the regret of INFO-BAX and of EI, which leads early and then "
       "stalls. When INFO-BAX gets local searches too, its gap shrinks from 1.03 to 0.16 in log₁₀ regret."},
      {"himmelblau", kReproduced, "Every method, even random sampling, ends with an F1 above 0.99."},
      {"volcano-lead", kReproduced,
       "Above 165 m, the threshold in the authors' code, PS-BAX ends with an F1 of 0.977, against 0.962 for "
       "INFO-BAX and 0.936 for LSE. Above 129 m, the threshold in the paper's text, LSE leads it by 0.005."},
      {"volcano-map", kReproduced,
       "INFO-BAX misses 4.6% of the set on average, and PS-BAX 1.1%. INFO-BAX loses the lobe on the left in "
       "16 of 30 runs, and PS-BAX in none."},
      {"top-k", kReproduced,
       "On Rosenbrock PS-BAX ends at a Jaccard distance of 0.03 and INFO-BAX at 0.004, against 0.70 for "
       "random sampling. On our stand-in for GB1 they end at 0.06 and 0.02, against 0.94."},
      {"gene-screens", kContradicted,
       "With our substitute gene features PS-BAX leads on Tau, but trails by 0.06 on IFN-γ. These features "
       "barely predict a gene's effect, so this says nothing about the paper's result. We also doubt the "
       "gene names in the authors' IFN-γ table; the page of settings says why."},
      {"faster", kReproduced,
       "In our code an iteration of PS-BAX is 8 to 139 times as fast on the five problems that need no "
       "stand-in, and 2 to 7 times on the three stand-ins. The lead is widest on the two level sets, whose "
       "target sets are large."},
      {"orders-of-magnitude", kContradicted,
       "In our code the ratio is over 10 on four of the eight problems. The paper's own table has 8.7 on "
       "Ackley and 6.0 on GB1."},
      {"gb1-time", kContradicted,
       "With our short training PS-BAX is slowest on GB1, but INFO-BAX is slower on Volcano, at 0.25 s an "
       "iteration against 0.12 s."},
      {"five-of-eight", kInconclusive,
       "PS-BAX is ahead on Hartmann, Ackley, Volcano and our Tau. It is behind on Rosenbrock and on our "
       "IFN-γ, and the other two are undecided."},
      {"competitive", kInconclusive,
       "On average PS-BAX is ahead or within our tolerance on seven problems. On our IFN-γ it trails by "
       "0.065 ± 0.024, and the tolerance is 0.05."}};
}

std::vector<repro::Cause> Causes() {
  const std::string trapped =
      "About a third of each method's runs stay in the second-best basin, at −0.9, which swamps the "
      "differences.";
  return {
      {"fig2", "On Hartmann",
       "EI stays in the second-best basin in 44 of 120 runs, and INFO-BAX in 33. Among the other runs, EI "
       "ends 0.4 lower."},
      {"fig3", "above 129 m",
       "No experiment isolated it. This set has no crater to find, so we suspect that PS-BAX gains little "
       "inside it, while LSE keeps to its edge."},
      {"fig4", "the share of the set", "The lobe that INFO-BAX tends to miss is only 7% of the set."},
      {"fig6", "",
       "No experiment isolated it. With the substitute features both methods spend most of their evaluations "
       "on outlying genes, while the largest effects lie among the others."},
      {"table1", "an order of magnitude",
       "Our INFO-BAX is cheap where the target set is small: on Rosenbrock, GB1 and the gene screens."},
      {"table1", "longest on GB1",
       "The fit on GB1 takes us 0.03 s an iteration, far less than INFO-BAX's choice on Volcano."},
      {"table1", "at least five", "Of the paper's five, IFN-γ goes the other way, with substitute features."},
      {"table1", "On none of them",
       "The interval on IFN-γ, whose features are substitutes, includes the tolerance."},
      {"beyond-refined-info-bax", "On Hartmann", trapped},
      {"beyond-fewest-errors", "level sets, it has after 60%",
       "It needs 67 to 76 of the 100 iterations on Levy and on the two noisy problems. No experiment "
       "isolated why."}};
}

}  // namespace

repro::Account Findings() {
  return {.summary =
              "To find a set of points, such as where a costly function exceeds a threshold, PS-BAX draws "
              "one guess at the set and evaluates its most uncertain point, in place of the slow search for "
              "information in its rival INFO-BAX.",
          .key_figure = "fig4",
          .conclusions = {{"In our code PS-BAX chooses its points 8 to 139 times as fast as INFO-BAX, on the "
                           "five problems that need no stand-in.",
                           {"faster"}},
                          {"It is best at mapping where a volcano is above 165 m, the height in the authors' "
                           "code; INFO-BAX loses a whole lobe in about half of its runs. At 129 m, the "
                           "height that the paper's text implies, the older method LSE does better.",
                           {"volcano-lead", "volcano-map"}},
                          {"It optimises the Ackley function best, though most of its lead over INFO-BAX "
                           "comes from that method's coarse search. On Hartmann it is just ahead too. "
                           "Expected improvement only ties with INFO-BAX there, where the paper has it win.",
                           {"ackley", "hartmann"}},
                          {"It does about as well as INFO-BAX on Himmelblau's level set and on Rosenbrock's "
                           "four best points, as the paper says.",
                           {"himmelblau", "top-k"}}},
          .limits =
              "The two gene screens and the protein GB1 ran only on stand-ins: other gene features, another "
              "subset of variants and shorter training. The paper's results on them, its counts over all "
              "eight problems and the size of its speed-ups are therefore neither confirmed nor refuted.",
          .statements = Statements(),
          .readings = Readings(),
          .causes = Causes()};
}

}  // namespace sonde::ps_bax
