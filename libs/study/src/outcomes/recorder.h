#pragma once

#include <optional>
#include <set>
#include <unordered_set>

#include "outcomes/source.h"
#include "sonde/study/internal/searcher.h"
#include "storage/records.h"

namespace sonde::study {

// What recording needs to know of the earlier trials. A study that stays open keeps it, and so looks only at
// those that have changed since.
struct EarlierTrials {
  std::optional<Records::Mark> mark;
  // For Searcher::CheckTrial.
  Values dropped;
  std::unordered_set<std::size_t> hashes_of_results;
  // The ids of the pending ones that somebody has asked for.
  std::set<std::int64_t> asked;
};

// Applies outcomes to a study's trials, one at a time, so that it holds few in memory; docs/commands.md has
// the rules. Throws InputError for an outcome that will not do, after which the transaction has to be undone,
// and `earlier` discarded.
TellSummary RecordOutcomes(Searcher& searcher, const OutcomeSource& source, Records& records,
                           EarlierTrials& earlier, bool overwrite);

}  // namespace sonde::study
