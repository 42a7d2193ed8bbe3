#include "cli/program.h"
#include "views/report_page.h"

namespace sonde::testing {
namespace {

const std::string kTwoLevels = R"([{"name": "x", "min": 0, "max": 20, "integer": true, "level": "leader"},
                                   {"name": "y", "min": 0, "max": 20, "integer": true, "level": "follower"}])";
const std::string kGame =
    R"("goal": {"type": "bilevel", "leader": {"minimize": "F"}, "follower": {"maximise": "f"}}, "seed": 1)";
const std::string kDecoupled = kGame + R"(, "method": {"name": "challenger", "decoupled": true})";

TEST(Bilevel, ADecoupledRunAsksTheCommandForOneLevel) {
  const Workspace study(kTwoLevels, kDecoupled);
  study.Formula(R"(v["level"] == "leader" ? (x - 4)^2 + (v["y"] - 16)^2 : -(v["y"] - x)^2)");
  const Json best = study.Run(50)["best"];
  EXPECT_EQ(best["leader"], Json({{"x", 10}}));
  EXPECT_EQ(best["follower"], Json({{"y", 10}}));
  EXPECT_EQ(best["measured"], false);
  for (const Json& trial : study.Trials()) {
    EXPECT_EQ(trial["outputs"].size(), 1);
    EXPECT_TRUE(trial["outputs"].contains(trial["level"] == "leader" ? "F" : "f"));
  }
  const Json replies = ReportPage(study).Data()["model"]["replies"][0]["followers"][0]["replies"];
  for (const int x : {8, 10, 12}) EXPECT_EQ(replies[x], x);

  // Its export is a whole study for a coupled method too.
  const Workspace copy(kTwoLevels, kGame);
  copy.Tell(study.Do("sonde export ."));
  EXPECT_EQ(copy.Trials(), study.Trials());
  EXPECT_EQ(copy.Result()["best"]["variables"], best["variables"]);
  EXPECT_FALSE(copy.Ask(1)[0].contains("level"));
}

TEST(Bilevel, ADecoupledSheetSaysWhichLevelToMeasure) {
  const Workspace study(kTwoLevels, kDecoupled);
  EXPECT_THAT(
      study.Do("sonde ask . -n 2"),
      ::testing::MatchesRegex("trial,level,x,y,F,f\n1,leader,[0-9]+,[0-9]+,,\n2,follower,[0-9]+,[0-9]+,,\n"));
  EXPECT_EQ(study.Ask(1)[0]["level"], "leader");
  EXPECT_THAT(study.Refusal("sonde tell . -", "trial,level,F\n2,boss,5\n"),
              HasSubstr("expected leader, follower"));
  study.Do("sonde tell . --trial 1 F=3");
  EXPECT_EQ(study.Result()["best"], nullptr);
  EXPECT_THAT(study.Refusal("sonde predict . -", "x,y\n1,1\n"), HasSubstr("nothing to predict 'f'"));
  study.Do("sonde report .");
  study.Tell("trial,Level,x,y,F,f\n2,,,,,-1\n3,Follower,,,,-2\n,,5,5,,0\n");
  EXPECT_EQ(study.Result()["evaluations"], 4);
  EXPECT_EQ(study.Trials()[2]["level"], "follower");

  EXPECT_THAT(study.Do("sonde tell . - 2>&1", "level,x,y,F,f\nfollower,2,2,5,\n"),
              HasSubstr("only some of the outputs"));
  study.Pose(kTwoLevels, kGame);
  EXPECT_THAT(study.Do("sonde tell . - 2>&1", "x,y,F,f\n1,1,5,\n"), HasSubstr("only some of the outputs"));
}

TEST(Bilevel, AWrongProblemIsRefusedWithTheReason) {
  const auto refusal = [](const std::string& variables, const std::string& keys) {
    return Workspace(variables, keys).Refusal("sonde ask .");
  };
  EXPECT_THAT(refusal(kUnitInterval, kGame),
              HasSubstr(R"(variables[0]: in a bilevel problem this needs a "level")"));
  EXPECT_THAT(refusal(kTwoLevels, R"("goal": {"type": "minimize", "output": "F"})"),
              HasSubstr("only a bilevel goal has levels"));
  EXPECT_THAT(refusal(R"([{"name": "x", "min": 0, "max": 1, "level": "follower"}])", kGame),
              HasSubstr("the leader has none"));
  EXPECT_THAT(refusal(R"([{"name": "Level", "min": 0, "max": 1, "level": "leader"}])", kGame),
              HasSubstr("choose another name"));
  EXPECT_THAT(refusal(kTwoLevels, kGame + R"(, "constraints": [{"output": "c", "max": 1}])"),
              HasSubstr("constraints[0]"));
  EXPECT_THAT(refusal(kTwoLevels, kDecoupled + R"(, "protocol": "nomad")"), HasSubstr("which level"));
  EXPECT_THAT(
      refusal(kTwoLevels, R"("goal": {"type": "bilevel", "leader": {}, "follower": {"maximize": "f"}})"),
      HasSubstr("goal.leader: expected either"));
}

}  // namespace
}  // namespace sonde::testing
