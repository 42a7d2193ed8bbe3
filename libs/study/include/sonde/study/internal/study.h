#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <memory>
#include <optional>
#include <string>
#include <vector>

#include "sonde/study/internal/go_summary.h"
#include "sonde/study/internal/searcher.h"
#include "sonde/study/internal/table.h"

namespace sonde::study {

class FeasibilityCheck;
class Store;

// How many rows of a table did what.
struct TellSummary {
  Index done = 0;
  Index failed = 0;
  Index still_pending = 0;
  Index cancelled = 0;
  // Changed a trial that had finished.
  Index revised = 0;
  Index unchanged = 0;
  std::vector<std::string> remarks;
};

struct RunOptions {
  // The number of finished trials, failed ones included, at which the study is complete.
  Index budget = 0;
  int jobs = 1;
  std::optional<double> timeout_in_seconds;
  bool retry_failed = false;
  // Stop before the budget once the answer's expected gain is at most this, or its expected accuracy at least
  // this.
  std::optional<double> until_gain;
  std::optional<double> until_accuracy;
  // Polled from several threads. Trials under way stay pending, for the next run.
  std::function<bool()> should_stop = [] { return false; };
  // Called once a trial is on the disk, for one at a time.
  std::function<void(const Trial&)> on_finished = [](const Trial&) {};
  // In place of that for the method go, which stores its evaluations in batches.
  std::function<void(const GoSummary&)> on_batch = [](const GoSummary&) {};
};

enum class RunEnd { kBudgetSpent, kGoalReached, kSpaceExhausted, kMethodEnded, kInterrupted };

// A folder with a problem.json and a study.db. Any number of processes may work on it at once.
class Study {
 public:
  // Receives what is worth telling the user, and is no result.
  using Remark = std::function<void(const std::string&)>;

  Study(const std::filesystem::path& folder, Remark remark);
  ~Study();

  const Problem& problem() const { return searcher_.problem(); }
  Searcher& searcher() { return searcher_; }
  const Searcher& searcher() const { return searcher_; }
  std::uint64_t seed() const { return seed_; }
  // The names by which Tell knows a table's columns.
  std::vector<std::string> ColumnNames() const;

  // Stored as pending. Fewer than `count` only if the space has no more.
  std::vector<Trial> Ask(Index count);
  // All or nothing.
  TellSummary Tell(const Table& table, bool overwrite);
  void Cancel(const std::vector<std::int64_t>& ids);
  RunEnd Run(const RunOptions& options);
  // For the method go.
  GoSummary GoProgress();

  // By id, whether or not they fit the problem.
  std::vector<Trial> Trials();
  // Also readies the searcher's strategy for questions about the snapshot.
  Snapshot Look();
  // For each row of a table of variables. The intervals cost as much again, so they come only if asked for.
  std::pair<search::Prediction, search::Intervals> Predict(const Table& table, bool with_intervals = false);

 private:
  class Runner;
  class GoRunner;

  // Gives the problem's strategy its ways to this study's check, stored model and remarks.
  Problem Connected(Problem problem);
  // Later checks and training heed the time-out and the stop of these options.
  void StartChecking(const RunOptions& options);

  RunEnd RunGo(const RunOptions& options);
  // Names the run of go that belongs to the problem as it is now.
  std::string GoKey() const;

  // Under the lock for asking.
  std::vector<Trial> Suggest(Index count, bool is_automatic);

  std::filesystem::path folder_;
  Remark remark_;
  Searcher searcher_;
  std::unique_ptr<Store> store_;
  std::unique_ptr<FeasibilityCheck> check_;
  std::uint64_t seed_ = 0;
  std::string memory_key_;
};

// Throws InputError if a model cannot take so many observations.
void CheckModelLimit(Index observations);

}  // namespace sonde::study
