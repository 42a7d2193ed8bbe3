#include <regex>

#include <gmock/gmock.h>

#include "sonde/core/internal/files.h"
#include "sonde/core/internal/process.h"
#include "support/temp_dir.h"

namespace sonde {
namespace {

// Over 400 runs, an independent implementation closes these shares of the gap, and random search 0.778.
TEST(MlmcProgram, EiClosesTheKnownGapsOnGriewankUnderEachModel) {
  const testing::TempDir out;
  const ProcessResult result =
      RunProcess({SONDE_MLMC, "--only", "table1", "--problem", "griewank2", "--method", "ei", "--trials",
                  "100", "--jobs", "1", "--out", out.path().string()});
  ASSERT_EQ(result.status, 0) << result.errors;
  const std::string table = ReadFile(out.path() / "table1.md");
  for (const auto& [model, known] :
       {std::pair<std::string, double>{"fixed", 0.910}, {"raw", 0.296}, {"scaled", 0.973}}) {
    std::smatch cell;
    ASSERT_TRUE(std::regex_search(
        table, cell, std::regex(R"(EI\*\* \| ours, )" + model + R"( model[^0-9]*([0-9.]+) ± ([0-9.]+))")));
    EXPECT_NEAR(std::stod(cell[1]), known, 3 * std::stod(cell[2])) << model;
  }
}

}  // namespace
}  // namespace sonde
