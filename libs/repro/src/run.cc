#include <chrono>
#include <cstdio>
#include <mutex>

#include <fmt/format.h>

#include "lists.h"
#include "options.h"
#include "plan.h"
#include "progress.h"
#include "publisher.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/parallel.h"
#include "sonde/core/internal/stopwatch.h"
#include "sonde/repro/internal/paper.h"

namespace sonde::repro {
namespace {

double TotalSeconds(const std::vector<Job*>& queue) {
  double total = 0;
  for (const Job* job : queue) total += job->cpu_seconds;
  return total;
}

std::string DescribeWork(const std::vector<Job*>& queue, int threads) {
  const double total = TotalSeconds(queue);
  double wall = total / threads;
  for (const Job* job : queue) wall = std::max(wall, job->cpu_seconds);
  return fmt::format("{} trials to run, about {} of CPU time, or {} with --jobs {}", queue.size(),
                     FormatDuration(total), FormatDuration(wall), threads);
}

void PrintEstimate(const std::vector<Item>& items, const std::vector<Job*>& queue, int threads) {
  for (std::size_t i = 0; i < items.size(); ++i) {
    std::vector<Job*> own = queue;
    std::erase_if(own, [&](const Job* job) { return job->items.front() != i; });
    fmt::print("{}\t{} more trials\t{}\n", items[i].id, own.size(), FormatDuration(TotalSeconds(own)));
  }
  fmt::print("In all: {}.\n", DescribeWork(queue, threads));
}

// The job as it is after its trial has run and been stored, or has failed.
Job Attempt(Job job, const Plan& plan, std::uint64_t seed) {
  const Arm& arm = *job.arm;
  Trial trial = {arm.problem, arm.method, arm.method_options, arm.settings, job.number, seed};
  for (const std::string& name : arm.data) trial.data[name] = plan.data.at(name);
  const CpuStopwatch stopwatch;
  TrialResult result;
  try {
    result = arm.run(trial);
  } catch (const std::exception& error) {
    job.state = Job::State::kFailed;
    job.trouble =
        fmt::format("Failed: trial {} of {} on {} ({}).", job.number, arm.method, arm.problem, error.what());
    return job;
  }
  job.cpu_seconds = result.cpu_seconds = stopwatch.Seconds();
  job.entry.Store(result);
  job.state = Job::State::kComputed;
  return job;
}

// Calls `after_each` from one thread at a time. Returns the number of trials that failed.
int RunTrials(Plan& plan, const Options& options, const std::function<void()>& after_each) {
  const std::vector<Job*> queue = plan.Queue();
  fmt::print(stderr, "{}; {} stored already.\n", DescribeWork(queue, options.jobs),
             std::ranges::count(plan.jobs, Job::State::kStored, &Job::state));
  Progress progress(queue.size(), TotalSeconds(queue), options.jobs);
  std::mutex mutex;
  int failures = 0;
  ParallelFor(queue.size(), options.jobs, [&](std::size_t i) {
    const auto start = std::chrono::steady_clock::now();
    const Job done = Attempt(*queue[i], plan, options.seed);
    const std::chrono::duration<double> wall = std::chrono::steady_clock::now() - start;
    const std::scoped_lock lock(mutex);
    if (done.state == Job::State::kFailed) {
      ++failures;
      progress.Clear();
      fmt::print(stderr, "{}\n", done.trouble);
    }
    progress.Advance(queue[i]->cpu_seconds, wall.count());
    *queue[i] = done;
    after_each();
  });
  progress.Clear();
  return failures;
}

int RunShard(Plan& plan, const Options& options) {
  const int failures = RunTrials(plan, options, [] {});
  std::vector<std::string> notices;
  for (const Job& job : plan.jobs) AddOnce(notices, job.trouble);
  for (const std::string& notice : notices) fmt::print("{}\n", notice);
  fmt::print("Shard {}/{} has ended. A run without --shard collects the trials in {}\n", plan.shard.index,
             plan.shard.count, options.out.string());
  return failures;
}

void Reproduce(const Paper& paper, const BuildInfo& build, const Options& options) {
  std::vector<Item> items = SelectItems(paper, options);
  if (options.list) {
    for (const Item& item : items) fmt::print("{}\t{}\n", item.id, item.title);
    return;
  }
  const Manifest manifest = BuiltInManifest();
  const DataSources sources = UsualDataSources(options.data, options.is_offline || options.estimate);
  SubstituteMissingData(items, manifest, sources);
  Plan plan(items, options, manifest, build.code_version);
  if (options.estimate) {
    PrintEstimate(items, plan.Queue(), options.jobs);
    return;
  }
  plan.GatherData(manifest, sources);
  int failures = 0;
  if (options.shard) {
    failures = RunShard(plan, options);
  } else {
    Publisher publisher(paper, build, options, items, plan, manifest);
    publisher.Update();
    failures = RunTrials(plan, options, [&] { publisher.Update(); });
    publisher.PrintSummary();
  }
  if (failures > 0) throw std::runtime_error(fmt::format("{} of the trials failed", failures));
}

}  // namespace

int Main(const Paper& paper, const BuildInfo& build, int argc, const char* const* argv) {
  try {
    if (const auto options = ParseOptions(paper, argc, argv)) Reproduce(paper, build, *options);
    return 0;
  } catch (const std::exception& error) {
    std::fflush(stdout);
    fmt::print(stderr, "sonde-{}: {}\n", paper.id, error.what());
    return dynamic_cast<const InputError*>(&error) != nullptr ? 2 : 1;
  }
}

}  // namespace sonde::repro
