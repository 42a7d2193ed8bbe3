#pragma once

#include <vector>

#include "sonde/bljes/internal/implicit.h"
#include "sonde/bljes/internal/pool.h"
#include "sonde/solvers/internal/lbfgs.h"

namespace sonde::bljes {

// How the features of a space are shared out, and how a reply is differentiated.
struct Layout {
  Layout(const search::Space& space, std::shared_ptr<const ImplicitGradients> some_gradients);

  // Leaves these features free in [0, 1], and holds the others where they are.
  static solvers::Box BoxAround(const Vector& point, const std::vector<Index>& free);

  std::vector<Index> leader;
  std::vector<Index> follower;
  Movable movable;  // The real variables.
  std::shared_ptr<const ImplicitGradients> gradients;
};

// One sample of an unconstrained game on a continuous domain, solved. Points are features. The layout and the
// paths must outlive it.
class SampledGame {
 public:
  // `paths` has one for each output. The solution on the pool provides the starts of all local searches.
  SampledGame(const Layout& layout, const Game& game, std::vector<const gp::Path*> paths, const Pool& pool,
              const Solution& solution);

  const gp::Path& path(Index output) const { return *paths_[output]; }
  const Vector& optimum() const { return optimum_; }

  // The point with the follower's features replaced by its reply. That is the best of the local maxima that
  // the pool's replies to the nearest leaders lead to.
  Vector Reply(const Vector& point) const;

  // Turns a function's gradient at a reply into its gradient with respect to the leader's features alone.
  Vector ThroughReply(const Vector& reply, Vector gradient) const;

 private:
  const Layout& layout_;
  Quantity follower_;
  std::vector<const gp::Path*> paths_;
  // The two levels' features of each reply in the pool.
  Matrix pool_leaders_;
  Matrix pool_followers_;
  Vector optimum_;
};

}  // namespace sonde::bljes
