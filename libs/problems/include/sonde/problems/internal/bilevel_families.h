#pragma once

#include "sonde/core/random.h"
#include "sonde/problems/bilevel.h"

// Bilevel problems with known solutions that owe nothing to SMD. docs/bilevel-problems.md defines them.
namespace sonde::problems {

// Each is least at the origin, where it is 0.
enum class Shape { kEllipsoid, kRosenbrock, kRastrigin, kPyramid, kAckley, kWells };

struct RotatedBlocks {
  Index num_blocks = 1;
  // The variables of each level in one block, from 1 to 16.
  Index block_size = 1;
  Shape leader = Shape::kEllipsoid;
  Shape follower = Shape::kEllipsoid;
};

// The stream draws the rotations, the solution, the curved response and the order of the variables.
BilevelBenchmark MakeRotatedBlocks(const RotatedBlocks& options, Rng rng);

enum class Classic { kBard, kClarkWesterberg, kLinear, kMirrlees, kShimizuAiyoshi1, kShimizuAiyoshi2 };

// The sum of independent copies of a small problem from the literature. It has no `response`.
BilevelBenchmark MakeClassic(Classic classic, Index copies);

// Uniform among the orthogonal matrices.
Matrix RandomRotation(Index size, Rng& rng);

}  // namespace sonde::problems
