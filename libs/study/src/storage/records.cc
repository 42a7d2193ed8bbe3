#include "storage/records.h"

#include <array>
#include <cstring>
#include <limits>
#include <set>

#include <SQLiteCpp/SQLiteCpp.h>
#include <SQLiteCpp/VariadicBind.h>
#include <sqlite3.h>

#include "sonde/core/errors.h"
#include "sonde/study/internal/values.h"

namespace sonde::study {
namespace {

const std::string kTrialColumns =
    "id, state, is_automatic, finish_order, variables, outputs, notes, reason, error_output";

Trial TrialInRow(const SQLite::Statement& row) try {
  const std::optional<State> state = StateNamed(row.getColumn(1).getString());
  if (!state) throw InputError("its state is unknown");
  return {.id = row.getColumn(0).getInt64(),
          .state = *state,
          .is_automatic = row.getColumn(2).getInt() != 0,
          .finish_order = row.getColumn(3).getInt64(),
          .variables = ValuesFromJson(row.getColumn(4).getText()),
          .outputs = ValuesFromJson(row.getColumn(5).getText()),
          .notes = ValuesFromJson(row.getColumn(6).getText()),
          .reason = row.getColumn(7).getString(),
          .error_output = row.getColumn(8).getString()};
} catch (const InputError& error) {
  throw SQLite::Exception("trial " + row.getColumn(0).getString() + ": " + error.what(), SQLITE_CORRUPT);
}

std::vector<double> NumbersIn(const SQLite::Column& blob) {
  const std::string bytes = blob.getString();
  std::vector<double> numbers(bytes.size() / sizeof(double));
  if (!numbers.empty()) std::memcpy(numbers.data(), bytes.data(), numbers.size() * sizeof(double));
  return numbers;
}

}  // namespace

Records::Records(SQLite::Database& database, Statements& statements, std::vector<std::int64_t>& written)
    : database_(database), written_(written), prepared_(statements) {}

// A statement that stands in the middle of its rows would hold the file beyond the transaction.
Records::~Records() {
  for (const auto& [sql, statement] : prepared_) statement->tryReset();
}

SQLite::Statement& Records::Prepared(std::string_view sql) const {
  auto found = prepared_.find(sql);
  if (found == prepared_.end())
    found = prepared_.emplace(sql, std::make_unique<SQLite::Statement>(database_, std::string(sql))).first;
  found->second->tryReset();
  return *found->second;
}

template <typename... Parameters>
void Records::Execute(std::string_view sql, const Parameters&... parameters) {
  SQLite::Statement& statement = Prepared(sql);
  SQLite::bind(statement, parameters...);
  statement.exec();
}

void Records::InsertNumbers(const std::string& table, const std::string& name,
                            const std::vector<double>& numbers) {
  SQLite::Statement& insert = Prepared("INSERT INTO " + table + " VALUES (?, coalesce(?, x''))");
  insert.bind(1, name);
  insert.bind(2, numbers.data(), static_cast<int>(numbers.size() * sizeof(double)));
  insert.exec();
}

std::vector<Trial> Records::Trials() const {
  std::vector<Trial> trials;
  ForEachTrial(0, std::numeric_limits<std::int64_t>::max(),
               [&](Trial trial) { trials.push_back(std::move(trial)); });
  return trials;
}

void Records::ForEachTrial(std::int64_t first, std::int64_t last,
                           const std::function<void(Trial)>& visit) const {
  static const std::string kQuery =
      "SELECT " + kTrialColumns + " FROM trials WHERE id BETWEEN ? AND ? ORDER BY id";
  SQLite::Statement& query = Prepared(kQuery);
  SQLite::bind(query, first, last);
  while (query.executeStep()) visit(TrialInRow(query));
}

// A transaction that was undone leaves its ids among the written ones, which does no harm.
void Records::ForEachChange(const std::optional<Mark>& mark, std::int64_t last,
                            const std::function<void(Trial)>& visit) const {
  if (!mark || !IsOwnSince(mark)) return ForEachTrial(0, last, visit);
  for (const std::int64_t id :
       std::set(written_.begin() + static_cast<std::ptrdiff_t>(mark->writes), written_.end())) {
    if (id <= last) ForEachTrial(id, id, visit);
  }
}

std::optional<Trial> Records::Find(std::int64_t id) const {
  std::optional<Trial> found;
  ForEachTrial(id, id, [&](Trial trial) { found = std::move(trial); });
  return found;
}

void Records::Put(Trial& trial) {
  static const std::string kKeep = "INSERT INTO earlier_trials SELECT * FROM trials WHERE id = ?";
  static const std::string kReplace =
      "REPLACE INTO trials (" + kTrialColumns + ") VALUES (?,?,?,?,?,?,?,?,?)";
  if (!last_id_) {
    last_id_ = LastId();
    last_finish_order_ = Scalar("SELECT max(finish_order) FROM trials");
  }
  if (trial.id == 0) trial.id = *last_id_ + 1;
  if (trial.id <= *last_id_) {
    SQLite::Statement& keep = Prepared(kKeep);
    keep.bind(1, trial.id);
    keep.exec();
  }
  if (!trial.is_finished()) {
    trial.finish_order = 0;
  } else if (trial.finish_order == 0) {
    trial.finish_order = *last_finish_order_ + 1;
  }
  last_id_ = std::max(*last_id_, trial.id);
  last_finish_order_ = std::max(*last_finish_order_, trial.finish_order);
  SQLite::Statement& replace = Prepared(kReplace);
  const std::array texts = {std::string(StateName(trial.state)), ToJson(trial.variables),
                            ToJson(trial.outputs), ToJson(trial.notes)};
  replace.bind(1, trial.id);
  replace.bindNoCopy(2, texts[0]);
  replace.bind(3, int{trial.is_automatic});
  replace.bind(4, trial.finish_order);
  for (int i = 1; i < 4; ++i) replace.bindNoCopy(4 + i, texts[i]);
  replace.bindNoCopy(8, trial.reason);
  replace.bindNoCopy(9, trial.error_output);
  replace.exec();
  written_.push_back(trial.id);
}

void Records::PutEvaluated(Trial& trial, bool is_retry) {
  const std::optional<Trial> stored = Find(trial.id);
  // A trial that was cut short has only what it printed to add.
  if (!trial.is_finished() && (!stored || stored->state != State::kPending)) return;
  if (stored && stored->is_finished() && !(is_retry && stored->state == State::kFailed)) trial.id = 0;
  Put(trial);
}

bool Records::Claim(const std::string& file_name) {
  if (IsClaimed(file_name)) return false;
  Execute("INSERT INTO settings VALUES (?, 'yes')", "stored " + file_name);
  return true;
}

std::uint64_t Records::Seed() const {
  return Scalar("SELECT CAST(value AS INTEGER) FROM settings WHERE name = 'seed'");
}

std::int64_t Records::Corrections() const {
  return Scalar("SELECT count(*) FROM earlier_trials WHERE finish_order > 0");
}

void Records::SaveTemplateChecksum(const std::string& path, const std::string& checksum) {
  Execute("REPLACE INTO settings VALUES (?, ?)", "template " + path, checksum);
}

Records::Memory Records::LoadMemory(const std::string& key) const {
  Memory memory;
  if (MemoryKey() != key) return memory;
  for (SQLite::Statement& query = Prepared("SELECT name, numbers FROM memory"); query.executeStep();)
    memory[query.getColumn(0).getString()] = NumbersIn(query.getColumn(1));
  return memory;
}

void Records::SaveMemory(const std::string& key, const Memory& memory) {
  Execute("REPLACE INTO settings VALUES ('memory_key', ?)", key);
  Prepared("DELETE FROM memory").exec();
  for (const auto& [name, numbers] : memory) InsertNumbers("memory", name, numbers);
}

std::vector<double> Records::LoadModel(const std::string& key) const {
  SQLite::Statement query(database_, "SELECT numbers FROM models WHERE key = ?");
  query.bind(1, key);
  return query.executeStep() ? NumbersIn(query.getColumn(0)) : std::vector<double>();
}

void Records::SaveModel(const std::string& key, const std::vector<double>& weights) {
  database_.exec("DELETE FROM models");
  InsertNumbers("models", key, weights);
}

std::string Records::Setting(const std::string& name) const {
  SQLite::Statement& query = Prepared("SELECT value FROM settings WHERE name = ?");
  query.bind(1, name);
  return query.executeStep() ? query.getColumn(0).getString() : "";
}

std::int64_t Records::Scalar(const char* query) const {
  SQLite::Statement& statement = Prepared(query);
  statement.executeStep();
  return statement.getColumn(0).getInt64();
}

}  // namespace sonde::study
