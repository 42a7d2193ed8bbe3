#include "sonde/lookahead/internal/estimators.h"

namespace sonde::lookahead {

Estimate EstimateMaximum(Planner& planner, const LookaheadOptions& options, const Rng& rng) {
  const std::vector<Sizes> levels = Allocate(options);
  const auto draw = [&](std::size_t level) {
    Rng stream = rng.Stream("level", level);
    return Draw(options.variant, levels[level].fantasies, levels[level].samples, stream,
                options.share_samples);
  };
  const Part coarse_part = options.antithetic ? Part::kBothHalves : Part::kFirstHalf;
  const Region& region = planner.situation().now;
  // Where no point can move, maximisers cannot be added up.
  const bool sums_values = options.estimator == Estimator::kMultilevelValue || !region.is_free.any();

  Stage root = Grow(options.variant, draw(0));
  for (std::size_t level = 1; sums_values && level < levels.size(); ++level) {
    const Draws draws = draw(level);
    Graft(root, Grow(options.variant, draws), 1);
    Graft(root, Grow(options.variant, draws, coarse_part), -1);
  }
  Estimate estimate = {.ladder = {{.fine = planner.LocalMaxima(root)}}};

  for (std::size_t level = 1; !sums_values && level < levels.size(); ++level) {
    const Draws draws = draw(level);
    Stage coarse = Grow(options.variant, draws, coarse_part);
    Stage fine = Grow(options.variant, draws);
    if (options.matching == Matching::kLocal) {
      const Maximum first = planner.Climb(coarse, estimate.ladder.back().fine.front().x);
      estimate.ladder.push_back({{first}, {planner.Climb(fine, first.x)}});
    } else {
      estimate.ladder.push_back({planner.LocalMaxima(coarse), planner.LocalMaxima(fine)});
    }
  }
  estimate.route = Match(estimate.ladder, options.matching, root.size);
  estimate.maximum = Telescope(estimate.route);
  auto points = estimate.maximum.x.reshaped(region.points.cols(), root.size);
  for (auto point : points.colwise()) region.box.Clip(point);
  return estimate;
}

}  // namespace sonde::lookahead
