#pragma once

#include <vector>

#include "sonde/lookahead/internal/levels.h"
#include "sonde/lookahead/internal/planner.h"

namespace sonde::lookahead {

// The local maximisers of one level's two terms, best first. Level 0 has no coarse term.
struct Rung {
  std::vector<Maximum> coarse;
  std::vector<Maximum> fine;
};

// One maximiser of each term: level 0's, then the coarse and the fine one of each level above.
using Route = std::vector<Maximum>;

// Level 0 plus each fine less its coarse, for the point and the value alike (equation 9).
Maximum Telescope(const Route& route);

// `size` is the number of points in a maximiser. A pair may be turned round to lie nearer.
Route Match(const std::vector<Rung>& ladder, Matching matching, int size);

struct Estimate {
  // Within the region's box.
  Maximum maximum;
  // What it was made from. With one tree, that is a single rung.
  std::vector<Rung> ladder;
  Route route;
};

// Each level draws from its own stream of `rng`.
Estimate EstimateMaximum(Planner& planner, const LookaheadOptions& options, const Rng& rng);

}  // namespace sonde::lookahead
