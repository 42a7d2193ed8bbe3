// The record that is committed in paper_figures.

#include <gmock/gmock.h>
#include <nlohmann/json.hpp>

#include "sonde/core/internal/files.h"

namespace sonde {
namespace {

using ::testing::AnyOf;
using ::testing::HasSubstr;
using ::testing::MatchesRegex;

const std::filesystem::path kRecord = std::filesystem::path(SONDE_ROOT) / "paper_figures";

class RecordOf : public ::testing::TestWithParam<std::string> {
 protected:
  static nlohmann::json Read(const std::string& name) {
    return nlohmann::json::parse(ReadFile(kRecord / GetParam() / name));
  }
};

TEST_P(RecordOf, IsAWholeRunOfCommittedCode) {
  const auto provenance = Read("provenance.json");
  EXPECT_EQ(provenance.at("profile"), "paper");
  EXPECT_EQ(provenance.at("seed"), 0);
  EXPECT_THAT(provenance.at("commit").get<std::string>(), MatchesRegex("[0-9a-f]{12}"));
  EXPECT_THAT(provenance.at("command").get<std::string>(),
              MatchesRegex("[a-z-]+ --profile paper --jobs [0-9]+ --hours [0-9.]+ --publish paper_figures"));
  EXPECT_EQ(provenance.at("trials_failed"), 0);
  EXPECT_EQ(provenance.at("trials_skipped"), 0);
}

TEST_P(RecordOf, AssessesEveryClaimAndNineInTenOnEnoughTrials) {
  const auto claims = Read("claims.json");
  ASSERT_FALSE(claims.empty());
  std::size_t enough = 0;
  for (const auto& claim : claims) {
    EXPECT_NE(claim.at("verdict"), "not assessed") << claim;
    const int theirs = claim.at("paper_trials");
    enough += claim.at("trials") >= (theirs > 0 ? std::min(theirs, 10) : 10) ? 1 : 0;
  }
  EXPECT_GE(10 * enough, 9 * claims.size());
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

INSTANTIATE_TEST_SUITE_P(Papers, RecordOf, ::testing::Values("bljes", "cagebo", "go", "mlmc", "ps-bax"));

TEST(Record, IsSmallAndHoldsNoTrials) {
  std::uintmax_t bytes = 0;
  for (std::filesystem::recursive_directory_iterator entry(kRecord), end; entry != end; ++entry) {
    if (entry->path() == kRecord / "output") entry.disable_recursion_pending();
    if (!entry->is_regular_file()) continue;
    EXPECT_THAT(entry->path().extension().string(), AnyOf(".md", ".svg", ".json")) << entry->path();
    bytes += entry->file_size();
  }
  EXPECT_LT(bytes, 15'000'000);
}

}  // namespace
}  // namespace sonde
