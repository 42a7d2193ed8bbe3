#pragma once

#include <cstdint>
#include <optional>
#include <set>
#include <vector>

#include "storage/store.h"

namespace sonde::study {

// A copy of a store's trials, which is brought up to date at the cost of what has changed.
class TrialCache {
 public:
  void Refresh(Store& store);

  // By id, as they are stored.
  const std::vector<Trial>& trials() const { return trials_; }
  std::int64_t finished() const { return finished_; }
  // The ids of the pending trials whose results a run owes.
  const std::set<std::int64_t>& owed() const { return owed_; }

 private:
  void Count(const Trial& trial, bool is_added);

  std::optional<Records::Mark> mark_;
  std::vector<Trial> trials_;
  std::int64_t finished_ = 0;
  std::set<std::int64_t> owed_;
};

}  // namespace sonde::study
