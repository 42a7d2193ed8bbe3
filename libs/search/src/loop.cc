#include "sonde/search/loop.h"

#include <algorithm>

#include <fmt/format.h>

#include "sonde/core/errors.h"

namespace sonde::search {

StopReason RunLoop(Strategy& strategy, const BlackBox& black_box, const LoopOptions& options, const Rng& rng,
                   History& history) {
  if (options.batch_size < 1) {
    throw InputError(fmt::format("batch_size must be at least 1, got {}", options.batch_size));
  }
  while (history.tried() < options.budget) {
    const Suggestion suggestion =
        strategy.Suggest(history, std::min(options.batch_size, options.budget - history.tried()), rng);
    if (suggestion.points.rows() == 0) return StopReason::kSpaceExhausted;
    for (const Vector point : suggestion.points.rowwise()) history.Record(point, black_box(point));
    if (options.after_batch) options.after_batch(history, suggestion);
  }
  return StopReason::kBudgetSpent;
}

}  // namespace sonde::search
