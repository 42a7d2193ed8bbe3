#include "sonde/problems/internal/volcano.h"

#include "sonde/core/internal/files.h"
#include "sonde/core/internal/statistics.h"
#include "support/data.h"
#include "support/errors.h"
#include "support/temp_dir.h"

namespace sonde::problems {
namespace {

TEST(Volcano, HasThePublishedHeights) {
  const auto path = testing::DataFolder() / "volcano_maungawhau.csv";
  if (!std::filesystem::exists(path)) GTEST_SKIP() << "there is no " << path;
  const Matrix heights = ReadVolcano(path);
  EXPECT_EQ(heights.sum(), 690907);
  EXPECT_EQ(heights.minCoeff(), 94);
  EXPECT_EQ(heights(67, 30), 195);
  EXPECT_EQ(Quantile({heights.data(), heights.data() + heights.size()}, 0.55), 129);
  EXPECT_EQ((heights.array() > 129).count(), 2355);
  EXPECT_EQ((heights.array() > 165).count(), 698);
}

TEST(Volcano, ErrorsNameTheLineAndTheCause) {
  const testing::TempDir dir;
  const auto read = [&](const std::string& content) {
    WriteFileAtomically(dir.path() / "heights.csv", content);
    return ReadVolcano(dir.path() / "heights.csv");
  };
  std::string head, lines;
  for (int i = 0; i < 60; ++i) head += "100,";
  for (int i = 0; i < 86; ++i) lines += head + "100\r\n";
  EXPECT_EQ(read(lines + head + "7.5")(86, 60), 7.5);
  EXPECT_REFUSED(read(""), "heights.csv: need 87 lines, got 0");
  EXPECT_REFUSED(read(lines), "need 87 lines, got 86");
  EXPECT_REFUSED(read(lines + "1,2"), "line 87: need 61 heights, got 2");
  for (const std::string field : {"", "12m", "nan", "1e999"}) {
    EXPECT_REFUSED(read(head + field), "line 1: '" + field + "' is not a number");
  }
}

}  // namespace
}  // namespace sonde::problems
