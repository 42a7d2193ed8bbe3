#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "sonde/core/function.h"
#include "sonde/search/internal/batch.h"

// The cheap way to fill a large batch. Conditioning a model on one more point, and climbing its acquisition
// function again, both cost the square of the points that it knows. A round does that once for many points.
// It scores a pool, and after each pick updates only the variances within the pool's best part.
namespace sonde::search {

// Whether the rest of the batch is to be chosen in rounds.
bool NeedsRounds(Index observations, const Batch& batch);

// An acquisition function as a round sees it.
struct RoundScore {
  // All of it, at the round's start.
  const Function& acquisition;
  // The beliefs that the picks change, and whether a pick counts as noisy.
  std::vector<std::shared_ptr<const gp::Posterior>> posteriors;
  bool with_noise = false;
  // The part of the function that depends on those, from a mean and a variance for each. It must not rise as
  // the batch grows.
  std::function<double(const Vector& means, const Vector& variances)> criterion;
  // Is called after each pick, and may change the criterion.
  std::function<void()> on_pick;
};

// Takes up to `most` points, and fewer if the pool's best part runs out. The pool is the space's candidates,
// or else is drawn all over the space and around the features `hints`. Returns how many it took.
Index TakeRound(const Space& whole, const Matrix& hints, const RoundScore& score, Index most, Batch& batch,
                Rng& rng);

}  // namespace sonde::search
