// For each paper, one claim that holds at the paper's own size, and that a blind method would fail.

#include <sstream>

#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include "sonde/core/internal/files.h"
#include "sonde/core/internal/process.h"
#include "support/temp_dir.h"

namespace sonde {
namespace {

struct Guard {
  std::string paper;
  std::string program;
  std::string flags;
  std::string claim;
};

class PaperGuard : public ::testing::TestWithParam<Guard> {};

TEST_P(PaperGuard, Holds) {
  const Guard& guard = GetParam();
  const testing::TempDir out;
  std::vector<std::string> words = {guard.program, "--offline", "--profile", "paper", "--out", out.path()};
  std::istringstream flags(guard.flags);
  for (std::string word; flags >> word;) words.push_back(word);
  const ProcessResult result = RunProcess(words);
  ASSERT_EQ(result.status, 0) << result.errors;

  for (const auto& claim : nlohmann::json::parse(ReadFile(out.path() / "claims.json"))) {
    if (!claim.at("claim").get<std::string>().starts_with(guard.claim)) continue;
    if (claim.at("note").get<std::string>().find("need LibTorch") != std::string::npos) GTEST_SKIP() << claim;
    EXPECT_EQ(claim.at("verdict"), "reproduced") << claim;
    return;
  }
  FAIL() << "There is no such claim.";
}

const Guard kGuards[] = {
    {"ps_bax", SONDE_PS_BAX, "--only fig5 --problem rosenbrock --method ps-bax,random --trials 30",
     "On Rosenbrock, PS-BAX ends nearer the true set than Random"},
    {"bljes", SONDE_BLJES, "--only fig3 --problem bg,sb --method bljes,random --trials 6",
     "On BG and SB, BLJES scores below Random"},
    {"go", SONDE_GO, "--only table-s5 --problem smd1 --set size=10 --trials 10",
     "On SMD1–4, 6 and 7, the median run with GO is within 1e-4"},
    {"mlmc", SONDE_MLMC, "--only fig2 --problem toy-both-peaks --trials 100",
     "MLMC's error against its cost falls with a slope within 0.25 of -1 (x and x₁"},
    {"cagebo", SONDE_CAGEBO, "--only fig4 --problem levy --method cagebo,random",
     "On Levy, sonde's variant ends below Random"}};

INSTANTIATE_TEST_SUITE_P(Papers, PaperGuard, ::testing::ValuesIn(kGuards),
                         [](const auto& guard) { return guard.param.paper; });

}  // namespace
}  // namespace sonde
