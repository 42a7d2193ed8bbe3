// What the committed record found. It is written after the run, and shapes no trial and no verdict.

#include "items/account.h"

namespace sonde::mlmc_paper {
namespace {

std::vector<repro::Reading> Readings() {
  using enum repro::Verdict;
  return {
      {"wrong-peak", kReproduced,
       "With 8 samples the estimate peaks on the wrong hill in 27 of 200 runs, and with 512 in none."},
      {"mlmc-rate", kReproduced, "The slope is −1.03, where the paper has −1."},
      {"nested-rate", kReproduced,
       "The slope is −0.70 at the authors' sizes, where the paper has −0.5, and so only just within our "
       "tolerance. Over larger sizes it steepens to −0.87."},
      {"equal-cost", kReproduced,
       "At our highest cost MLMC's error is 0.58 times nested Monte Carlo's. But at the highest cost of the "
       "authors' script, a tenth of ours, it is 1.5 times."},
      {"growing-gain", kReproduced,
       "MLMC's error falls with a slope of −1.03 against −0.70. But at the finest accuracy, its coarsest "
       "level alone has a lower error than the whole."},
      {"faster-search", kReproduced, "After the same CPU time MLMC is ahead on all six of our functions."},
      {"gaps", kContradicted,
       "With the model of the authors' code MLMC closes 66% of the gap on average, where the paper has 97%. "
       "The domains of their earlier commit give 65%, and a scaled model 88%."},
      {"best-in-table", kContradicted,
       "With the model of the authors' code MLMC is clearly ahead in one of the eight rows, the mean on the "
       "six-hump camel."},
      {"outer-rate", kContradicted,
       "The error falls faster than the paper reports, with a slope of −1.37 against −0.92."},
      {"inner-rate", kReproduced, "The slope is −1.00, where the paper has −1.05."},
      {"value-rate", kContradicted,
       "At costs up to 6,500 the slope is −0.70, where the paper fits −1.08. That agrees with its theorem, "
       "though not with its figure."},
      {"value-maximiser-rate", kContradicted,
       "At costs up to 6,500 the slope is −0.28, where the paper fits −1.16."},
      {"plain-rate", kReproduced, "The slope is −1.05, where the paper has −1.09."},
      {"antithetic-rate", kInconclusive,
       "Even from 2,000 runs, the slope of −1.25 has an interval from −1.67 to −1.01; the paper has −1.59. "
       "With both steps held to one peak it is −1.60."},
      {"antithetic-gain", kInconclusive,
       "The two slopes, −1.25 and −1.05, cannot be told apart. With both steps held to one peak, the "
       "antithetic increment clearly falls faster."},
      {"plain-constant", kContradicted,
       "With two inner samples the plain increment's mean square is nearly four times the antithetic one's."},
      {"maximiser-form-wins", kReproduced,
       "With our solver both forms all but solve the toy in most runs. After the same CPU time the "
       "maximiser's mean log₁₀ error is −9.8, against −9.1."},
      {"value-form-slower", kReproduced,
       "With our solver a suggestion takes 15 ms by the value function, against 6 ms."},
      {"value-form-slower-in-runs", kReproduced,
       "With our solver a suggestion takes 4.8 ms by the value function, against 3.0 ms."},
      {"robust", kContradicted,
       "On our simpler model a one-step method ends lower on three of the four functions. On Hartmann-6 all "
       "end alike."},
      {"faster-pairs", kInconclusive,
       "After the same CPU time MLMC's typical error is about 30% of nested Monte Carlo's on Ackley-2. On "
       "DropWave it is about 80%, a lead that 200 runs cannot tell from none."}};
}

std::vector<repro::Conclusion> Conclusions() {
  return {
      {"MLMC's error falls faster with cost than that of plain nested sampling, as the paper says. But its "
       "coarsest level alone does better still: the corrections add more noise than they remove bias.",
       {"growing-gain"}},
      {"When each step evaluates two points, an optimisation with MLMC is ahead of one with nested sampling "
       "after the same time on Ackley's function, as the paper says. On DropWave its lead is within the "
       "noise. Nested sampling with as few samples as MLMC's coarsest level does about as well as MLMC.",
       {"faster-pairs"}},
      {"Four of the paper's convergence rates hold on its own test problem, and one is faster than reported. "
       "Rare jumps between near-equal peaks leave the two on antithetic sampling open; with those ruled out, "
       "they match.",
       {"outer-rate", "inner-rate", "plain-rate", "mlmc-rate", "nested-rate", "antithetic-rate",
        "antithetic-gain"}},
      {"The reported lead over nine published methods does not appear. With the model of the authors' code, "
       "MLMC closes 66% of the gap to the optimum, not 97%.",
       {"gaps", "best-in-table"}}};
}

std::vector<repro::Cause> RateCauses() {
  const std::string jumps =
      "With few samples many runs land on another peak, and their dying out steepens the slope.";
  const std::string jumps_alone = jumps + " Without those runs it is within the tolerance.";
  const std::string second_step = "The second step can still change peaks; holding it too restores the rate.";
  const std::string no_cancelling =
      "The antithetic increment gains its faster rate only when the second step is held to one peak too.";
  const std::string logarithm =
      "Theorem 1's cost has a squared logarithm: over these sizes, an error that falls as the theorem bounds "
      "it has a slope of −0.68.";
  return {
      {"fig2", "Theorem 1's sizes, MLMC's error falls with a slope within 0.25 of -1 (x on", logarithm},
      {"fig2", "of -1 (whole", jumps},
      {"fig2", "of -0.5 (whole", jumps_alone},
      {"fig2", "of the same cost",
       "The corrections take three fifths of this cost and gain nothing: level 0 alone has an error of "
       "0.009, and the whole 0.012."},
      {"fig2", "for less cost", "The errors are close, though MLMC has under a third of the cost."},
      {"fig2", "the corrections",
       "Level 0's eight samples leave too little bias for the corrections to remove, and they add noise."},
      {"fig4", "of -0.92 (x",
       "The second step can still change peaks; holding it too gives a slope of −1.06."},
      {"fig4", "of -1.05 (whole",
       "At the largest sizes two of the 2,000 runs land on another peak, and each makes up two fifths of the "
       "mean."},
      {"fig4", "(whole", jumps + " Without those runs the slope at the authors' sizes is −0.99."},
      {"fig4", "of -1.05 (x on one peak", second_step},
      {"fig5", "the maximiser's error against the cost falls with a slope within 0.25 of -1.16 (whole",
       "At the highest cost about one run in six still lands on another peak, and those set the mean."},
      {"fig5", "With Theorem 1's sizes", logarithm},
      {"fig6", "The plain increment falls with a slope within 0.25 of -1.09 (x on", second_step},
      {"fig6", "of -1.59 (whole",
       "The few runs that change peaks set the mean: at 128 samples, one run in 2,000 makes up a third of "
       "it."},
      {"fig6", "of -1.59 (x on", no_cancelling},
      {"fig6", "than the plain one (", no_cancelling},
      {"fig6", "With two inner samples",
       "No experiment isolated it. Averaging both halves of the samples cancels noise at every size, and the "
       "authors' code couples the halves differently from the paper's equation, which we follow."}};
}

std::vector<repro::Cause> SearchCauses() {
  const std::string level0 = "The corrections add little to level 0, which is that nested MC.";
  const std::string griewank =
      "The authors' unscaled model is nearly white noise on Griewank's wide domain: MLMC closes 11% of the "
      "gap there, and 92% with a scaled model.";
  const std::string unknown =
      "No cause was found. The paper gives no settings for its column, and none of our three models reaches "
      "it, even with EI.";
  const std::string smooth =
      "No experiment isolated it. We suspect that a look-ahead puts off exploiting, while on a smooth "
      "function LogEI spends those steps refining the optimum.";
  return {

      {"fig3", "its level 0", level0},
      {"table1", "than EI",
       "No experiment isolated it. A look-ahead puts off exploiting, and at this accuracy MLMC's level 0 has "
       "only five fantasies."},
      {"table1", "With the raw model, MLMC closes more of the gap than Random", griewank},
      {"table1", "With the raw model, MLMC's mean gap", "Most of the shortfall is on Griewank. " + griewank},
      {"table1", "MLMC's mean gap", unknown},
      {"table1", "every quoted rival", unknown},
      {"table1", "of that quoted",
       "No experiment isolated it. The quoted mean has a sampling error too, and comes from a model that we "
       "could only reconstruct."},
      {"fig8", "2-OPT ends",
       "We have not isolated a cause. It is not the scoring: all three rules give this verdict."},

      {"fig9", "its level 0", level0},
      {"beyond-greed", "Branin", smooth},
      {"beyond-greed", "camel", smooth},
      {"beyond-greed", "Hartmann-6", smooth},
      {"beyond-greed", "On ", "No method gets near the optimum in 30 steps."},
      {"beyond-two-step", "squared error",
       "Distant peaks are often worth nearly the same, and a few jumps between them set the mean."},

      {"beyond-two-step-loop", "On ",
       "The regret differs more between trials than between the two methods."}};
}

}  // namespace

repro::Account Findings() {
  repro::Account account = {
      .summary =
          "Planning two evaluations ahead takes samples within samples; the paper makes that cheaper by "
          "multilevel Monte Carlo (MLMC), which corrects a rough estimate with a few precise ones.",
      .key_figure = "fig9",
      .conclusions = Conclusions(),
      .limits =
          "Four experiments ran only on stand-ins, and count neither way: the races on six unnamed "
          "functions, the rates and the solver of a second form of MLMC, and the comparison with one-step "
          "methods. The paper gives no settings for its table, so we take the model from the authors' code.",
      .statements = Statements(),
      .readings = Readings(),
      .causes = RateCauses()};
  for (const repro::Cause& cause : SearchCauses()) account.causes.push_back(cause);
  return account;
}

}  // namespace sonde::mlmc_paper
