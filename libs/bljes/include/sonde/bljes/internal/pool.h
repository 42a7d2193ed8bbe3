#pragma once

#include <optional>
#include <vector>

#include "sonde/bljes/internal/game.h"
#include "sonde/core/random.h"

namespace sonde::bljes {

inline constexpr Index kLargestPool = 250'000;

// The positions of one level's variables, and of their features.
std::vector<Index> VariablesOf(const search::Space& space, Level level);
std::vector<Index> FeaturesOf(const search::Space& space, Level level);

// The space of one level's variables, for a space without candidates. Its points are that level's *choices*.
search::Space SpaceOf(const search::Space& space, Level level);

// In lexicographic order.
Matrix DistinctRows(const Matrix& rows);

// Whether the space is small enough for every step to draw functions on the whole of it.
bool IsListed(const search::Space& space);

// All of a level's choices if the space has candidates or fits in a pool; otherwise an even spread of `most`.
Matrix Choices(const search::Space& space, Level level, Index most);

// Each choice with its numeric variables moved at random, by up to its radius as a share of their ranges.
Matrix Nearby(const search::Space& own, const Matrix& choices, const Vector& radii, Rng& rng);

// All of a level's choices if there are at most `count`. Otherwise as many Sobol points, but for `near` of
// them that lie at every scale around any `center`, which is a point of the whole space.
Matrix NewChoices(const search::Space& space, Level level, Index count, const std::optional<Vector>& center,
                  Index near, Rng& rng);

// The bilevel problem solved on a pool, as rows of the pool.
struct Solution {
  // For each of the leader's choices, unless the follower has no feasible reply.
  std::vector<std::optional<Index>> replies;
  // The leader's merit at each of those.
  Vector merits;
  // Unset if nothing is feasible.
  std::optional<Index> optimum;
};

// Every pairing of some choices of the leader with some of the follower.
class Pool {
 public:
  // Throws InputError if the pool would be too large.
  Pool(const search::Space& space, const Matrix& leaders, const Matrix& followers);
  // Of both levels' Choices.
  Pool(const search::Space& space, Index most);

  Index size() const { return points_.rows(); }
  Index count(Level level) const { return level == Level::kLeader ? size() / followers_ : followers_; }
  Index Row(Index leader, Index follower) const { return leader * followers_ + follower; }
  Index Choice(Level level, Index row) const {
    return level == Level::kLeader ? row / followers_ : row % followers_;
  }

  const Matrix& points() const { return points_; }
  const PointSet& features() const { return features_; }
  // False for the pairings that a table of candidates lacks.
  const Eigen::ArrayX<bool>& is_allowed() const { return is_allowed_; }

  // Given a row of outputs for each point. Ties go to the first.
  Solution Solve(const Game& game, const Matrix& outputs) const;

 private:
  Index followers_;
  Matrix points_;
  PointSet features_;
  Eigen::ArrayX<bool> is_allowed_;
};

}  // namespace sonde::bljes
