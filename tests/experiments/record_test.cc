// The record that is committed in paper_figures.

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "sonde/core/internal/files.h"
#include "sonde/core/internal/process.h"
#include "support/temp_dir.h"

namespace sonde {
namespace {

using ::testing::AllOf;
using ::testing::AnyOf;
using ::testing::Ge;
using ::testing::HasSubstr;
using ::testing::Le;
using ::testing::MatchesRegex;

const std::filesystem::path kRecord = std::filesystem::path(SONDE_ROOT) / "paper_figures";
const std::vector<std::string> kPapers = {"bljes", "cagebo", "go", "mlmc", "ps-bax"};

class RecordOf : public ::testing::TestWithParam<std::string> {
 protected:
  static nlohmann::json Read(const std::string& name) {
    return nlohmann::json::parse(ReadFile(kRecord / GetParam() / name));
  }
};

TEST_P(RecordOf, HasEveryItemFromAWholeRunOfCommittedCode) {
  for (const auto& item : Read("items.json")) {
    SCOPED_TRACE(item.at("id"));
    ASSERT_EQ(item.at("is_finished"), true);
    const auto& run = item.at("provenance");
    EXPECT_EQ(run.at("profile"), "paper");
    EXPECT_EQ(run.at("seed"), 1);
    EXPECT_THAT(run.at("commit").get<std::string>(), MatchesRegex("[0-9a-f]{12}"));
    EXPECT_THAT(run.at("command").get<std::string>(), ::testing::Not(::testing::ContainsRegex("--set| /")));
    EXPECT_EQ(run.at("trials_failed"), 0);
    EXPECT_EQ(run.at("trials_skipped"), 0);
  }
}

TEST_P(RecordOf, AssessesNineClaimsInTenOnEnoughTrials) {
  const auto claims = Read("claims.json");
  ASSERT_FALSE(claims.empty());
  std::size_t enough = 0;
  for (const auto& claim : claims) {
    // A test may wait for the renewal of its item. It then counts as having no trials.
    if (claim.at("verdict") == "not assessed") {
      EXPECT_THAT(claim.at("remarks").get<std::string>(), HasSubstr("newer than the record")) << claim;
    }
    const int theirs = claim.at("paper_trials");
    enough += claim.at("trials") >= (theirs > 0 ? std::min(theirs, 10) : 10) ? 1 : 0;
  }
  EXPECT_GE(10 * enough, 9 * claims.size());
}

TEST_P(RecordOf, HasOneHeadlineForEachStatementThatCanBeTestedAndNoOther) {
  const auto account = Read("account.json");
  std::vector<std::string> testable, decided;
  for (const auto& statement : account.at("statements")) {
    if (statement.at("untested") == "") testable.push_back(statement.at("id"));
  }
  for (const auto& claim : Read("claims.json")) {
    EXPECT_EQ(claim.at("by"), claim.at("statement") == "" ? "sonde" : "paper") << claim;
    EXPECT_EQ(claim.at("basis"), claim.at("stand_in") == "" ? "faithful" : "stand-in") << claim;
    if (claim.at("headline")) decided.push_back(claim.at("statement"));
  }
  ASSERT_FALSE(testable.empty());
  EXPECT_THAT(decided, ::testing::UnorderedElementsAreArray(testable));
}

// Words that were written for another verdict are withheld, so a renewal that changes one fails here.
TEST_P(RecordOf, SaysInWordsWhatItFinds) {
  for (const auto& claim : Read("claims.json"))
    EXPECT_EQ(claim.at("finding") != "", claim.at("headline")) << claim;
  const auto account = Read("account.json");
  EXPECT_THAT(account.at("conclusions").size(), AllOf(Ge(3), Le(5)));
  EXPECT_NE(account.at("summary"), "");
  EXPECT_NE(account.at("limits"), "");
  EXPECT_TRUE(
      std::filesystem::exists(kRecord / GetParam() / (account.at("key_figure").get<std::string>() + ".svg")));
}

TEST_P(RecordOf, SaysWhyAClaimIsNotReproduced) {
  for (const auto& claim : Read("claims.json")) {
    const std::string note = claim.at("note");
    if (claim.at("verdict") == "contradicted") {
      EXPECT_THAT(note, HasSubstr("Cause: ")) << claim;
    } else if (claim.at("verdict") == "inconclusive") {
      EXPECT_THAT(note, AnyOf(HasSubstr("Cause: "), HasSubstr("trials to decide"))) << claim;
    }
  }
}

INSTANTIATE_TEST_SUITE_P(Papers, RecordOf, ::testing::ValuesIn(kPapers));

TEST(Record, IsWhatTheProgramsWouldWriteToday) {
  const testing::TempDir copy;
  for (const std::string& paper : kPapers) std::filesystem::copy(kRecord / paper, copy.path() / paper);
  for (const char* program : {SONDE_BLJES, SONDE_CAGEBO, SONDE_GO, SONDE_MLMC, SONDE_PS_BAX}) {
    const ProcessResult result = RunProcess({program, "--rewrite", copy.path()});
    ASSERT_EQ(result.status, 0) << result.errors;
  }
  for (const auto& entry : std::filesystem::recursive_directory_iterator(copy.path())) {
    if (!entry.is_regular_file()) continue;
    const std::filesystem::path name = entry.path().lexically_relative(copy.path());
    EXPECT_TRUE(ReadFile(entry.path()) == ReadFile(kRecord / name))
        << name << " is stale: run make record-pages";
  }
}

TEST(Record, IsSmallAndHoldsNoTrials) {
  std::uintmax_t bytes = 0;
  for (std::filesystem::recursive_directory_iterator entry(kRecord), end; entry != end; ++entry) {
    if (entry->path() == kRecord / "output") entry.disable_recursion_pending();
    if (!entry->is_regular_file()) continue;
    EXPECT_THAT(entry->path().extension().string(), AnyOf(".md", ".svg", ".json", ".tex")) << entry->path();
    EXPECT_LT(entry->file_size(), 1'000'000) << entry->path();
    bytes += entry->file_size();
  }
  EXPECT_LT(bytes, 15'000'000);
}

}  // namespace
}  // namespace sonde
