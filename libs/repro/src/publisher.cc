#include "publisher.h"

#include <algorithm>
#include <ctime>
#include <fstream>

#include <fmt/chrono.h>
#include <fmt/format.h>

#include "item_files.h"
#include "pages.h"

namespace sonde::repro {
namespace {

std::string ProcessorName() {
  std::ifstream info("/proc/cpuinfo");
  for (std::string line; std::getline(info, line);) {
    const std::size_t colon = line.find(": ");
    if (line.starts_with("model name") && colon != std::string::npos) return line.substr(colon + 2);
  }
  return "unknown";
}

void CountJobs(const std::vector<Job>& jobs, Provenance& run) {
  const auto count = [&](Job::State state) {
    return static_cast<int>(std::ranges::count(jobs, state, &Job::state));
  };
  run.trials_computed = count(Job::State::kComputed);
  run.trials_reused = count(Job::State::kStored);
  run.trials_skipped = count(Job::State::kSkipped);
  run.trials_failed = count(Job::State::kFailed);
  run.cpu_seconds = 0;
  for (const Job& job : jobs) {
    if (job.state == Job::State::kComputed || job.state == Job::State::kStored)
      run.cpu_seconds += job.cpu_seconds;
  }
}

}  // namespace

Publisher::Publisher(const Paper& paper, const BuildInfo& build, const Options& options,
                     const std::vector<Item>& items, const Plan& plan, const Manifest& manifest)
    : options_(options), items_(items), plan_(plan), claims_(items.size()) {
  record_.provenance = {.paper = paper.id,
                        .title = paper.title,
                        .citation = paper.citation,
                        .command = options.command,
                        .profile = ToString(options.request.profile),
                        .date = fmt::format("{:%Y-%m-%d %H:%M} UTC", fmt::gmtime(std::time(nullptr))),
                        .commit = build.commit,
                        .build_flags = build.flags,
                        .code_version = build.code_version,
                        .processor = ProcessorName(),
                        .seed = options.seed,
                        .threads = options.jobs};
  for (const auto& [name, path] : plan.data)
    record_.provenance.data_credits.push_back(name + ": " + manifest.at(name).credit);
  for (const Item& item : items) record_.items.push_back({item.id, item.title, item.caption});
  // Better to learn that gnuplot is missing, or the folder read-only, before the trials than after them.
  report::Render({.panels = {{}}}, report::Format::kSvg);
  WritePages();
}

bool Publisher::IsSettled(const Item& item) const {
  return std::ranges::all_of(item.arms, [&](const Arm& arm) {
    return std::ranges::none_of(plan_.jobs_of_arm.at(&arm),
                                [&](std::size_t i) { return plan_.jobs[i].state == Job::State::kToDo; });
  });
}

void Publisher::Update() {
  for (std::size_t i = 0; i < items_.size(); ++i) {
    if (record_.items[i].is_finished || !IsSettled(items_[i])) continue;
    const Results results = plan_.Collect(items_[i]);
    record_.items[i] = WriteItemFiles(items_[i], results, options_.request.profile, options_.out);
    claims_[i] = AssessClaims(items_[i], results, options_.request.profile);
    WritePages();
  }
}

void Publisher::WritePages() {
  record_.claims.clear();
  for (const auto& claims : claims_)
    record_.claims.insert(record_.claims.end(), claims.begin(), claims.end());
  CountJobs(plan_.jobs, record_.provenance);
  SaveRecord(record_, options_.out);
  WritePaperPage(record_, options_.out);
  if (options_.has_overview) WriteOverview(record_.provenance.profile, options_.out.parent_path());
}

void Publisher::PrintSummary() const {
  for (const ClaimRecord& claim : record_.claims)
    fmt::print("{:<7} {:<14}{}\n", claim.item, claim.verdict, claim.claim);
  for (const ItemRecord& item : record_.items) {
    for (const std::string& notice : item.notices) fmt::print("{:<7} {}\n", item.id, notice);
  }
  fmt::print("Claims: {}. See {}\n", CountVerdicts(record_.claims), (options_.out / "index.html").string());
}

}  // namespace sonde::repro
