#include <algorithm>

#include "sonde/core/internal/files.h"
#include "sonde/core/internal/statistics.h"
#include "sonde/problems/internal/gb1.h"
#include "sonde/problems/internal/gene_screen.h"
#include "support/data.h"
#include "support/errors.h"
#include "support/numerics.h"
#include "support/temp_dir.h"

namespace sonde::problems {
namespace {

TEST(Gb1, HasThePublishedMeasurements) {
  const auto path = testing::DataFolder() / "four_mutations_full_data.csv.zip";
  if (!std::filesystem::exists(path)) GTEST_SKIP() << "there is no " << path;
  const auto [variants, fitness] = ReadGb1(path);
  ASSERT_EQ(variants.size(), 149361U);
  EXPECT_EQ(variants[std::ranges::max_element(fitness) - fitness.begin()], "FWAA");
  EXPECT_EQ(fitness[std::ranges::find(variants, "VDGV") - variants.begin()], 1);
  EXPECT_NEAR(Median(fitness), 0.0034, 1e-4);
}

TEST(Gb1, AnythingElseIsRefused) {
  const testing::TempDir dir;
  WriteFileAtomically(dir.path() / "gb1.zip", "Variants,Fitness\n");
  EXPECT_REFUSED(ReadGb1(dir.path() / "gb1.zip"), "gb1.zip is missing or is not a zip archive");
}

// Three columns are multiples of one pattern and two of another at right angles to it.
TEST(GeneScreen, PrincipalComponentsOfAWorkedTable) {
  const Vector a{{1, 1, -1, -1}};
  const Vector b{{1, -1, 1, -1}};
  Matrix table(4, 6);
  table << 100 * b, a, Vector::Constant(4, 7), 2 * a.array() + 5, b, 0.1 * a;
  Matrix expected(4, 2);
  expected << std::sqrt(3) * a, std::sqrt(2) * b;
  EXPECT_TRUE(testing::Near(PrincipalComponents(table, 2), expected, 1e-12));
}

TEST(GeneScreen, AWideTableIsReducedAndANarrowOneKept) {
  const testing::TempDir dir;
  const auto read = [&](const std::string& content) {
    WriteFileAtomically(dir.path() / "genes.csv", content);
    return ReadGeneScreen(dir.path() / "genes.csv");
  };
  const GeneScreen narrow = read("gene,a,b,y,c,d,e\nTP53,1,2,9,3,4,5\n");
  EXPECT_EQ(narrow.embedding, Matrix({{1, 2, 3, 4, 5}}));
  EXPECT_EQ(narrow.effects, Vector({{9.0}}));
  const GeneScreen wide = read(",a,b,c,d,e,f,y\r\nA,1,1,1,1,1,1,8\r\nB,0,0,0,0,0,0,9\r\n");
  EXPECT_TRUE(testing::Near(wide.embedding, Matrix({{std::sqrt(6), 0, 0, 0, 0}, {-std::sqrt(6), 0, 0, 0, 0}}),
                            1e-12));
  EXPECT_REFUSED(read("gene,a,b,c,d,e\n"), "line 1: there is no column 'y'");
  EXPECT_REFUSED(read("gene,a,b,c,d,e,y\nA,1,2\n"), "line 2: need at least 7 fields, got 3");
}

}  // namespace
}  // namespace sonde::problems
