// External commands, well and badly behaved.

#include "cli/program.h"

namespace sonde::testing {
namespace {

std::string WithProtocol(const std::string& protocol) {
  return kMinimize + R"(, "protocol": ")" + protocol + '"';
}

class EveryProtocol : public ::testing::TestWithParam<std::string> {
 protected:
  // The trial that results from a script.
  static Json Evaluate(const std::string& script) {
    const Workspace study(kUnitInterval, WithProtocol(GetParam()));
    study.Write("f.sh", script);
    study.Try("sonde run . --budget 1");
    return study.Trials().at(0);
  }
};
INSTANTIATE_TEST_SUITE_P(Pitfalls, EveryProtocol, ::testing::Values("json", "stream", "nomad"));

TEST_P(EveryProtocol, ABadReplyFailsTheTrialAndSaysWhy) {
  for (const auto& [script, reason] : {std::pair{"exit 3", "exited with status 3"},
                                       {"kill -9 $$", "killed by signal 9"},
                                       {":", "but read nothing"},
                                       {"echo banana", "but read 'banana'"},
                                       {"echo 1 2", "but read '1 2'"},
                                       {"echo 1,5", "but read '1,5'"},
                                       {"echo 1e999", "but read '1e999'"},
                                       {R"(echo '{"z": 1}')", R"(but read '{"z": 1}')"},
                                       {R"(printf '\377\033[2J')", "but read '??[2J'"},
                                       {"head -c 3000000 /dev/zero | tr '\\0' 1", "limit of 1 MB"}}) {
    const Json trial = Evaluate(std::string("echo complaint >&2; ") + script);
    EXPECT_EQ(trial["state"], "failed") << script;
    EXPECT_THAT(trial.value("reason", ""), HasSubstr(reason));
    EXPECT_EQ(trial["stderr"], "complaint");
  }
}

TEST_P(EveryProtocol, AnOddButValidReplySucceeds) {
  for (const char* script :
       {"printf 2.5", "printf '2.5%05000d\\n' 0", "printf 'starting\\r\\n +0.25D1 \\r\\n\\n'",
        "yes chatter | head -n 500000; yes noise | head -n 500000 >&2; echo 2.5", "sleep 60 & echo 2.5"}) {
    EXPECT_EQ(Evaluate(script)["outputs"], (Json{{"y", 2.5}})) << script;
  }
}

TEST_P(EveryProtocol, ATimeOutEndsTheWholeGroup) {
  const Workspace study(kUnitInterval, WithProtocol(GetParam()));
  study.Write("f.sh", "trap '' TERM; sleep 600 & echo $! > child; wait");
  EXPECT_EQ(study.Try("sonde run . --budget 1 --timeout 0.5").status, 1);
  const std::string hint = GetParam() == std::string("stream") ? "; a stream has to flush each reply" : "";
  EXPECT_EQ(study.Trials()[0]["reason"], "the command timed out after 0.5 s" + hint);
  study.Do("await gone $(cat child)");
}

TEST(Pitfalls, ACommandThatCannotStartStopsTheRun) {
  const Workspace study;
  study.Write("plain", "echo 1");
  study.Write("windows", "#!/bin/sh\r\necho 1\r\n");
  study.Do("chmod +x windows");
  for (const auto& [program, advice] : {std::pair{"no-such-program", "not on the PATH"},
                                        {"sh f.sh", "its own item"},
                                        {"./plain", "chmod +x"},
                                        {"windows", "'./windows'"},
                                        {"./windows", "#! line"}}) {
    study.Write("problem.json", R"({"variables": )" + kUnitInterval + ", " + kMinimize +
                                    R"(, "command": [")" + program + "\"]}");
    EXPECT_THAT(study.Refusal("sonde run . --budget 5"),
                ::testing::AllOf(HasSubstr(program), HasSubstr(advice)));
    EXPECT_EQ(study.Result()["failed"], 0);
  }
}

TEST(Commands, TooFewOutputsFailAndFurtherOnesAreKept) {
  const Workspace study(kUnitInterval, kMinimize + R"(, "constraints": [{"output": "c", "max": 1}])");
  study.Write("f.sh", "echo 1");
  study.Try("sonde run . --budget 1");
  study.Write("f.sh", R"(echo '{"y": 1, "c": 0, "time": 3, "log": "NaN \" fine", "spare": NaN, "x": 9}')");
  study.Run(2);
  const Json trials = study.Trials();
  EXPECT_THAT(trials[0].value("reason", ""), HasSubstr("a number for y, c"));
  EXPECT_EQ(trials[1]["outputs"], Json::parse(R"({"y": 1, "c": 0, "time": 3})"));
}

TEST(Commands, GetTheirValuesAsOneLineThatNoShellSees) {
  const Workspace study(R"j([{"name": "z", "values": ["$(touch a); \"é\""]},
                             {"name": "n", "min": 3, "max": 3, "integer": true}])j");
  study.Write("f.sh", "cat > request; echo 1");
  study.Do("cd /; sonde run \"$1\" --budget 1");
  EXPECT_EQ(study.Read("request"), R"j({"z": "$(touch a); \"é\"", "n": 3})j"
                                   "\n");
}

TEST(Commands, AStreamStartsOnceAndIsRestartedIfItDies) {
  const Workspace study(kUnitInterval, WithProtocol("stream"));
  study.Write("f.sh",
              "echo >> starts; echo banner; n=0; while read -r _; do echo working; echo $((n += 1)); done");
  EXPECT_EQ(study.Run(4)["evaluations"], 4);
  EXPECT_EQ(study.Read("starts"), "\n");
  EXPECT_EQ(study.Trials()[3]["outputs"]["y"], 4);

  study.Write("f.sh", "read -r _; echo 1; sleep 0.05");
  EXPECT_EQ(study.Run(7)["failed"], 0);
  study.Write("f.sh", "read -r _; echo 1; read -r _; exit 4");
  EXPECT_EQ(study.Run(11)["failed"], 2);
}

TEST(Commands, AStreamThatAnswersWithAWordDoesNotHangTheRun) {
  const Workspace study(kUnitInterval, WithProtocol("stream"));
  study.Write("f.sh", "while read -r _; do [ -e once ] && echo 1 || echo error; touch once; done");
  EXPECT_EQ(study.Run(2)["evaluations"], 1);
  EXPECT_THAT(study.Trials()[0].value("reason", ""), HasSubstr("but read 'error'"));
}

TEST(Commands, ASlotIsRefilledWhileAnotherIsBusy) {
  const Workspace study(kUnitInterval);
  study.Formula("x", R"sh(if mkdir slow 2> /dev/null; then
                          until [ "$(cat quick | wc -l)" -ge 5 ]; do sleep 0.01; done
                        else echo >> quick; fi)sh");
  const Json result = study.Parse("sonde run . --budget 6 --jobs 2 --timeout 60 --json");
  EXPECT_EQ(result["evaluations"], 6);
  EXPECT_EQ(result["pending"], 0);
}

TEST(Commands, AnInterruptLeavesNoChildAndCanBeResumed) {
  for (const std::string signal : {"INT", "TERM"}) {
    const Workspace study(kUnitInterval);
    study.Write("f.sh", "sleep 600 & echo $! >> children; wait");
    const ProcessResult run = study.Try(R"(touch children; sonde run . --budget 4 --jobs 2 & run=$!
      both() { [ $(wc -l < children) = 2 ]; }; await both; kill -)" +
                                        signal + " $run; wait $run");
    EXPECT_EQ(run.status, 1);
    EXPECT_THAT(run.errors, HasSubstr("interrupted"));
    study.Do("for child in $(cat children); do await gone $child; done");
    study.Formula("x");
    study.Run(4);
    EXPECT_EQ(study.Do("sonde export . | grep -c ,done,; sonde export . | wc -l"), "4\n5\n");
  }
}

}  // namespace
}  // namespace sonde::testing
