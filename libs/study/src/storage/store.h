#pragma once

#include <atomic>
#include <chrono>
#include <filesystem>
#include <functional>
#include <memory>
#include <mutex>
#include <optional>
#include <string>
#include <string_view>

#include "storage/records.h"
#include "storage/schema.h"
#include "storage/unsaved.h"
#include "storage/waiting.h"

namespace sonde::study {

// The file study.db, or the same database in memory. Threads may share one Store, and processes one file.
// Every function waits while another process keeps it from the file, and throws Interruption if the hooks say
// to stop.
class Store {
 public:
  // Creates the file, or brings it to the latest format. Throws InputError, and leaves the file as it is, if
  // it is damaged, is something else, or comes from a later version.
  explicit Store(const std::filesystem::path& folder, Migrations migrations = StudyMigrations(),
                 WaitHooks hooks = {});
  // An empty one in memory.
  Store();
  // A copy of the folder's, or an empty one if it has none. Nothing in the folder changes.
  static std::unique_ptr<Store> CopyOf(const std::filesystem::path& folder, WaitHooks hooks);
  // One in memory, from what Serialize gave. Throws InputError for other bytes.
  static std::unique_ptr<Store> Deserialize(std::string_view bytes);
  ~Store();

  // The bytes of a study.db with the same content.
  std::string Serialize();

  void Read(const std::function<void(const Records&)>& work);
  // All or nothing, and on the disk when it returns. Others wait meanwhile, so keep it short.
  void Write(const std::function<void(Records&)>& work);
  // Records::PutEvaluated, without a long wait. If the file is busy, the trial goes to the disk as an unsaved
  // one, and the next transaction of any process stores it.
  void WriteEvaluated(Trial& trial, bool is_retry);

 private:
  enum class Access { kRead, kWrite };

  Store(std::filesystem::path file, WaitHooks hooks, std::nullptr_t /*unopened*/);
  void Create(Migrations migrations);
  void Open(const std::string& address, int flags);
  void Initialize(Migrations migrations);
  std::size_t CheckedFormat(Migrations migrations);
  void Migrate(std::size_t format, Migrations migrations);
  void Transact(Access access, const std::function<void()>& work);
  // False, with nothing done, if another process still keeps it from the file after `patience`.
  bool TryTransact(Access access, std::chrono::milliseconds patience, const std::function<void()>& work);
  Records MakeRecords() { return {*database_, statements_, written_}; }
  void StoreUnsaved(bool waits);
  // Turns SQLite's errors into ones that name the file and say what to do.
  void WithClearErrors(const std::function<void()>& work) const;

  std::filesystem::path file_;
  WaitHooks hooks_;
  // Unset for a database that is no study's own file.
  std::optional<UnsavedResults> unsaved_;
  std::atomic<bool> has_remarked_on_unsaved_ = false;
  std::unique_ptr<SQLite::Database> database_;
  Statements statements_;
  bool is_configured_ = false;
  std::mutex mutex_;
  std::vector<std::int64_t> written_;
};

}  // namespace sonde::study
