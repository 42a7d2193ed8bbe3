#pragma once

#include <cstdint>
#include <filesystem>
#include <map>
#include <optional>
#include <string>
#include <vector>

#include "sonde/repro/internal/paper.h"

namespace sonde::repro {

// What a published claim should rest on, unless its paper has fewer.
inline constexpr int kEnoughTrials = 10;

// An entry of claims.json.
struct ClaimRecord {
  std::string item, claim, paper, ours, verdict;
  int trials = 0;
  int paper_trials = 0;
  std::string note;
};

struct ItemRecord {
  std::string id, title, caption;
  bool is_finished = false;
  // What was skipped, and what failed.
  std::vector<std::string> notices;
  // Their names in the paper's folder.
  std::vector<std::string> files;
  // No columns if the item has no table.
  report::Table table;
};

// The content of provenance.json.
struct Provenance {
  std::string paper, title, citation;
  std::string command, profile, date;
  std::string commit, build_flags, code_version, processor;
  std::uint64_t seed = 0;
  int threads = 0;
  // Of all the trials behind the results, whichever run computed them.
  double cpu_seconds = 0;
  int trials_computed = 0;
  int trials_reused = 0;
  int trials_skipped = 0;
  int trials_failed = 0;
  std::vector<std::string> data_credits;
};

// All that a paper's page says. It is kept beside the figures, so that one program can put the results of
// the others on the overview.
struct Record {
  Provenance provenance;
  std::vector<ItemRecord> items;
  std::vector<ClaimRecord> claims;
};

// As provenance.json, items.json and claims.json.
void SaveRecord(const Record& record, const std::filesystem::path& folder);
// Nothing unless the folder holds a whole record.
std::optional<Record> LoadRecord(const std::filesystem::path& folder);
// Those of the subfolders, by name.
std::map<std::string, Record> LoadRecords(const std::filesystem::path& folder);

}  // namespace sonde::repro
