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
    for (Index row = 0; row < suggestion.points.rows(); ++row) {
      const Vector point = suggestion.points.row(row);
      if (suggestion.parts.empty()) {
        history.Record(point, black_box(point));
      } else {
        history.Record(point, black_box(point), suggestion.parts[row].outputs);
      }
    }
    if (options.after_batch) options.after_batch(history, suggestion);
  }
  return StopReason::kBudgetSpent;
}

}  // namespace sonde::search
