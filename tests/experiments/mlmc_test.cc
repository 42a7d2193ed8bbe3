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

// For 1EI+1EI and 1EI+2EI. The maximiser of EI shows that the reference can tell points apart.
TEST(MlmcProgram, TwoStepAndTheReferenceAgreeOnTheToy) {
  const testing::TempDir out;
  const ProcessResult result = RunProcess({SONDE_MLMC, "--profile", "paper", "--only", "beyond-two-step",
                                           "--problem", "toy1d", "--method", "two-step,logei", "--trials",
                                           "1", "--jobs", "1", "--out", out.path().string()});
  ASSERT_EQ(result.status, 0) << result.errors;
  const std::string rows = ReadFile(out.path() / "beyond-two-step.csv");
  const auto losses = [&](const std::string& method) {
    const std::regex row("toy1d," + method + ",0,0,loss,([^,]+),");
    std::vector<double> values;
    for (std::sregex_iterator match(rows.begin(), rows.end(), row); match != std::sregex_iterator(); ++match)
      values.push_back(std::stod((*match)[1]));
    return values;
  };
  using ::testing::DoubleNear, ::testing::ElementsAre, ::testing::Gt;
  EXPECT_THAT(losses("two-step"), ElementsAre(DoubleNear(0, 0.003), DoubleNear(0, 0.003)));
  EXPECT_THAT(losses("logei"), ElementsAre(Gt(0.01), Gt(0.01)));
}

}  // namespace
}  // namespace sonde
