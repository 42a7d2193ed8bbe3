#include "record.h"

#include <nlohmann/json.hpp>

#include "sonde/core/errors.h"
#include "sonde/core/internal/files.h"

namespace sonde::report {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Cell, text, style, link)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Column, heading, is_numeric)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Table, columns, rows, caption, note)

}  // namespace sonde::report

namespace sonde::repro {

NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ClaimRecord, item, claim, paper, ours, verdict, trials, paper_trials, note)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(ItemRecord, id, title, caption, is_finished, notices, files, table)
NLOHMANN_DEFINE_TYPE_NON_INTRUSIVE(Provenance, paper, title, citation, command, profile, date, commit,
                                   build_flags, code_version, processor, seed, threads, cpu_seconds,
                                   trials_computed, trials_reused, trials_skipped, trials_failed,
                                   data_credits)

void SaveRecord(const Record& record, const std::filesystem::path& folder) {
  const auto save = [&](const char* name, const nlohmann::json& content) {
    // A path on the command line need not be UTF-8.
    WriteFileAtomically(folder / name,
                        content.dump(2, ' ', false, nlohmann::json::error_handler_t::replace) + "\n");
  };
  save("provenance.json", record.provenance);
  save("items.json", record.items);
  save("claims.json", record.claims);
}

std::optional<Record> LoadRecord(const std::filesystem::path& folder) {
  const auto load = [&](const char* name) { return nlohmann::json::parse(ReadFile(folder / name)); };
  try {
    Record record;
    load("provenance.json").get_to(record.provenance);
    load("items.json").get_to(record.items);
    load("claims.json").get_to(record.claims);
    return record;
  } catch (const InputError&) {
    return std::nullopt;
  } catch (const nlohmann::json::exception&) {
    return std::nullopt;
  }
}

std::map<std::string, Record> LoadRecords(const std::filesystem::path& folder) {
  std::map<std::string, Record> records;
  for (const auto& entry : std::filesystem::directory_iterator(folder)) {
    if (auto record = LoadRecord(entry.path())) records[entry.path().filename()] = std::move(*record);
  }
  return records;
}

}  // namespace sonde::repro
