#pragma once

#include <functional>

#include "sonde/search/strategy.h"

namespace sonde::search {

// The outputs at a point. One that is not finite marks the evaluation as failed. A decoupled strategy is told
// only those that it asked for.
using BlackBox = std::function<Vector(const Vector& point)>;

struct LoopOptions {
  // The size at which the history is complete, earlier and failed evaluations included.
  Index budget = 0;
  Index batch_size = 1;
  // Called after each batch has been evaluated and recorded.
  std::function<void(const History&, const Suggestion&)> after_batch;
};

enum class StopReason { kBudgetSpent, kSpaceExhausted };

// Asks, evaluates and records. `history` may hold earlier data, and keeps all that was evaluated even if
// the black box throws.
StopReason RunLoop(Strategy& strategy, const BlackBox& black_box, const LoopOptions& options, const Rng& rng,
                   History& history);

}  // namespace sonde::search
