// What the committed record found.

#include "items/account.h"

namespace sonde::cagebo_paper {
namespace {

using enum repro::Verdict;

std::vector<repro::Reading> Readings() {
  return {
      {"decoded-feasible", kReproduced,
       "On the grid 99% of its proposals are feasible, but few are new: of its 55 plans, only 3 lie outside "
       "the labelled examples."},
      {"synthetic-lowest", kReproduced,
       "It leads both narrowly: by 2% to 5% on Keane and by 5% on Levy. Choosing labelled points at random "
       "does better on Keane, and with these examples about as well on Levy."},
      {"levy-contrast", kContradicted, "It ends at 91 and both baselines at 96, where the optimum is 75."},
      {"grid-lead", kContradicted,
       "CageBO ends at a variance of 0.087, behind VAE-BO's 0.063 and annealing's 0.051. It gains faster "
       "than annealing at first, but no faster than VAE-BO."},
      {"grid-balance", kContradicted,
       "The workloads of its zones span 0.71 on average, against 0.59 for VAE-BO and 0.47 for annealing."},
      {"atlanta-reduction", kReproduced,
       "It ends at 0.16 and random choice at 0.29. It gains more in each half of the run, though only just "
       "in the second."},
      {"atlanta-policy", kInconclusive,
       "Its plans are nearer to that than annealing's, but 40 trials cannot tell them from VAE-BO's. The "
       "objective asks only for even workloads."},
      {"atlanta-lowest", kInconclusive,
       "CageBO ends at 0.16, below annealing's 0.23. Its lead over VAE-BO's 0.18 is too small for 40 trials "
       "to decide."}};
}

std::vector<repro::Conclusion> Conclusions() {
  return {{"On two test functions CageBO beats the paper's baselines, simulated annealing and a plain "
           "autoencoder, but only by 2% to 5%.",
           {"synthetic-lowest"}},
          {"There it spends 70% of its evaluations on points that it has already tried, and on one of the "
           "two, choosing examples at random does better.",
           {"synthetic-lowest"}},
          {"In dividing a grid into police zones it ends behind both baselines, against the paper's finding: "
           "its zones' workloads have a variance of 0.087, and theirs 0.051 and 0.063.",
           {"grid-lead", "grid-balance"}},
          {"On the grid 99% of the plans that it proposes are feasible, but nearly all are examples that it "
           "was given.",
           {"decoded-feasible"}}};
}

std::vector<repro::Cause> Causes() {
  const std::string repeats = "Only about 33 of its 110 evaluations are of different points.";
  const std::string milp =
      "No experiment isolated it, but the MILP is given the rates and the rules, which the searches are not.";
  const std::string stays =
      "No experiment isolated it. CageBO tries 3 plans outside the examples, VAE-BO 9 and annealing 40, and "
      "sonde's variant, which seeks new plans, ends at a variance of 0.027.";
  const std::string one_method = "With only feasible examples the two are one method.";
  return {
      {"fig3", "over 95%",
       "No experiment isolated it. Some latent points decode to outside the disc, and the confidence bound "
       "knows nothing of the rule."},
      {"fig4", "On Keane, CageBO ends below Random",
       repeats + " sonde's variant, which never repeats one, is about level with Random."},
      {"fig4", "at least 10%", repeats + " sonde's variant, which never repeats one, reaches the optimum."},
      {"fig5", "judged apart", stays},
      {"fig5", "below the MILP", milp},
      {"fig5", "exact travel times", milp},
      {"fig6", "judged apart",
       "The range follows the variance, in which it ends behind both (Figure 5). No experiment isolated "
       "why."},
      {"fig6", "those of the MILP", milp},
      {"fig6", "exact travel times", milp},

      {"beyond-notebook", "ends below VAE-BO", one_method},
      {"beyond-notebook", "VAE-BO ends within",
       "Our VAE-BO is level with CageBO. The notebook's VAE also generates the examples, and on Keane fits "
       "them far worse than its conditional one; we have not isolated that effect."},
      {"beyond-candidates", "Keane's bump, 30 variables: with prior draws, CageBO ends below Random",
       "No experiment isolated it. It tries about half as many different points as Random."},
      {"beyond-candidates", "VAE-BO with the same draws",
       "No experiment isolated it. On Keane and Levy it tries far fewer different points than VAE-BO: 57 "
       "against 95, and 26 against 70."},
      {"beyond-decoders", "over 95%",
       "No experiment isolated it. The loss rewards reconstructing the labelled plans, and nothing in it "
       "holds a new plan to the rules."},

      {"beyond-graft", "Colouring",
       "The costs depend on pairs of labels, so Graft's model of totals has nothing to find."},

      {"beyond-graft", "Noisy islands",
       "Most runs end far from the best of the many islands; we have not separated the effect of the noise "
       "from that of the local minima."}};
}

}  // namespace

repro::Account Findings() {
  return {.summary =
              "CageBO optimises under rules that are known only from examples: an autoencoder learns what "
              "feasible decisions look like, and Bayesian optimisation searches its latent space.",
          .key_figure = "fig4",
          .conclusions = Conclusions(),
          .limits =
              "Atlanta's call data is not public, and the paper's integer program could only be "
              "reconstructed, so neither counts here: one reconstruction beats CageBO by far, and another "
              "loses to it. The grid's travel times and labelled plans are our reading of the paper, and "
              "each problem has one set of examples and one pair of trained models.",
          .statements = Statements(),
          .readings = Readings(),
          .causes = Causes()};
}

}  // namespace sonde::cagebo_paper
