#include "storage/store.h"

#include <algorithm>
#include <random>

#include <SQLiteCpp/Backup.h>
#include <SQLiteCpp/SQLiteCpp.h>
#include <fmt/format.h>
#include <sqlite3.h>

#include "sonde/core/errors.h"
#include "sonde/core/internal/files.h"
#include "storage/locks.h"

namespace sonde::study {

namespace {

// While a writer waits for readers, SQLite keeps new ones out. So a writer waits in spells, and lets go
// between.
constexpr std::chrono::milliseconds kShortestSpell(100);
constexpr std::chrono::milliseconds kLongestSpell(800);

}  // namespace

Store::Store(std::filesystem::path file, WaitHooks hooks, std::nullptr_t /*unopened*/)
    : file_(std::move(file)), hooks_(std::move(hooks)) {}

Store::Store(const std::filesystem::path& folder, Migrations migrations, WaitHooks hooks)
    : Store(folder / "study.db", std::move(hooks), nullptr) {
  unsaved_.emplace(folder);
  WithClearErrors([&] {
    if (!std::filesystem::exists(file_)) Create(migrations);
    // An absolute path cannot be taken for one of SQLite's "file:" addresses.
    Open(std::filesystem::absolute(file_), SQLite::OPEN_READWRITE);
    std::size_t format = 0;
    Transact(Access::kRead, [&] { format = CheckedFormat(migrations); });
    if (format == migrations.size()) return;
    Transact(Access::kWrite, [&] { Migrate(CheckedFormat(migrations), migrations); });
  });
}

Store::Store() : Store("the study in memory", {}, nullptr) {
  Open(":memory:", SQLite::OPEN_READWRITE | SQLite::OPEN_CREATE);
  Initialize(StudyMigrations());
}

std::unique_ptr<Store> Store::CopyOf(const std::filesystem::path& folder, WaitHooks hooks) {
  Store original(folder / "study.db", std::move(hooks), nullptr);
  if (!std::filesystem::exists(original.file_)) return std::make_unique<Store>();
  std::unique_ptr<Store> copy(new Store("the copy of " + original.file_.string(), {}, nullptr));
  std::vector<UnsavedResults::Entry> unsaved = UnsavedResults(folder).Load();
  original.WithClearErrors([&] {
    original.Open(std::filesystem::absolute(original.file_), SQLite::OPEN_READWRITE);
    copy->Open("", SQLite::OPEN_READWRITE | SQLite::OPEN_CREATE);  // A temporary file.
    std::size_t format = 0;
    original.Transact(Access::kRead, [&] {
      format = original.CheckedFormat(StudyMigrations());
      SQLite::Backup(*copy->database_, *original.database_).executeStep();
    });
    copy->Write([&](Records& records) {
      copy->Migrate(format, StudyMigrations());
      for (auto& [file_name, trial, is_retry] : unsaved) {
        if (records.Claim(file_name)) records.PutEvaluated(trial, is_retry);
      }
    });
  });
  return copy;
}

std::unique_ptr<Store> Store::Deserialize(std::string_view bytes) {
  std::unique_ptr<Store> store(new Store("the serialised study", {}, nullptr));
  store->WithClearErrors([&] {
    store->Open(":memory:", SQLite::OPEN_READWRITE | SQLite::OPEN_CREATE);
    // SQLite takes this memory over.
    auto* copy = static_cast<unsigned char*>(sqlite3_malloc64(bytes.size() + 1));
    if (copy == nullptr) throw std::bad_alloc();
    std::ranges::copy(bytes, copy);
    store->database_->check(
        sqlite3_deserialize(store->database_->getHandle(), "main", copy, std::ssize(bytes), std::ssize(bytes),
                            SQLITE_DESERIALIZE_FREEONCLOSE | SQLITE_DESERIALIZE_RESIZEABLE));
    store->Transact(Access::kWrite,
                    [&] { store->Migrate(store->CheckedFormat(StudyMigrations()), StudyMigrations()); });
  });
  return store;
}

Store::~Store() = default;

std::string Store::Serialize() {
  std::string bytes;
  Read([&](const Records& /*records*/) {
    sqlite3_int64 size = 0;
    const std::unique_ptr<unsigned char, void (*)(void*)> copy(
        sqlite3_serialize(database_->getHandle(), "main", &size, 0), sqlite3_free);
    if (!copy) throw std::bad_alloc();
    bytes.assign(copy.get(), copy.get() + size);
  });
  // These two bytes of the header name the kind of journal. A database in memory cannot have a write-ahead
  // log.
  bytes.replace(18, 2, 2, '\1');
  return bytes;
}

void Store::Read(const std::function<void(const Records&)>& work) {
  WithClearErrors([&] {
    StoreUnsaved(/*waits=*/false);
    Transact(Access::kRead, [&] { work(MakeRecords()); });
  });
}

void Store::Write(const std::function<void(Records&)>& work) {
  WithClearErrors([&] {
    // Results may be set aside during the wait, and the work has to see them.
    for (bool is_done = false; !is_done;) {
      StoreUnsaved(/*waits=*/true);
      Transact(Access::kWrite, [&] {
        Records records = MakeRecords();
        const auto is_stored = [&](const UnsavedResults::Entry& entry) {
          return records.IsClaimed(entry.file_name);
        };
        is_done = !unsaved_ || std::ranges::all_of(unsaved_->Load(), is_stored);
        if (is_done) work(records);
      });
    }
  });
}

void Store::WriteEvaluated(Trial& trial, bool is_retry) {
  WithClearErrors([&] {
    if (TryTransact(Access::kWrite, kShortestSpell, [&] { MakeRecords().PutEvaluated(trial, is_retry); }))
      return;
    unsaved_.value().Add(trial, is_retry);
  });
}

void Store::StoreUnsaved(bool waits) {
  std::vector<UnsavedResults::Entry> entries =
      unsaved_ ? unsaved_->Load() : std::vector<UnsavedResults::Entry>();
  if (entries.empty()) return;
  const auto put = [&] {
    Records records = MakeRecords();
    for (auto& [file_name, trial, is_retry] : entries) {
      if (records.Claim(file_name)) records.PutEvaluated(trial, is_retry);
    }
  };
  if (waits) {
    Transact(Access::kWrite, put);
  } else if (!TryTransact(Access::kWrite, kShortestSpell, put)) {
    if (has_remarked_on_unsaved_.exchange(true)) return;
    return hooks_.remark(fmt::format(
        "{} holds {}, so {} safe in {}, and will count once it lets go", DescribeLockHolder(file_),
        file_.string(), entries.size() == 1 ? "1 result is" : fmt::format("{} results are", entries.size()),
        unsaved_->folder().string()));
  }
  unsaved_->Remove(entries);
}

// The file appears complete or not at all, so that an empty one can only be a damaged one.
void Store::Create(Migrations migrations) {
  Locks locks(file_.parent_path(), hooks_);
  const Locks::Lock lock = locks.Wait(Locks::kAsking);
  if (std::filesystem::exists(file_)) return;
  const std::filesystem::path draft = file_.parent_path() / ".study.db.new";
  std::filesystem::remove(draft);
  // These are of a database that the user has since removed.
  for (const char* ending : {"-journal", "-wal", "-shm"}) std::filesystem::remove(file_.string() + ending);
  if (!unsaved_->Load().empty())
    std::filesystem::rename(unsaved_->folder(), FreeNumberedPath(unsaved_->folder()));

  Open(std::filesystem::absolute(draft), SQLite::OPEN_READWRITE | SQLite::OPEN_CREATE);
  database_->exec("PRAGMA journal_mode = MEMORY");
  Initialize(migrations);
  database_.reset();
  std::filesystem::rename(draft, file_);
}

void Store::Initialize(Migrations migrations) {
  Transact(Access::kWrite, [&] {
    database_->exec(fmt::format("PRAGMA application_id = {}", kApplicationId));
    Migrate(0, migrations);
    database_->exec(fmt::format("INSERT INTO settings VALUES ('seed', {}), ('tables', 'interpreted')",
                                std::random_device()()));
  });
}

void Store::Open(const std::string& address, int flags) {
  statements_.clear();
  database_ = std::make_unique<SQLite::Database>(address, flags);
  is_configured_ = false;
}

std::size_t Store::CheckedFormat(Migrations migrations) {
  const auto pragma = [&](const std::string& name) {
    return database_->execAndGet("PRAGMA " + name).getInt64();
  };
  const std::int64_t format = pragma("user_version");
  if (pragma("application_id") != kApplicationId || format < 1) {
    throw SQLite::Exception("it lacks the mark of a study", SQLITE_NOTADB);
  }
  if (format > std::ssize(migrations)) {
    throw InputError(fmt::format("{} has format {}, but this sonde reads only up to {}; use a newer sonde",
                                 file_.string(), format, migrations.size()));
  }
  // With a write-ahead log, which a user may have switched on, the last pages can be in that.
  if (std::filesystem::is_regular_file(file_) &&
      database_->execAndGet("PRAGMA journal_mode").getString() != "wal" &&
      std::cmp_less(std::filesystem::file_size(file_), pragma("page_count") * pragma("page_size"))) {
    throw SQLite::Exception("it has been cut short", SQLITE_CORRUPT);
  }
  if (database_->execAndGet("PRAGMA quick_check(1)").getString() != "ok") {
    throw SQLite::Exception("it fails SQLite's check", SQLITE_CORRUPT);
  }
  return format;
}

void Store::Migrate(std::size_t format, Migrations migrations) {
  for (const std::string_view script : migrations.subspan(format)) database_->exec(std::string(script));
  database_->exec(fmt::format("PRAGMA user_version = {}", migrations.size()));
}

void Store::Transact(Access access, const std::function<void()>& work) {
  Waiting waiting(hooks_, [&] {
    return fmt::format("{} to end its transaction on {}", DescribeLockHolder(file_), file_.string());
  });
  for (auto spell = kShortestSpell; !TryTransact(access, spell, work);
       spell = std::min(2 * spell, kLongestSpell))
    waiting.Pause();
}

// All the locks are taken at the start, so that neither the work nor the commit can find the file busy.
bool Store::TryTransact(Access access, std::chrono::milliseconds patience,
                        const std::function<void()>& work) {
  const std::scoped_lock lock(mutex_);
  try {
    database_->setBusyTimeout(static_cast<int>(patience.count()));
    // SQLite's check of a trial's state would take most of the time of storing it. Reading a trial checks
    // that too.
    if (!is_configured_)
      database_->exec(
          "PRAGMA synchronous = EXTRA; PRAGMA trusted_schema = OFF; PRAGMA ignore_check_constraints = ON");
    is_configured_ = true;
    database_->exec(access == Access::kWrite ? "BEGIN EXCLUSIVE" : "BEGIN; PRAGMA schema_version");
  } catch (const SQLite::Exception& error) {
    database_->tryExec("ROLLBACK");
    if (error.getErrorCode() == SQLITE_BUSY) return false;
    throw;
  }
  try {
    work();
    database_->exec("COMMIT");
  } catch (...) {
    database_->tryExec("ROLLBACK");
    throw;
  }
  return true;
}

void Store::WithClearErrors(const std::function<void()>& work) const {
  try {
    work();
  } catch (const SQLite::Exception& error) {
    if (error.getErrorCode() == SQLITE_CORRUPT || error.getErrorCode() == SQLITE_NOTADB) {
      throw InputError(
          fmt::format("{} is damaged or is not a study ({}); restore it from a copy, or move it "
                      "away to start afresh",
                      file_.string(), error.what()));
    }
    throw std::runtime_error(fmt::format("cannot use {}: {}", file_.string(), error.what()));
  }
}

}  // namespace sonde::study
