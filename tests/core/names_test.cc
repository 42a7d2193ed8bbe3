#include "sonde/core/internal/names.h"

#include <gtest/gtest.h>

namespace sonde {
namespace {

TEST(UnknownName, GuessesOnlyWhatIsClose) {
  const std::vector<std::string> methods = {"random", "ps-bax", "lse"};
  EXPECT_EQ(UnknownNameMessage("method", "PSBAX", methods),
            "unknown method 'PSBAX'; did you mean 'ps-bax'? The choices are: random, ps-bax, lse");
  EXPECT_EQ(UnknownNameMessage("method", "annealing", methods),
            "unknown method 'annealing'. The choices are: random, ps-bax, lse");
}

TEST(UnknownName, StaysShort) {
  EXPECT_LT(UnknownNameMessage("label", std::string(100000, 'x'), std::vector<std::string>(5000, "a")).size(),
            300U);
}

}  // namespace
}  // namespace sonde
