// What the manual's pages show in JSON, in Python and on command lines.

#include <sstream>

#include "cli/program.h"

namespace sonde::testing {
namespace {

const std::filesystem::path kRoot = std::filesystem::path(SONDE_DOCS_DIR).parent_path();

std::vector<std::filesystem::path> Pages() {
  std::vector<std::filesystem::path> pages = {kRoot / "README.md"};
  for (const char* folder : {"docs", "experiments"}) {
    for (const auto& entry : std::filesystem::recursive_directory_iterator(kRoot / folder)) {
      if (entry.path().extension() == ".md") pages.push_back(entry.path());
    }
  }
  return pages;
}

// The pieces of a text that follow `opening` and end before `closing`.
std::vector<std::string> Between(const std::string& text, const std::string& opening,
                                 const std::string& closing) {
  std::vector<std::string> pieces;
  for (std::size_t start = text.find(opening); start != std::string::npos;
       start = text.find(opening, start)) {
    start += opening.size();
    pieces.push_back(text.substr(start, text.find(closing, start) - start));
  }
  return pieces;
}

std::vector<std::string> Blocks(const std::filesystem::path& page, const std::string& language) {
  return Between(ReadFile(page), "```" + language + "\n", "```");
}

// A block is a whole problem, or has on each line one key for a problem.
std::vector<Json> ProblemsIn(const std::string& block) {
  if (block.starts_with('{')) return {Json::parse(block)};
  std::vector<Json> problems;
  std::istringstream lines(block);
  for (std::string line; std::getline(lines, line);) {
    problems.push_back(Json::parse(R"({"candidates": "rows.csv", )" + kMinimize + "}"));
    problems.back().update(Json::parse("{" + line + "}"));
  }
  return problems;
}

TEST(Manual, ItsProblemsAreAccepted) {
  int count = 0;
  for (const auto& page : Pages()) {
    for (const std::string& block : Blocks(page, "json")) {
      for (const Json& problem : ProblemsIn(block)) {
        const Workspace study;
        study.Write("problem.json", problem.dump());
        study.Do("(echo x; seq 50) > rows.csv");
        EXPECT_EQ(study.Ask(2).size(), 2) << page;
        ++count;
      }
    }
  }
  EXPECT_GE(count, 6);
}

TEST(Manual, TheFirstStudiesRun) {
  EXPECT_THAT(Workspace().Do(Blocks(kRoot / "README.md", "sh").at(1)), HasSubstr("The best point"));
  EXPECT_THAT(Workspace().Do(Blocks(kRoot / "docs/hidden-rules.md", "sh").at(0)),
              HasSubstr("The best point"));
}

// Most take far too long to run, but an estimate checks every flag and name.
TEST(Manual, ItsExperimentCommandsAreAccepted) {
  const Workspace shell;
  int count = 0;
  for (const auto& page : Pages()) {
    for (const auto& [opening, closing] : {std::pair("`sonde-", "`"), {"\nbuild/bin/sonde-", "\n"}}) {
      for (std::string command : Between(ReadFile(page), opening, closing)) {
        if (command.find(" --") == std::string::npos) continue;
        std::ranges::replace(command, '\n', ' ');
        EXPECT_THAT(shell.Do("sonde-" + command + " --estimate"), HasSubstr("In all")) << page;
        ++count;
      }
    }
  }
  EXPECT_GE(count, 8);
}

// With stand-ins for Slurm that run each task here, and the smallest item in place of the whole paper.
TEST(Manual, TheSlurmJobsRun) {
  const Workspace checkout;
  checkout.Write("slurm/srun", "#!/bin/sh\nshift 2; exec \"$@\"");
  checkout.Write("slurm/sbatch", R"sh(#!/bin/bash -e
    case $1 in
      --ntasks) "${@:3}" --out by-ranks ;;
      --parsable) for task in $(seq "${3%-*}" "${3#*-}"); do
          SLURM_ARRAY_TASK_ID=$task SLURM_ARRAY_TASK_MIN=${3%-*} SLURM_ARRAY_TASK_MAX=${3#*-} "${@:4}"
        done >&2 ;;
      --dependency) $4 2>&1 ;;
    esac)sh");
  checkout.Write("jobs", Blocks(kRoot / "docs/cluster.md", "sh").at(0));
  std::filesystem::create_directory_symlink(kRoot / "experiments", checkout.path() / "experiments");
  EXPECT_THAT(checkout.Do(R"(chmod +x slurm/*; PATH=$PWD/slurm:$PATH; mkdir build; ln -s "$2" build/bin
                             sed -i 's/--profile paper/--profile smoke --only table-s7/' jobs; . ./jobs)"),
              HasSubstr("0 trials to run"));
  EXPECT_EQ(checkout.Read("by-ranks/table-s7.csv"),
            checkout.Read("paper_figures/output/smoke/go/table-s7.csv"));
}

TEST(Manual, TheExperimentToStartFromRuns) {
  const Workspace shell;
  shell.Do("sonde-example --out .");
  EXPECT_EQ(Json::parse(shell.Read("claims.json")).at(0)["verdict"], "reproduced");
  EXPECT_THAT(shell.Read("fig1.svg"), HasSubstr("Two hills"));
}

}  // namespace
}  // namespace sonde::testing
