// Simulators that read a file and print text, and the black boxes of NOMAD.

#include <fmt/format.h>

#include "cli/program.h"

namespace sonde::testing {
namespace {

void PoseTemplate(const Workspace& study, const std::string& keys,
                  const std::string& variables = kUnitInterval) {
  study.Write("problem.json",
              R"({"protocol": "template", "variables": )" + variables + ", " + kMinimize + ", " + keys + "}");
}

// The trial of a simulator that prints this text.
Json TrialOfText(const std::string& text, const std::string& place) {
  const Workspace study;
  PoseTemplate(study, R"("command": ["cat", "{{study}}/text"], "outputs": [{"name": "y", )" + place + "}]");
  study.Write("text", text);
  study.Try("sonde run . --budget 1");
  return study.Trials().at(0);
}

TEST(Templates, AreFilledInAFolderForEachTrial) {
  const Workspace study;
  PoseTemplate(study, R"("command": ["./run", "{{s}}", "{{ trial }}"], "templates": ["in/deck"],
                         "outputs": [{"name": "y", "file": "log{{trial}}", "after": "y:"}, {"name": "time", "pattern": "(\\d+) s"}])",
               R"j([{"name": "x", "min": 2, "max": 2}, {"name": "n", "min": 1, "max": 2, "integer": true},
                    {"name": "s", "values": ["$(touch a) {{x}}"]}])j");
  study.Write("in/deck", "\xE9 {{{x}}*{{n}}} {{}}1}} {{s}}\r\n");
  study.Write(
      "run",
      "#!/bin/sh\nprintf %s \"$1\" > argument; echo \"y: $2\" > log$2; echo took 12 s; echo warning >&2");
  study.Do("chmod +x run; mkdir -p trials/1; echo 'y: 99' > trials/1/log1; sonde run . --budget 2 --jobs 2");
  const Json trial = study.Trials()[1];
  EXPECT_EQ(trial["outputs"], (Json{{"y", 2}, {"time", 12}}));
  EXPECT_EQ(study.Read("trials/2/in/deck"),
            "\xE9 {2.0*" + trial["variables"]["n"].dump() + "} {{1}} $(touch a) {{x}}\r\n");
  EXPECT_EQ(study.Read("trials/2/argument"), "$(touch a) {{x}}");
  EXPECT_EQ(study.Read("trials/2/stdout.txt") + study.Read("trials/2/stderr.txt"), "took 12 s\nwarning\n");
  EXPECT_EQ(study.Read("trials/1.1/log1"), "y: 99\n");
}

TEST(Templates, TheLastNumberIsTaken) {
  const std::string after = R"("after": "E =")";
  for (const auto& [text, place, value] : std::vector<std::tuple<std::string, std::string, double>>{
           {"E = 1\nE = 1.5D-03 Hartree\r\n", after, 1.5e-3},
           {"E =\n  -.5,", after, -0.5},
           {"E = 0.15-103", after, 0.15e-103},
           {"E = 3dB", after, 3},
           {"E = 12ms.", after, 12},
           {"\xFF P=1 P=25\r\n", R"x("pattern": "P=(\\S+)$")x", 25},
           {"10 W, then 250 W", R"x("pattern": "(\\d+) W")x", 250},
           {"Final\n" + std::string(50'000, '.') + "P=7\n", R"x("pattern": "(?s)Final.*?P=(\\d+)")x", 7},
           // Trying each match in turn, or backtracking, would take hours here.
           {std::string(3'000'000, '1') + "2", R"x("pattern": "(?:1+)+x|1.*y|(\\d)")x", 2}}) {
    EXPECT_EQ(TrialOfText(text, place)["outputs"].value("y", 0.0), value) << text.substr(0, 50);
  }
  for (const auto& [text, reason] : {std::pair{"E = 1\nE = failed", "followed by 'failed'"},
                                     {"E = NaN", "not a finite number"},
                                     {"E = *****", "'*****'"},
                                     {"E = 1,5", "not a plain number"},
                                     {"E = 1.5k", "not a plain number"},
                                     {"F = 1", "there is no 'E ='; its files are in trials/1"}}) {
    EXPECT_THAT(TrialOfText(text, after).value("reason", ""), HasSubstr(reason));
  }
}

TEST(Templates, MistakesAreRefusedBeforeAnythingRuns) {
  for (const auto& [keys, message] :
       {std::pair{R"("command": ["cat"], "templates": ["deck"])",
                  "deck, line 2: unknown name 'xx'; did you mean 'x'"},
        {R"("command": ["cat", "{{z}}"])", "unknown name 'z'"},
        {R"("command": ["cat", "{{x"])", "is not closed"},
        {R"("command": ["cat"], "templates": ["none"])", "cannot read"},
        {R"("command": ["cat"], "templates": ["../deck"])", "in the study's folder"},
        {R"("command": ["no-such-simulator"])", "not on the PATH"},
        {R"("command": ["cat"], "outputs": [{"name": "y", "pattern": "y=\\S+"}])", "exactly one group"},
        {R"x("command": ["cat"], "outputs": [{"name": "y", "pattern": "(?<=y)(.)"}])x", "cannot be read"},
        {R"("command": ["cat"], "outputs": [{"name": "yy", "after": "y"}])", "'y' needs an entry"}}) {
    const Workspace study;
    PoseTemplate(study, keys);
    study.Write("deck", "{{x}}\n{{xx}}\n");
    EXPECT_THAT(study.Refusal("sonde run . --budget 1"), HasSubstr(message));
    EXPECT_EQ(study.Try("sonde check .").status, 2);
    EXPECT_FALSE(std::filesystem::exists(study.path() / "trials"));
  }
}

std::string WithWords(const std::string& words) {
  return kMinimize + R"(, "protocol": "nomad", "nomad_outputs": ")" + words + '"';
}

TEST(Nomad, EachKindOfOutputIsFollowed) {
  for (const auto& [words, script, outputs] :
       {std::tuple{"PB OBJ", "echo -1 5; echo 42 42", R"({"y": 5, "c1": -1})"},
        {"OBJ", "echo 5; yes 42 | head -n 3000000", R"({"y": 5})"},
        {"eb - cstr Obj NOTHING F EXTRA_O", "echo -1 text 2 3 nan 4 9",
         R"({"y": 3, "c1": -1, "c2": 2, "c3": 4})"},
        {"OBJ EB PB", "echo 1e20 0.5 inf", R"({"c1": 0.5})"},
        {"OBJ CNT_EVAL", "echo 5 1", R"({"y": 5})"},
        {"OBJ", "echo 5; echo 7 > $1.output", R"({"y": 5})"},
        {"OBJ CNT_EVAL", "[ -e once ] && echo 5 1 || echo inf 0; touch once", R"({"cnt_eval": 0})"},
        {"OBJ", "echo chatter; echo 5", "{}"},
        {"OBJ PB", "echo 5; echo 0", "{}"},
        {"OBJ PB", "echo 1e+20 1e+20", "{}"},
        {"OBJ", "echo 5; exit 1", "{}"}}) {
    const Workspace study(kUnitInterval, WithWords(words));
    study.Write("f.sh", script);
    study.Try("sonde run . --budget 1");
    EXPECT_EQ(study.Trials().at(0)["outputs"], Json::parse(outputs)) << script;
  }
  const Workspace writer(kUnitInterval, WithWords("OBJ") + R"(, "nomad_redirection": false)");
  writer.Write("f.sh", "echo 5; echo 7 > $1.output");
  EXPECT_EQ(writer.Run(1)["best"]["outputs"]["y"], 7);
  EXPECT_THAT(Workspace(kUnitInterval, WithWords("OBJ OBJ")).Refusal("sonde ask ."),
              HasSubstr("for 2 objectives"));
  EXPECT_THAT(Workspace(kUnitInterval, WithWords("OBJ BP")).Refusal("sonde ask ."), HasSubstr("found 'BP'"));
}

TEST(Nomad, InputsHaveFixedDecimalsAndUncountedEvaluationsAreFree) {
  const Workspace study(
      R"([{"name": "x", "min": 1e-9, "max": 2e-9}, {"name": "n", "min": 1e15, "max": 1e15}])",
      WithWords("OBJ CNT_EVAL"));
  study.Write("f.sh", "cat $1 >> inputs; echo 1 $(( $(wc -l < inputs) > 2 ))");
  EXPECT_EQ(study.Run(3)["evaluations"], 5);
  EXPECT_THAT(study.Read("inputs"), ::testing::MatchesRegex("(0\\.00000000[0-9]+ 1000000000000000\n)+"));
  EXPECT_EQ(std::stod(study.Read("inputs")), ValuesOf(study.Trials())[0]);
}

TEST(Nomad, WithoutItsWordsTheLastLineCountsWithARemark) {
  const Workspace study(kUnitInterval, kMinimize + R"(, "protocol": "nomad")");
  study.Write("f.sh", "echo 5; echo 42");
  EXPECT_THAT(study.Try("sonde run . --budget 1").errors, HasSubstr("takes the last, '42', and not '5'"));
}

TEST(Nomad, AParameterFileBecomesAWholeProblem) {
  const Workspace shell;
  shell.Write("box/bb.sh", R"(awk '{ print 1 - $1, ($1 - 0.5)^2 + ($2 - 2)^2 + $3 + $4, 1 }' "$1")");
  shell.Write("box/param.txt", R"(Dimension 5 # comment
    BB_EXE '$sh bb.sh'
    BB_OUTPUT_TYPE PB OBJ CNT_EVAL
    BB_INPUT_TYPE ( R I B R R )
    LOWER_BOUND * -5.5
    LOWER_BOUND 3 0.13
    UPPER_BOUND (5 - - 1 inf)
    GRANULARITY 3 0.1
    X0 ( 3 0 1 0.5 7 )
    X0 1 * 1
    X0 1 4 7
    FIXED_VARIABLE 4
    MAX_BB_EVAL 40
    SEED 2
    DISPLAY_DEGREE 2)");
  EXPECT_THAT(shell.Try("sonde init lab --nomad box/param.txt").errors,
              ::testing::AllOf(HasSubstr("x1 has no upper bound"), HasSubstr("DISPLAY_DEGREE"),
                               HasSubstr("--budget 40")));
  Json problem = Json::parse(shell.Read("lab/problem.json"));
  problem["variables"][1].erase("description");
  EXPECT_EQ(problem, Json::parse(R"({
    "variables": [{"name": "x0", "min": -5.5, "max": 5}, {"name": "x1", "min": -5, "max": 11, "integer": true},
                  {"name": "x2", "min": 0, "max": 1, "integer": true}, {"name": "x3", "min": 0.2, "max": 1, "step": 0.1},
                  {"name": "x4", "min": 7, "max": 7}],
    "goal": {"type": "minimize", "output": "f"}, "constraints": [{"output": "c1", "max": 0}],
    "protocol": "nomad", "nomad_outputs": "PB OBJ CNT_EVAL", "command": ["sh", "../box/bb.sh"], "seed": 2,
    "start": [{"x0": 3, "x1": 0, "x2": 1, "x3": 0.5, "x4": 7}, {"x0": 1, "x1": 1, "x2": 1, "x3": 1, "x4": 7}]})"));
  EXPECT_NEAR(shell.Parse("sonde run lab --budget 40 --json")["best"]["outputs"]["f"].get<double>(), 0.45,
              0.15);
  EXPECT_EQ(shell.Parse("sonde export lab --json")[0]["variables"], problem["start"][0]);
}

TEST(Nomad, AFaultyParameterFileWritesNothing) {
  for (const auto& [lines, message] :
       {std::pair{"LOWER_BOUND ( 0 0 0 )", "line 2: LOWER_BOUND: expected 2 values"},
        {"UPPER_BOUND 1-2 5", "from 0 to 1, found '2'"},
        {"BB_OUTPUT_TYPE PB", "there is no OBJ"},
        {"BB_EXE \"$cat | bb\"", "runs no shell"},
        {"X0 * 9\nUPPER_BOUND * 1", "start[0].x0"}}) {
    const Workspace shell;
    shell.Write("p.txt", fmt::format("DIMENSION 2\n{}\n", lines));
    EXPECT_THAT(shell.Refusal("sonde init lab --nomad p.txt"), HasSubstr(message));
    EXPECT_EQ(shell.Do("ls"), "p.txt\n");
  }
}

TEST(Templates, AnEditIsRemarkedOnOnceThereAreResults) {
  const Workspace study(R"([{"name": "x", "min": 0, "max": 1}, {"name": "idle", "min": 0, "max": 1}])",
                        kMinimize + R"(, "protocol": "template", "templates": ["f.sh"])");
  study.Write("f.sh", "exit 1 {{x}}");
  EXPECT_THAT(study.Do("sonde check ."), HasSubstr("no template or argument has {{idle}}"));
  study.Try("sonde run . --budget 1");
  study.Write("f.sh", "echo {{x}}");
  EXPECT_THAT(study.Do("sonde run . --budget 3 2>&1"), Not(HasSubstr("edited")));
  EXPECT_THAT(study.Do("sonde run . --budget 4 2>&1"), Not(HasSubstr("edited")));
  study.Write("f.sh", "echo -{{x}}");
  EXPECT_THAT(study.Do("sonde check ."), HasSubstr("'f.sh' has been edited"));
  EXPECT_THAT(study.Do("sonde run . --budget 5 2>&1"), HasSubstr("still learns from 3 results"));
  EXPECT_THAT(study.Do("sonde check ."), Not(HasSubstr("edited")));
}

}  // namespace
}  // namespace sonde::testing
