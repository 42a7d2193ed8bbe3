#pragma once

#include <functional>
#include <optional>

#include "sonde/bljes/internal/pool.h"

namespace sonde::bljes {

struct NestedSearchOptions {
  // The choices that a level starts from, if the space is too large to list.
  Index leader_points = 100;
  Index follower_points = 100;
  // Each round tries a few points near a level's best, and looks closer if none is better.
  int rounds = 24;
};

// Solves a bilevel problem of cheap functions without derivatives, in any space and with constraints: first
// on a pool, and then by a random local search for the leader around one for the follower.
class NestedSearch {
 public:
  // A row of outputs for each point.
  using Outputs = std::function<Matrix(const Matrix& points)>;

  NestedSearch(search::Space space, Game game, Outputs outputs, const NestedSearchOptions& options = {});

  struct Replies {
    // Each of the leader's choices with the follower's reply. The row is NaN if there is no feasible one.
    Matrix points;
    Vector leader_merits;
  };
  Replies ReplyTo(const Matrix& leader_choices) const;

  // Nothing if no feasible point was found.
  std::optional<Vector> Solve() const;

 private:
  // Gives the points' merits to one level, and may complete them with the other's reply.
  using Judge = std::function<Vector(Matrix& points)>;

  // Improves each point's variables of this level, starting from the spacing of its first choices.
  void Refine(Level level, const Matrix& first_choices, const Judge& judge, Matrix& points) const;

  search::Space space_;
  Game game_;
  Outputs outputs_;
  NestedSearchOptions options_;
  Matrix followers_;
};

}  // namespace sonde::bljes
