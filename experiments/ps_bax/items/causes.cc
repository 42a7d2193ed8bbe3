// Why claims fail in the paper profile.

#include "items/items.h"

namespace sonde::ps_bax {

std::vector<repro::Cause> Causes() {
  const std::string trapped =
      "Up to a quarter of each method's runs stay in the second-best basin, at −0.9, which swamps the "
      "differences.";
  return {
      {"fig2", "On Hartmann", trapped},
      {"fig3", "above 129 m",
       "This set has no crater to find, so PS-BAX gains little inside it, while LSE keeps to its edge."},
      {"fig4", "above 165 m",
       "In seven runs of ten INFO-BAX does miss the western lobe, but that is only 7% of the set."},
      {"fig4", "above 129 m",
       "At this height the western lobe lies well inside the set, and INFO-BAX finds it."},
      {"fig6", "",
       "With the substitute features both methods spend most of their evaluations on outlying genes, while "
       "the largest effects lie among the others."},
      {"table1", "an order of magnitude",
       "With small sets, as on Rosenbrock, GB1 and the gene screens, our INFO-BAX is cheap, since its 30 "
       "draws share their work."},
      {"table1", "longest on GB1",
       "Our network trains for 20 steps an iteration, not 5,000, so INFO-BAX takes longer on Volcano."},
      {"table1", "at least five",
       "Of the paper's five, Hartmann has trapped runs, and Tau and IFN-γ have substitute features."},
      {"table1", "On none of them", "On IFN-γ, with substitute features, it trails by about the tolerance."},
      {"beyond-refined-info-bax", "On Hartmann", trapped},
      {"beyond-fewest-errors", "level sets, it has after 60%",
       "It takes longer on four of the six: a little on two, and much on Levy and Styblinski-Tang."},
      {"beyond-fewest-errors", "On no unseen problem does it end",
       "On the top 50 of the noisy Branin, PS-BAX overtakes it late in the run."}};
}

}  // namespace sonde::ps_bax
