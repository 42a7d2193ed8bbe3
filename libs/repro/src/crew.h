#pragma once

#include <functional>
#include <optional>
#include <vector>

#include "cluster.h"
#include "plan.h"

// Who runs the trials: the threads of rank 0, and those of any other ranks. These get their data files and
// their orders from rank 0 and send back each result, so they need nothing of its disk.
namespace sonde::repro {

struct Attempt {
  // Unset if the trial failed.
  std::optional<TrialResult> result;
  std::string failure;
  double wall_seconds = 0;
};

// Rank 0's side.
class Crew {
 public:
  explicit Crew(const Cluster& cluster) : cluster_(cluster) {}

  int ranks() const { return cluster_.size(); }

  // Runs the queue in order, on `options.jobs` threads a rank. `take` gets each position in it with its
  // outcome, from any thread. Call this at most once.
  void Run(const std::vector<Job*>& queue, const std::vector<Item>& items, const Plan& plan,
           const Options& options, const std::string& code_version,
           const std::function<void(std::size_t, const Attempt&)>& take);

  // Ends the other ranks, if they were given no work.
  void Dismiss() const;

 private:
  const Cluster& cluster_;
  bool has_run_ = false;
};

// The whole life of another rank.
void Serve(const Cluster& cluster, const Paper& paper, const std::string& code_version, int argc,
           const char* const* argv);

}  // namespace sonde::repro
