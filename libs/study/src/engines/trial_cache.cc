#include "engines/trial_cache.h"

#include <algorithm>
#include <utility>

namespace sonde::study {

void TrialCache::Refresh(Store& store) {
  store.Read([&](const Records& records) {
    if (!records.IsOwnSince(mark_)) *this = {};
    // An error half-way leaves no mark, so that the next call starts afresh.
    records.ForEachChange(std::exchange(mark_, std::nullopt), records.LastId(), [&](Trial trial) {
      auto place = std::ranges::lower_bound(trials_, trial.id, {}, &Trial::id);
      if (place != trials_.end() && place->id == trial.id) {
        Count(*place, /*is_added=*/false);
      } else {
        place = trials_.emplace(place);
      }
      *place = std::move(trial);
      Count(*place, /*is_added=*/true);
    });
    mark_ = records.Now();
  });
}

void TrialCache::Count(const Trial& trial, bool is_added) {
  if (trial.is_finished()) finished_ += is_added ? 1 : -1;
  if (!is_added) owed_.erase(trial.id);
  if (is_added && trial.state == State::kPending && trial.is_automatic) owed_.insert(trial.id);
}

}  // namespace sonde::study
