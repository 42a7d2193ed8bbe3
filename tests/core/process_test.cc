#include "sonde/core/internal/process.h"

#include <system_error>

#include <gtest/gtest.h>

namespace sonde {
namespace {

TEST(Process, PassesMoreThanAPipeHoldsInBothDirections) {
  const std::string content = std::string(3000000, '\0') + "end";
  const ProcessResult result = RunProcess({"cat"}, content);
  EXPECT_EQ(result.status, 0);
  EXPECT_TRUE(result.output == content);
}

TEST(Process, ArgumentsArriveAsTheyAre) {
  EXPECT_EQ(RunProcess({"echo", "$HOME `date`; *"}).output, "$HOME `date`; *\n");
}

TEST(Process, ReportsHowItEnded) {
  const ProcessResult result = RunProcess({"sh", "-c", "echo why >&2; exit 3"});
  EXPECT_EQ(result.status, 3);
  EXPECT_EQ(result.errors, "why\n");
  EXPECT_EQ(RunProcess({"sh", "-c", "kill -9 $$"}).status, 128 + 9);
  EXPECT_THROW(RunProcess({"/no/such/program"}), std::system_error);
}

}  // namespace
}  // namespace sonde
