#include "unseen.h"

#include "sonde/problems/internal/bilevel_families.h"

namespace sonde::go_paper {
namespace {

UnseenProblem Blocks(std::string name, const problems::RotatedBlocks& options, double noise = 0) {
  return {std::move(name), static_cast<int>(options.num_blocks * options.block_size), noise,
          [=](Rng rng) { return problems::MakeRotatedBlocks(options, rng); }};
}

UnseenProblem FiveCopies(std::string name, problems::Classic classic, int size) {
  return {std::move(name), 5 * size, 0, [=](Rng) { return problems::MakeClassic(classic, 5); }};
}

}  // namespace

const std::vector<UnseenProblem>& UnseenProblems() {
  using enum problems::Shape;
  using enum problems::Classic;
  static const std::vector<UnseenProblem> kProblems = {
      Blocks("ellipsoids", {3, 3, kEllipsoid, kEllipsoid}),
      Blocks("dense-valley", {1, 8, kRosenbrock, kEllipsoid}),
      Blocks("rugged-leader", {3, 2, kRastrigin, kEllipsoid}),
      Blocks("rugged-follower", {3, 2, kEllipsoid, kRastrigin}),
      Blocks("rugged-dense", {1, 5, kRastrigin, kEllipsoid}),
      Blocks("rugged-pairs", {20, 1, kRastrigin, kRastrigin}),
      Blocks("pyramids", {3, 2, kPyramid, kPyramid}),
      Blocks("noisy-ellipsoids", {3, 3, kEllipsoid, kEllipsoid}, 1e-3),
      Blocks("noisy-rugged", {3, 2, kRastrigin, kEllipsoid}, 1e-2),
      FiveCopies("bard", kBard, 1),
      FiveCopies("linear", kLinear, 1),
      FiveCopies("mirrlees", kMirrlees, 1),
      FiveCopies("shimizu-aiyoshi", kShimizuAiyoshi, 2)};
  return kProblems;
}

}  // namespace sonde::go_paper
