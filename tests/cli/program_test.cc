#include "cli/program.h"

namespace sonde::testing {
namespace {

TEST(Program, HasAVersionAndHelpWithExamples) {
  const Workspace shell;
  EXPECT_THAT(shell.Do("sonde --version"), ::testing::MatchesRegex("sonde [0-9]+\\.[0-9]+\\.[0-9]+\n"));
  const std::string manual = ReadFile(SONDE_DOCS_DIR "/commands.md");
  for (const std::string command :
       {"init", "check", "ask", "tell", "cancel", "run", "result", "predict", "report", "export"}) {
    EXPECT_THAT(shell.Do("sonde --help"), HasSubstr("  " + command + ' '));
    EXPECT_THAT(shell.Do("sonde " + command + " --help"), HasSubstr("Example:\n  sonde " + command));
    std::istringstream flags(shell.Do("sonde " + command + " --help | grep -o -e '--[a-z-]*'"));
    for (std::string flag; flags >> flag;) EXPECT_THAT(manual, HasSubstr(flag));
  }
}

TEST(Program, RefusesBadCommandLines) {
  const Workspace study(kUnitInterval);
  for (const auto& [command, message] : {std::pair{"sonde", "sonde [OPTIONS] [SUBCOMMAND]"},
                                         {"sonde tel .", "did you mean 'tell'"},
                                         {"sonde ask", "DIR is required"},
                                         {"sonde ask elsewhere", "sonde init elsewhere"},
                                         {"sonde ask problem.json", "name the folder"},
                                         {"sonde ask . -n 0", "from 1 to 5000"},
                                         {"sonde ask . -n 2.5", "whole number"},
                                         {"sonde run .", "--budget"},
                                         {"sonde run . --budget 5 --timeout nan", "seconds above 0"},
                                         {"sonde run . --budget 100001", "limit of 100000"},
                                         {"sonde tell .", "needs a table"},
                                         {"sonde tell . missing.csv", "cannot read missing.csv"},
                                         {"sonde tell . --trial 1 y", "NAME=VALUE"},
                                         {"sonde tell . --trial 7 y=1", "no trial 7"},
                                         {"sonde tell . --trial 7 --failed", "no trial 7"},
                                         {"sonde cancel . --trial 7", "no trial 7"},
                                         {"echo x | sonde predict . -", "nothing to predict from"}}) {
    EXPECT_THAT(study.Refusal(command), HasSubstr(message));
  }
  EXPECT_EQ(study.Trials(), Json::array());
}

TEST(Program, InitWritesAUsableProblemAndOverwritesNothing) {
  const Workspace shell;
  EXPECT_THAT(shell.Do("sonde init new/lab; sonde ask new/lab"),
              ::testing::StartsWith("trial,temperature,rate,layers,solvent,yield\n1,"));
  EXPECT_THAT(shell.Refusal("sonde init new/lab --example top-k"), HasSubstr("overwrites nothing"));
  EXPECT_EQ(shell.Do("ls new/lab"), "problem.json\nstudy.db\n");
}

TEST(Program, TellsAndCancelsSingleTrials) {
  const Workspace study(R"([{"name": "x", "min": 0, "max": 1}, {"name": "a=b", "values": ["u"]}])");
  study.Ask(4);
  study.Do(
      "sonde tell . --trial 1 y=-2 x=0.25 a=b=U; sonde tell . --trial 2 --failed; sonde cancel . --trial 3");
  EXPECT_THAT(study.Refusal("sonde tell . --trial 1 y=3"), HasSubstr("--overwrite"));
  EXPECT_THAT(study.Refusal("sonde tell . --trial 4 why=3"), HasSubstr("no value for 'y'"));
  EXPECT_THAT(study.Refusal("sonde cancel . --trial 4,1"), HasSubstr("trial 1 is done"));
  study.Do("sonde tell . --trial 1 y=3 time=9 --overwrite");
  EXPECT_EQ(study.Do("sonde export . | cut -d, -f2,5,6"),
            "state,y,time\ndone,3,9\nfailed,,\ncancelled,,\npending,,\n");
  EXPECT_EQ(study.Result(),
            Json::parse(R"({"evaluations": 1, "failed": 1, "pending": 1, "method": "global-local", "seed": 1,
    "best": {"variables": {"x": 0.25, "a=b": "u"}, "outputs": {"y": 3, "time": 9}, "measured": true, "trial": 1,
             "readings": [{"trial": 1, "outputs": {"y": 3, "time": 9}}]},
    "best_reading": {"trial": 1, "variables": {"x": 0.25, "a=b": "u"}, "outputs": {"y": 3, "time": 9}},
    "expected_gain": null, "suspects": []})"));
}

TEST(Program, HasNoBestWhileNothingIsFeasible) {
  const Workspace study(kUnitInterval,
                        kMinimize + R"(, "constraints": [{"output": "c", "min": 1, "max": 2}])");
  study.Tell("x,y,c\n0.1,1,0\n0.5,2,3\n");
  EXPECT_TRUE(study.Result()["best"].is_null());
  study.Do("sonde report .; sonde tell . x=0.9 y=7 c=2");
  EXPECT_EQ(study.Do("sonde result . --csv"), "x,y,c\n0.9,7,2\n");
}

TEST(Program, SetGoalsFollowTheirDirection) {
  for (const auto& [goal, expected] : {std::pair{R"("top-k", "k": 2)", "e\nd\n"},
                                       {R"("top-k", "k": 2, "lowest": true)", "a\nb\n"},
                                       {R"("level-set", "above": 45)", "e\n"},
                                       {R"("level-set", "below": 35)", "a\nb\nc\n"}}) {
    const Workspace study(
        R"(["x"])",
        std::string(R"("candidates": "c.csv", "noise": "none", "goal": {"output": "y", "type": )") + goal +
            '}');
    study.Write("c.csv", "id,x,y\na,1,10\nb,2,20\nc,3,30\nd,4,40\ne,5,50\n");
    EXPECT_EQ(study.Result()["set"], Json::array());
    study.Do("sonde tell . c.csv");
    EXPECT_EQ(study.Do("sonde result . --csv | tail -n +2 | cut -d, -f2"), expected);
    EXPECT_GT(study.Result()["set"][0]["probability"], 0.95);
    EXPECT_GT(study.Result()["expected_accuracy"], 0.95);
  }
}

TEST(Program, PredictReturnsTheTableWithTwoColumnsAdded) {
  const Workspace study(kUnitInterval);
  study.Tell("x,y\n0,1\n0.5,2\n1,4\n");
  const std::string table = study.Do("sonde predict . -", "note;X\n=a, b;0,25\n");
  EXPECT_THAT(table, ::testing::StartsWith("note,x,y_mean,y_sd\n\"'=a, b\",0.25,"));
  EXPECT_EQ(study.Do("sonde predict . -", table), table);
}

TEST(Program, KeepsTextAsTextInTheReport) {
  const Workspace study(R"j([{"name": "<script>a</script>", "min": 0, "max": 1},
    {"name": "`touch hacked`", "min": 1, "max": 9}, {"name": "c", "values": ["<img src=x>", "'\";system('touch hacked')"]}])j");
  study.Write("f.sh", "echo >> calls; n=$(wc -l < calls); [ $n = 2 ] && echo '<iframe>' >&2 || echo $n");
  study.Do("sonde run . --budget 8; sonde report .; test ! -e hacked");
  const std::string page = study.Read("report.html");
  EXPECT_THAT(page, HasSubstr("&#x3c;script"));
  EXPECT_THAT(page, HasSubstr("&#x3c;iframe"));
  for (const char* tag : {"<script>a", "<img", "<iframe"}) EXPECT_THAT(page, Not(HasSubstr(tag)));
}

TEST(Program, ReportsWithoutAnyOtherProgram) {
  const Workspace study(kUnitInterval);
  study.Tell("x,y\n0.1,3\n0.5,1\n0.9,2\n");
  EXPECT_EQ(study.Try("PATH=$2 sonde report .").errors, "");
  EXPECT_THAT(study.Read("report.html"),
              ::testing::AllOf(HasSubstr("d3js.org"), HasSubstr("The best point")));
}

TEST(Program, RefusesOversizedTables) {
  EXPECT_THAT(Workspace(kUnitInterval).Refusal("sonde tell . /dev/zero"), HasSubstr("limit of 100 MB"));
}

TEST(Program, WithdrawsFinishedTrialsWithoutLosingTheirResults) {
  const Workspace study(kUnitInterval);
  study.Tell("x,y\n0.1,3\n0.5,1\n0.9,failed\n");
  EXPECT_THAT(study.Refusal("sonde cancel . --trial 2"), HasSubstr("--overwrite"));
  study.Do("sonde cancel . --trial 2-3 --overwrite");
  EXPECT_EQ(study.Result()["best"]["trial"], 1);
  EXPECT_EQ(study.Result()["failed"], 0);
  const std::string table = study.Do("sonde export . --all");
  EXPECT_THAT(table, ::testing::AllOf(HasSubstr("withdrawn_y"), HasSubstr("2,cancelled,0.5,,1")));
  study.Tell(table);
  EXPECT_EQ(study.Result()["evaluations"], 1);
  study.Do("sonde tell . --trial 2 y=1");
  EXPECT_EQ(study.Result()["best"]["trial"], 2);
}

TEST(Program, CorrectsASettingWithoutItsResult) {
  const Workspace study(kUnitInterval);
  study.Tell("x,y\n0.1,3\n");
  EXPECT_THAT(study.Try("sonde tell . --trial 1 x=0.2").errors, HasSubstr("use --overwrite"));
  study.Do("sonde tell . - --overwrite", "trial,x,y\n1,0.2,\n");
  EXPECT_EQ(study.Do("sonde export . | tail -n 1"), "1,done,0.1,3\n");
  study.Do("sonde tell . --trial 1 x=0.2 --overwrite");
  EXPECT_EQ(study.Do("sonde export . | tail -n 1"), "1,done,0.2,3\n");
}

TEST(Program, DoesNotRemarkOnABestReadingThatTheAnswerEquals) {
  const Workspace study(kUnitInterval, kMaximize + R"(, "noise": 1)");
  study.Tell("x,y\n0,0\n0.1,5\n0.2,0\n0.4,1\n0.7,4.9\n0.8,5\n0.9,4.9\n");
  EXPECT_EQ(study.Result()["best"]["trial"], 6);
  EXPECT_EQ(study.Result()["best_reading"]["trial"], 2);
  EXPECT_THAT(study.Try("sonde result .").errors, Not(HasSubstr("best single reading")));
  study.Do("sonde tell . --trial 2 y=5.1 --overwrite");
  EXPECT_THAT(study.Try("sonde result .").errors, HasSubstr("trial 2 has the best single reading"));
}

}  // namespace
}  // namespace sonde::testing
