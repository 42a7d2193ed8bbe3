// sonde-peers inputs|compare FOLDER PATTERN: the two ends of `make bench-peers`, for the contests whose ids
// match. It exits with 3 if none does.

#include <regex>

#include <benchmark/benchmark.h>
#include <fmt/format.h>

#include "scoreboard.h"
#include "sonde/core/internal/files.h"

namespace sonde::peers {
namespace {

namespace fs = std::filesystem;

void WriteInputs(const std::vector<Contest>& contests, const fs::path& folder) {
  nlohmann::json all = nlohmann::json::array();
  for (const Contest& contest : contests) {
    nlohmann::json& listed = all.emplace_back(nlohmann::json{{"id", contest.id}, {"task", contest.task}});
    for (int seed = 0; seed < contest.cases; ++seed) listed["cases"].push_back(contest.make(seed).inputs);
  }
  WriteFileAtomically(folder / "inputs.json", all.dump());
}

class Stopwatch final : public benchmark::BenchmarkReporter {
 public:
  bool ReportContext(const Context& /*context*/) override { return true; }
  void ReportRuns(const std::vector<Run>& runs) override {
    seconds.push_back(runs.at(0).cpu_accumulated_time / static_cast<double>(runs[0].iterations));
  }

  std::vector<double> seconds;
};

Entry MeasureOurs(const std::vector<Case>& cases) {
  std::vector<Vector> results(cases.size());
  for (std::size_t i = 0; i < cases.size(); ++i) {
    benchmark::RegisterBenchmark("case", [&, i](benchmark::State& state) {
      for (auto _ : state) results[i] = cases[i].work();
    })->MinTime(0.05);
  }
  Stopwatch stopwatch;
  benchmark::RunSpecifiedBenchmarks(&stopwatch, "case");
  benchmark::ClearRegisteredBenchmarks();
  Entry entry = {"sonde", stopwatch.seconds};
  for (std::size_t i = 0; i < cases.size(); ++i) entry.qualities.push_back(cases[i].quality(results[i]));
  return entry;
}

Entry JudgePeer(const std::string& peer, const nlohmann::json& runs, const std::vector<Case>& cases) {
  Entry entry = {peer};
  for (std::size_t i = 0; i < cases.size(); ++i) {
    const auto result = runs.at(i).at("result").get<std::vector<double>>();
    entry.seconds.push_back(runs[i].at("seconds"));
    entry.qualities.push_back(cases[i].quality(Vector::Map(result.data(), std::ssize(result))));
  }
  return entry;
}

void Compare(const std::vector<Contest>& contests, const fs::path& folder) {
  std::string notices = fs::exists(folder / "notices.txt") ? ReadFile(folder / "notices.txt") : "";
  std::vector<std::pair<std::string, nlohmann::json>> reports;
  for (const std::string peer :
       {"sonde-python", "sonde-optuna", "botorch", "botorch-rust", "optuna", "cma"}) {
    if (!fs::exists(folder / (peer + ".json"))) continue;
    const nlohmann::json& report =
        reports.emplace_back(peer, nlohmann::json::parse(ReadFile(folder / (peer + ".json")))).second;
    if (!peer.starts_with("sonde-"))
      notices += fmt::format("{} is version {}. ", peer, report.at("version").get<std::string>());
    for (const auto& [id, error] : report.at("errors").items())
      notices += fmt::format("It could not do {} ({}). ", id, error.get<std::string>());
  }

  std::vector<Standing> standings;
  for (const Contest& contest : contests) {
    std::vector<Case> cases;
    for (int seed = 0; seed < contest.cases; ++seed) cases.push_back(contest.make(seed));
    Standing& standing = standings.emplace_back(Standing{contest, {MeasureOurs(cases)}});
    for (const auto& [peer, report] : reports) {
      if (report.at("runs").contains(contest.id))
        standing.entries.push_back(JudgePeer(peer, report["runs"][contest.id], cases));
    }
  }
  report::Table table = Tabulate(standings);
  table.note += " " + notices;
  WriteFileAtomically(folder / "peers.md", ToMarkdown(table));
  WriteFileAtomically(folder / "peers.svg", Render(Plot(standings), report::Format::kSvg));
  fmt::print("{}\nSee peers.md and peers.svg in {}\n", ToMarkdown(table), folder.string());
}

}  // namespace
}  // namespace sonde::peers

int main(int argc, char** argv) try {
  using namespace sonde::peers;
  const std::vector<std::string> words(argv + 1, argv + argc);
  if (words.size() != 3 || (words[0] != "inputs" && words[0] != "compare"))
    throw std::invalid_argument("usage: sonde-peers inputs|compare FOLDER PATTERN");
  std::vector<Contest> contests = AllContests();
  std::erase_if(contests,
                [&](const Contest& contest) { return !std::regex_search(contest.id, std::regex(words[2])); });
  if (contests.empty()) return 3;
  (words[0] == "inputs" ? WriteInputs : Compare)(contests, words[1]);
} catch (const std::exception& error) {
  fmt::print(stderr, "sonde-peers: {}\n", error.what());
  return 2;
}
