#include <fmt/format.h>

#include "items/items.h"
#include "sonde/repro/internal/plots.h"

namespace sonde::ps_bax {
namespace {

// One member of the top 10 is worth from 0.05 to 0.18.
constexpr double kNoWorseJaccard = 0.1;

repro::Finding WarmIsNoWorse(const repro::Results& results) {
  const auto distances = [&](const repro::Settings& settings) {
    return results.Of("gb1", "ps-bax", settings).MeanOverSteps("jaccard");
  };
  return repro::Exceeds(distances({{"warm_training_steps", 0.0}}), distances({}), -kNoWorseJaccard);
}

report::Figure DrawTrainings(const repro::Results& results) {
  return repro::CurveFigure(
      results,
      {{"gb1", "jaccard", "GB1", {"iteration"}, {.label = "Jaccard distance", .lower = 0, .upper = 1}}}, 1);
}

}  // namespace

repro::Item WarmStart(const repro::Request& request) {
  repro::Arm warm = Compare({"gb1"}, {"ps-bax"}, {request.profile}).front();
  const double iterations = request.Pick(5, 15, 20);
  warm.settings["iterations"] = iterations;
  warm.trials = request.Pick(2, 2, 10);
  warm.expected_seconds = 0.1 * iterations;
  repro::Arm afresh = warm;
  const double steps = request.Pick(5, 100, 5000);
  afresh.settings["training_steps"] = steps;
  afresh.settings["warm_training_steps"] = 0.0;
  afresh.expected_seconds += 0.002 * steps * iterations;
  afresh.label = fmt::format("a new network, {} steps", steps);
  afresh.stroke = {report::kPurple, report::Dash::kDashed};
  warm.label = "warm-started";
  warm.caveat = afresh.caveat = fmt::format("The run stops after {} iterations.", iterations);
  return {
      .id = "beyond-warm-start",
      .title = "Beyond the paper: warm-started training of the deep kernel",
      .caption =
          "PS-BAX on GB1, going on from the previous network or training a new one in every iteration. "
          "The authors train a new one for 5,000 steps, as the paper profile does.",
      .arms = {warm, afresh},
      .metrics = {"jaccard"},
      .figure = DrawTrainings,
      .claims = {{fmt::format("A warm start raises the mean Jaccard distance over the run by less than {}",
                              kNoWorseJaccard),
                  "Not tested", WarmIsNoWorse}}};
}

}  // namespace sonde::ps_bax
