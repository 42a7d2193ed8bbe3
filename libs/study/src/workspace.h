#pragma once

#include <atomic>
#include <filesystem>
#include <memory>
#include <mutex>
#include <optional>

#include "engines/feasibility_check.h"
#include "sonde/study/internal/computation.h"
#include "sonde/study/internal/searcher.h"
#include "sonde/study/study.h"
#include "storage/locks.h"
#include "storage/store.h"

namespace sonde::study {

// What the parts of an open study share.
class Workspace {
 public:
  // Without a folder the study lives in memory. Touches no file.
  Workspace(CheckedProblem problem, std::optional<std::filesystem::path> folder, StudyOptions options);
  Workspace(const Workspace&) = delete;
  Workspace& operator=(const Workspace&) = delete;
  ~Workspace() = default;

  // Creates study.db if need be. Call it once the problem has passed every check, and before any use of the
  // store.
  void OpenStore();
  // In place of that.
  void Adopt(std::unique_ptr<Store> store);

  const CheckedProblem& problem() const { return searcher_.problem(); }
  bool has_store() const { return store_ != nullptr; }
  bool is_dry_run() const { return options_.is_dry_run; }
  std::uint64_t seed() const { return seed_; }
  Store& store() { return *store_; }
  Locks& locks() { return locks_; }
  // Hold LockSearcher while you use it. Take that after any of locks(), and before using the store.
  Searcher& searcher() { return searcher_; }
  std::unique_lock<std::recursive_mutex> LockSearcher() { return std::unique_lock(searcher_mutex_); }
  // In place of that lock, for work with the strategy.
  std::unique_ptr<Computation> Compute() {
    return std::make_unique<Computation>(LockSearcher(), searcher_, [this] { return ShouldStop(); });
  }

  std::vector<Trial> Trials();
  void Remark(const std::string& remark) const;
  // Says what was decided in reading the problem, unless this has done so before.
  void RemarkOnProblem();

  // Throws InputError, with the key of problem.json that needs one, if the study has none.
  const Launcher& LauncherFor(std::string_view key) const;
  // Throws InputError if there is a feasibility command to run, and it cannot be started.
  void CheckFeasibilityCommand() const;
  // Later feasibility commands, the training of models and waits for other processes are cut short as this
  // says.
  void Supervise(Supervision supervision);
  // By StudyOptions::should_stop, and by that or the supervision.
  bool IsToldToStop() const { return options_.should_stop && options_.should_stop(); }
  bool ShouldStop() const;

 private:
  WaitHooks Hooks() const;
  // Gives the problem's strategy its ways to this study's feasibility check, stored model and remarks.
  CheckedProblem WithCallbacks(CheckedProblem problem);
  // Calls the user's algorithm, with everything by name.
  std::vector<Index> RunAlgorithm(const Matrix& candidates, const Matrix& outputs);

  std::optional<std::filesystem::path> folder_;
  StudyOptions options_;
  Locks locks_;
  std::recursive_mutex searcher_mutex_;
  Searcher searcher_;
  std::unique_ptr<Store> store_;
  std::uint64_t seed_ = 0;
  std::atomic<bool> has_remarked_on_problem_ = false;
  // Changed only while both mutexes are held.
  Supervision supervision_;
  mutable std::mutex supervision_mutex_;
  // Null until it is needed.
  std::unique_ptr<FeasibilityCheck> check_;
  // The candidates that the algorithm was last given, as points and by name.
  Matrix named_points_;
  std::vector<Values> named_candidates_;
};

}  // namespace sonde::study
