#pragma once

#include <cstdint>
#include <functional>
#include <map>
#include <memory>
#include <optional>
#include <string>
#include <string_view>
#include <vector>

#include "sonde/study/trial.h"
#include "storage/go_summary.h"

namespace SQLite {
class Database;
class Statement;
}  // namespace SQLite

namespace sonde::study {

// A connection's compiled statements, by their SQL. They must not outlive it.
using Statements = std::map<std::string, std::unique_ptr<SQLite::Statement>, std::less<>>;

// What can be done to a study's database inside a transaction.
class Records {
 public:
  using Memory = std::map<std::string, std::vector<double>>;

  // A moment in the life of one connection.
  struct Mark {
    std::int64_t data_version = 0;
    std::size_t writes = 0;
  };

  // `written` has the id of each trial that the connection has put, in order.
  Records(SQLite::Database& database, Statements& statements, std::vector<std::int64_t>& written);
  Records(const Records&) = delete;
  Records& operator=(const Records&) = delete;
  ~Records();

  // By id.
  std::vector<Trial> Trials() const;
  // The same one at a time, from the id `first` to the id `last`. `visit` must not write.
  void ForEachTrial(std::int64_t first, std::int64_t last, const std::function<void(Trial)>& visit) const;
  // 0 if there are no trials.
  std::int64_t LastId() const { return Scalar("SELECT max(id) FROM trials"); }
  std::int64_t CountTrials() const { return Scalar("SELECT count(*) FROM trials"); }
  std::int64_t CountDone() const { return Scalar("SELECT count(*) FROM trials WHERE state = 'done'"); }
  Mark Now() const { return {Scalar("PRAGMA data_version"), written_.size()}; }
  // Whether no other connection has changed the database since then.
  bool IsOwnSince(const std::optional<Mark>& mark) const {
    return mark && mark->data_version == Now().data_version;
  }
  // ForEachTrial up to the id `last`. If IsOwnSince the mark, it passes over the trials that have not been
  // put since.
  void ForEachChange(const std::optional<Mark>& mark, std::int64_t last,
                     const std::function<void(Trial)>& visit) const;
  std::optional<Trial> Find(std::int64_t id) const;
  // Gives the trial an id and a place in the order of finishing, if it needs them. What it replaces is kept.
  void Put(Trial& trial);
  // The same for a trial that a run has evaluated. If the user has told a result meanwhile, both are kept. A
  // retry replaces the failure that it repeats.
  void PutEvaluated(Trial& trial, bool is_retry);
  // Notes that the result in an unsaved file of this name is being stored. False if it has been already, as
  // when a crash came before the file's removal.
  bool Claim(const std::string& file_name);
  bool IsClaimed(const std::string& file_name) const { return !Setting("stored " + file_name).empty(); }

  // Drawn when the study was created.
  std::uint64_t Seed() const;
  // Whether sonde 0.1.0 created it, which read the problem's tables literally.
  bool IsFromLiteralRelease() const { return Setting("tables").empty(); }
  // How often a finished trial has been changed.
  std::int64_t Corrections() const;

  // Of the template at this path, as the last run found it. Empty if no run has used it.
  std::string TemplateChecksum(const std::string& path) const { return Setting("template " + path); }
  void SaveTemplateChecksum(const std::string& path, const std::string& checksum);

  // Of the memory that was saved last, or empty.
  std::string MemoryKey() const { return Setting("memory_key"); }
  // Empty unless it was saved under this key.
  Memory LoadMemory(const std::string& key) const;
  void SaveMemory(const std::string& key, const Memory& memory);

  // The same for the weights of a trained model.
  std::vector<double> LoadModel(const std::string& key) const;
  void SaveModel(const std::string& key, const std::vector<double>& weights);

  std::optional<GoSummary> FindGoRun(const std::string& key) const;
  bool HasGoRuns() const;
  // The summary's answer, if it has one, must already be stored as a trial.
  void PutGoRun(const std::string& key, const GoSummary& summary);
  // Batches are numbered from 0. Empty after the last.
  std::vector<double> GoBatch(const std::string& key, std::int64_t number) const;
  void AddGoBatch(const std::string& key, std::int64_t number, const std::vector<double>& numbers);

 private:
  std::string Setting(const std::string& name) const;
  std::int64_t Scalar(const char* query) const;
  // Compiled once, and ready to be bound.
  SQLite::Statement& Prepared(std::string_view sql) const;
  template <typename... Parameters>
  void Execute(std::string_view sql, const Parameters&... parameters);
  void InsertNumbers(const std::string& table, const std::string& name, const std::vector<double>& numbers);

  SQLite::Database& database_;
  std::vector<std::int64_t>& written_;
  Statements& prepared_;
  // The greatest of each so far, once Put has needed it.
  std::optional<std::int64_t> last_id_;
  std::optional<std::int64_t> last_finish_order_;
};

}  // namespace sonde::study
