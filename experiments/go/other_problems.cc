#include "other_problems.h"

#include "sonde/problems/internal/bilevel_families.h"

namespace sonde::go_paper {
namespace {

using enum problems::Shape;
using enum problems::Classic;

OtherProblem Blocks(std::string name, const problems::RotatedBlocks& options, double noise = 0) {
  return {std::move(name), static_cast<int>(options.num_blocks * options.block_size), noise,
          [=](Rng rng) { return problems::MakeRotatedBlocks(options, rng); }};
}

OtherProblem FiveCopies(std::string name, problems::Classic classic, int size) {
  return {std::move(name), 5 * size, 0, [=](Rng) { return problems::MakeClassic(classic, 5); }};
}

}  // namespace

const std::vector<OtherProblem>& UnseenProblems() {
  static const std::vector<OtherProblem> kProblems = {
      Blocks("valleys", {2, 4, kRosenbrock, kRosenbrock}),
      Blocks("dense-ellipsoid", {1, 10, kEllipsoid, kEllipsoid}),
      Blocks("ackley-leader", {4, 2, kAckley, kEllipsoid}),
      Blocks("wells-follower", {4, 2, kEllipsoid, kWells}),
      Blocks("wells-and-ackley", {2, 3, kWells, kAckley}),
      Blocks("pyramid-leader", {2, 3, kPyramid, kEllipsoid}),
      Blocks("noisy-valleys", {3, 2, kRosenbrock, kEllipsoid}, 1e-3),
      Blocks("noisy-pairs", {15, 1, kAckley, kWells}, 1e-2),
      FiveCopies("clark-westerberg", kClarkWesterberg, 1),
      FiveCopies("shimizu-aiyoshi-1", kShimizuAiyoshi1, 1)};
  return kProblems;
}

const std::vector<OtherProblem>& SeenProblems() {
  static const std::vector<OtherProblem> kProblems = {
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
      FiveCopies("shimizu-aiyoshi-2", kShimizuAiyoshi2, 2)};
  return kProblems;
}

}  // namespace sonde::go_paper
