#pragma once

#include <vector>

#include "sonde/lookahead/lookahead.h"

// Every acquisition function here is a tree: choose points, collect their reward, imagine their outcomes, and
// choose again after each. Its value at x is the root's reward plus the weighted best values of its branches.
namespace sonde::lookahead {

struct Branch;

struct Stage {
  enum class Reward {
    kNone,
    kImprovement,         // Expected improvement of one or two points, in closed form.
    kSampledImprovement,  // The same, over `samples`.
    kMean,                // The posterior mean, less the best value before any fantasy.
  };

  int size = 1;
  Reward reward = Reward::kImprovement;
  // A row of standard normals for each sample, one for each point.
  Matrix samples;
  std::vector<Branch> branches;

  // Below the root: the points last chosen, end to end, which start the next search; and the gradient of the
  // whole tree's value by them.
  Vector choice;
  Vector gradient;
};

struct Branch {
  // The standard normals that make the fantasy, one for each point of the stage above.
  Eigen::Vector2d normals;
  // Negative for a coarse term.
  double weight = 0;
  Stage next;
};

// The random numbers of one estimate: a row of `outer`, a weight and a matrix of `inner` for each fantasy.
struct Draws {
  Matrix outer;
  Vector weights;
  std::vector<Matrix> inner;
};

Draws Draw(Variant variant, Index fantasies, Index samples, Rng& rng, bool share_samples = false);

// Evenly spaced fantasies in [-reach, reach] with the normal density's weights, and no inner samples. The
// integrand has kinks, so Gauss-Hermite nodes would do no better.
Draws Quadrature(Index nodes, double reach);

// Which inner samples a tree uses. Each half gets a maximiser of its own.
enum class Part { kWhole, kFirstHalf, kBothHalves };

Stage Grow(Variant variant, const Draws& draws, Part part = Part::kWhole);

// Adds `factor` times the branches of `other` to `root`.
void Graft(Stage& root, Stage other, double factor);

}  // namespace sonde::lookahead
