// `sonde run --report`.

#include "cli/program.h"

namespace sonde::testing {
namespace {

// The fourth evaluation waits for a file named `go`.
const std::string kWaitAtFourth =
    "echo >> calls; if [ $(wc -l < calls) = 4 ]; then touch waiting; until [ -e go ]; do sleep 0.02; done; "
    "fi";

TEST(RunWithReport, RefreshesItDuringAnEvaluationAndOnceMoreAtTheEnd) {
  const Workspace study(kUnitInterval);
  study.Formula("(x - 0.3)^2", kWaitAtFourth);
  study.Do(R"(sonde run . --budget 8 --report -q & trap 'touch go' EXIT
    await grep -qs '3 evaluations done, 0 failed, 1 pending' report.html; touch go; wait $!)");
  const std::string at_end = study.Read("report.html");
  EXPECT_EQ(at_end, study.Do("cat $(sonde report .)"));

  const Workspace plain(kUnitInterval);
  plain.Formula("(x - 0.3)^2");
  plain.Run(8);
  EXPECT_EQ(plain.Trials(), study.Trials());
  EXPECT_FALSE(std::filesystem::exists(plain.path() / "report.html"));
}

TEST(RunWithReport, WritesItWhenInterrupted) {
  const Workspace study(kUnitInterval);
  study.Formula("x", kWaitAtFourth);
  const ProcessResult run =
      study.Try("sonde run . --budget 8 --report & await test -e waiting; kill $!; wait $!");
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.errors, HasSubstr("interrupted"));
  EXPECT_THAT(study.Read("report.html"), HasSubstr("3 evaluations done"));
}

TEST(RunWithReport, GoesOnIfItCannotBeWritten) {
  const Workspace study(kUnitInterval);
  study.Formula("x", kWaitAtFourth);
  const ProcessResult run = study.Try(R"(mkdir report.html; trap 'touch go' EXIT
    sonde run . --budget 6 --report -q 2> errors & await grep -qs 'cannot refresh the report' errors; touch go; wait $!)");
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.output, HasSubstr("6 evaluations done"));
  EXPECT_THAT(study.Read("errors"), ::testing::ContainsRegex("sonde: .*report.html"));
}

}  // namespace
}  // namespace sonde::testing
