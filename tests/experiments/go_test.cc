#include <sstream>

#include <fmt/format.h>
#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "sonde/core/internal/files.h"
#include "sonde/core/internal/process.h"
#include "support/temp_dir.h"

namespace sonde {
namespace {

class GoProgram : public ::testing::Test {
 protected:
  void Run(const std::string& flags) const {
    std::vector<std::string> words = {SONDE_GO, "--offline", "--jobs", "1", "--out", out.path().string()};
    std::istringstream stream(flags);
    for (std::string word; stream >> word;) words.push_back(word);
    const ProcessResult result = RunProcess(words);
    ASSERT_EQ(result.status, 0) << result.errors;
  }

  std::string Read(const std::string& name) const { return ReadFile(out.path() / name); }

  // Of the values in the rows that have all these parts.
  double Sum(const std::string& name, const std::string& start, const std::string& metric) const {
    double sum = 0;
    std::istringstream lines(Read(name));
    for (std::string line; std::getline(lines, line);) {
      const std::size_t at = line.find(metric + ',');
      if (line.starts_with(start) && at != std::string::npos)
        sum += std::stod(line.substr(at + metric.size() + 1));
    }
    return sum;
  }

  testing::TempDir out;
};

TEST_F(GoProgram, TabulatesTheSavingThatItsRawResultsShow) {
  Run("--only table-s5 --problem smd2 --set size=4");
  const auto total = [&](const std::string& method) {
    return Sum("table-s5.csv", "smd2," + method, "_evaluations");
  };
  const double saved = 100 * (1 - total("go-bl-cma-es") / total("bl-cma-es"));
  EXPECT_THAT(Read("table-s5.md"), ::testing::HasSubstr(fmt::format("{:.1f}%", saved)));
  const auto claims = nlohmann::json::parse(Read("claims.json"));
  EXPECT_EQ(claims.at(1).at("verdict"), "reproduced");
  EXPECT_EQ(claims.at(2).at("verdict"), "not assessed");  // The rate is for all twelve problems.
}

TEST_F(GoProgram, JudgesDescentApartFromItsDevelopmentProblems) {
  Run("--only beyond-descent --problem smd2,clark-westerberg --trials 3");
  const auto claims = nlohmann::json::parse(Read("claims.json"));
  EXPECT_THAT(claims.at(0).at("ours").get<std::string>(), ::testing::HasSubstr(" of 1"));
  EXPECT_EQ(claims.at(3).at("verdict"), "reproduced");
  EXPECT_EQ(claims.at(5).at("verdict"), "not assessed");
  EXPECT_LT(5 * Sum("beyond-descent.csv", "smd2,go-descent", "_evaluations"),
            Sum("beyond-descent.csv", "smd2,go-bl-cma-es", "_evaluations"));
}

TEST_F(GoProgram, FindsTheGroupsOfShuffledAndShiftedProblems) {
  Run("--only table-s8 --method grouping-disguised --trials 1");
  EXPECT_EQ(Sum("table-s8.csv", "smd", "is_correct"), 48);
}

TEST_F(GoProgram, MarksReconstructionsAndCopesWithOneSideOfAComparison) {
  Run("--profile smoke --only table-s4,fig4 --problem smd1 --method go-blma");
  EXPECT_THAT(Read("table-s4.md"), ::testing::HasSubstr("BLMA is reconstructed"));
  EXPECT_THAT(Read("fig4.svg"), ::testing::HasSubstr("no trials of blma"));
}

}  // namespace
}  // namespace sonde
