#include "store.h"

#include <random>

#include <SQLiteCpp/SQLiteCpp.h>
#include <fmt/format.h>
#include <sqlite3.h>

#include "lock.h"
#include "sonde/core/errors.h"

namespace sonde::study {

Store::Store(const std::filesystem::path& folder, Migrations migrations) : file_(folder / "study.db") {
  Explaining([&] {
    if (!std::filesystem::exists(file_)) Create(migrations);
    Open(file_, SQLite::OPEN_READWRITE);
    std::size_t format = 0;
    Transact("BEGIN", [&] { format = CheckedFormat(migrations); });
    if (format == migrations.size()) return;
    Transact("BEGIN IMMEDIATE", [&] { Migrate(CheckedFormat(migrations), migrations); });
  });
}

Store::~Store() = default;

void Store::Read(const std::function<void(const Records&)>& work) {
  Explaining([&] { Transact("BEGIN", [&] { work(Records(*database_)); }); });
}

void Store::Write(const std::function<void(Records&)>& work) {
  Records records(*database_);
  Explaining([&] { Transact("BEGIN IMMEDIATE", [&] { work(records); }); });
}

// The file appears complete or not at all, so that an empty one can only be a damaged one.
void Store::Create(Migrations migrations) {
  const Lock lock = Lock::Wait(file_.parent_path(), Lock::kAsking);
  if (std::filesystem::exists(file_)) return;
  const std::filesystem::path draft = file_.parent_path() / ".study.db.new";
  std::filesystem::remove(draft);
  std::filesystem::remove(file_.string() + "-journal");  // Of a database that the user has since removed.

  Open(draft, SQLite::OPEN_READWRITE | SQLite::OPEN_CREATE);
  database_->exec("PRAGMA journal_mode = MEMORY");
  Transact("BEGIN IMMEDIATE", [&] {
    database_->exec(fmt::format("PRAGMA application_id = {}", kApplicationId));
    Migrate(0, migrations);
    database_->exec(fmt::format("INSERT INTO settings VALUES ('seed', {})", std::random_device()()));
  });
  database_.reset();
  std::filesystem::rename(draft, file_);
}

void Store::Open(const std::filesystem::path& path, int flags) {
  constexpr int kPatienceInMilliseconds = 10 * 60 * 1000;
  // An absolute path cannot be taken for one of SQLite's "file:" addresses.
  database_ = std::make_unique<SQLite::Database>(std::filesystem::absolute(path).string(), flags,
                                                 kPatienceInMilliseconds);
  database_->exec("PRAGMA synchronous = EXTRA; PRAGMA trusted_schema = OFF");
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
  if (std::cmp_less(std::filesystem::file_size(file_), pragma("page_count") * pragma("page_size"))) {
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

void Store::Transact(const char* begin, const std::function<void()>& work) {
  const std::scoped_lock lock(mutex_);
  database_->exec(begin);
  try {
    work();
    database_->exec("COMMIT");
  } catch (...) {
    database_->tryExec("ROLLBACK");
    throw;
  }
}

void Store::Explaining(const std::function<void()>& work) const {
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
