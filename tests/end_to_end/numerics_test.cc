// Data and spaces on which optimisers are known to stumble.

#include <algorithm>
#include <set>

#include <fmt/format.h>

#include "cli/program.h"

namespace sonde::testing {
namespace {

using ::testing::AllOf;
using ::testing::Each;
using ::testing::Ge;
using ::testing::Le;
using ::testing::SizeIs;

const std::string kNoNoise = kMinimize + R"(, "noise": "none")";

double SmallestGap(std::vector<double> values) {
  std::ranges::sort(values);
  double gap = values.back() - values.front();
  for (std::size_t i = 1; i < values.size(); ++i) gap = std::min(gap, values[i] - values[i - 1]);
  return gap;
}

void ExpectDistinctSuggestions(const Workspace& study, int count, double gap = 0) {
  const std::vector<double> values = ValuesOf(study.Ask(count));
  ASSERT_THAT(values, AllOf(SizeIs(count), Each(AllOf(Ge(0), Le(1)))));
  EXPECT_GT(SmallestGap(values), gap);
}

class EveryGoal : public ::testing::TestWithParam<std::string> {
 protected:
  static std::string Keys(const std::string& more = "") {
    return R"("seed": 1, "grid_points": 200, "goal": {"output": "y", "type": )" + GetParam() + "}" + more;
  }
};
INSTANTIATE_TEST_SUITE_P(Pitfalls, EveryGoal,
                         ::testing::Values(R"("minimize")", R"("level-set", "above": 1)",
                                           R"("top-k", "k": 3)", R"("diverse-set", "k": 3)"));

TEST_P(EveryGoal, KeepsRepeatedPoints) {
  const Workspace study(kUnitInterval, Keys(R"(, "initial_points": 2)"));
  study.Tell("x,y\n0.5,1.0\n0.5,1.0\n0.5,1.2\n0.5000000000001,0.9\n0.1,3.0\n");
  study.Tell("x,y\n0.5,1.0\n");
  EXPECT_EQ(study.Result()["evaluations"], 6);
  ExpectDistinctSuggestions(study, 2);
}

TEST_P(EveryGoal, TakesACloudOfNoiseFreePoints) {
  const Workspace study(kUnitInterval, Keys(R"(, "noise": "none")"));
  std::string table = "x,y\n";
  for (int i = 0; i < 200; ++i) table += fmt::format("{},{}\n", 0.5 + 5e-9 * i, 1 + 1e-8 * i);
  study.Tell(table);
  ExpectDistinctSuggestions(study, 2);
}

TEST_P(EveryGoal, SpreadsOutWithoutSpreadInTheOutputs) {
  for (const char* table : {"x,y\n", "x,y\n0.5,2\n", "x,y\n0.2,0.1\n0.5,0.1\n0.9,0.1\n"}) {
    const Workspace study(kUnitInterval, Keys(R"(, "initial_points": 1)"));
    study.Tell(table);
    ExpectDistinctSuggestions(study, 6, 0.004);
    EXPECT_THAT(study.Do("sonde result .; sonde report . > /dev/null"), Not(HasSubstr("nan")));
  }
}

TEST_P(EveryGoal, ResumingChangesNothing) {
  std::vector<std::vector<double>> runs;
  for (const char* script : {"sonde run . --budget 12", "sonde run . --budget 12",
                             "sonde run . --budget 3; sonde run . --budget 12",
                             "sonde run . --budget 7; sonde report .; sonde run . --budget 12",
                             R"(for i in $(seq 12); do
                                  point=$(sonde ask . | tail -n 1 | cut -d, -f2)
                                  sonde tell . --trial $i y=$(echo "x:$point" | sh f.sh)
                                done)"}) {
    const Workspace study(kUnitInterval, Keys());
    study.Formula("1 + sin(9 * x)");
    study.Do(script);
    runs.push_back(ValuesOf(study.Trials()));
  }
  EXPECT_THAT(runs, Each(AllOf(SizeIs(12), runs[0])));
}

TEST(Pitfalls, AnUnseededStudyRecordsItsSeed) {
  const std::string goal = R"("goal": {"type": "minimize", "output": "y"})";
  const Workspace first(kUnitInterval, goal);
  first.Formula("(x - 0.3)^2");
  const Json seed = first.Run(4)["seed"];
  EXPECT_EQ(first.Run(10)["seed"], seed);
  const Workspace second(kUnitInterval, goal + R"(, "seed": )" + seed.dump());
  second.Formula("(x - 0.3)^2");
  second.Run(10);
  EXPECT_EQ(first.Trials(), second.Trials());
  EXPECT_NE(Workspace(kUnitInterval, goal).Ask(2), Workspace(kUnitInterval, goal).Ask(2));
}

TEST(Pitfalls, UnitsOfTheOutputDoNotMatter) {
  std::vector<std::vector<double>> runs;
  for (const double scale : {1.0, 0x1p40, 0x1p-40}) {
    const Workspace study(kUnitInterval);
    study.Formula(fmt::format("{} * (x - 0.3)^2", scale));
    study.Run(12);
    runs.push_back(ValuesOf(study.Trials()));
    EXPECT_NEAR(std::stod(study.Do("sonde predict . - | tail -n 1 | cut -d, -f2", "x\n0.5\n")) / scale, 0.04,
                0.01);
  }
  EXPECT_THAT(runs, Each(runs[0]));

  const Workspace shifted(kUnitInterval);
  shifted.Formula("(x - 0.3)^2 + 1e6");
  EXPECT_NEAR(shifted.Run(12)["best"]["variables"]["x"].get<double>(), 0.3, 0.01);
}

TEST(Pitfalls, DeviationsAtNoiseFreePointsAreNotNegative) {
  const Workspace study(kUnitInterval, kNoNoise);
  std::string table = "x,y\n";
  for (int i = 0; i < 50; ++i) table += fmt::format("{},{}\n", i / 49.0, 2 * i / 49.0);
  study.Tell(table);
  std::istringstream rows(study.Do("sonde predict . - | tail -n +2 | tr , ' '", table));
  int count = 0;
  for (double x = 0, y = 0, mean = 0, deviation = 0; rows >> x >> y >> mean >> deviation; ++count) {
    EXPECT_NEAR(mean, y, 1e-2);
    EXPECT_GE(deviation, 0);
  }
  EXPECT_EQ(count, 50);
  ExpectDistinctSuggestions(study, 3);
}

TEST(Pitfalls, SuggestionsReachTheirBoundsAndNoFurther) {
  struct Case {
    std::string range;
    std::string goal;
    double lower, upper, best;
  };
  const std::string log_range = R"("min": 1e-5, "max": 10, "log": true)";
  for (const Case& c :
       {Case{R"("min": 0.3, "max": 0.9)", kMaximize, 0.3, 0.9, 0.9}, Case{log_range, kMaximize, 1e-5, 10, 10},
        Case{log_range, kMinimize, 1e-5, 10, 1e-5}}) {
    const Workspace study(R"([{"name": "x", )" + c.range + "}]", c.goal);
    study.Formula("log(x)");
    EXPECT_EQ(study.Run(12)["best"]["variables"]["x"], c.best);
    EXPECT_THAT(ValuesOf(study.Trials()), Each(AllOf(Ge(c.lower), Le(c.upper))));
    EXPECT_EQ(study.Try("sonde export . | sonde tell . -").errors, "recorded 0 results, 12 already known\n");
  }
}

TEST(Pitfalls, EqualBoundsFixAVariable) {
  const Workspace study(R"([{"name": "a", "min": 2, "max": 2}, {"name": "x", "min": 0, "max": 1}])");
  study.Formula(R"(v["a"] * (x - 0.3)^2)");
  EXPECT_NEAR(study.Run(12)["best"]["variables"]["x"].get<double>(), 0.3, 0.01);
  EXPECT_THAT(ValuesOf(study.Trials(), "a"), Each(2));
  study.Do("sonde report .");

  const Workspace alone(R"([{"name": "a", "min": 2, "max": 2}])");
  alone.Formula("1");
  const Json result = alone.Run(5);
  EXPECT_EQ(result["evaluations"], 1);
  EXPECT_EQ(result["stop_reason"], "space exhausted");
  alone.Do("sonde report .");

  const Workspace reversed(R"([{"name": "a", "min": 3, "max": 2}])");
  EXPECT_THAT(reversed.Refusal("sonde run . --budget 3"), HasSubstr("'a' has min 3 above max 2"));
  EXPECT_EQ(reversed.Do("ls -A"), "problem.json\n");
}

TEST(Pitfalls, NoPointIsSuggestedTwice) {
  const Workspace study(R"([{"name": "x", "min": 0, "max": 20, "integer": true}])", kNoNoise);
  study.Formula("(x - 7)^2");
  EXPECT_EQ(study.Run(15)["best"]["variables"].dump(), R"({"x":7})");
  for (const int count : {4, 1, 1}) study.Ask(count);
  const std::vector<double> values = ValuesOf(study.Trials());
  EXPECT_THAT(values, SizeIs(21));
  EXPECT_EQ(SmallestGap(values), 1);
}

TEST(Pitfalls, ReplicatesComeOnlyOnRequest) {
  const Workspace study(R"([{"name": "x", "values": [1, 2]}])", kMinimize + R"(, "replicates": true)");
  study.Formula("x");
  EXPECT_EQ(study.Run(6)["evaluations"], 6);
}

TEST(Pitfalls, AnExhaustedSpaceIsANormalEnd) {
  const Workspace study(R"([{"name": "a", "values": ["u", "v"]}, {"name": "x", "values": [1, 2]}])");
  study.Formula(R"(x + (v["a"] == "u" ? 5 : 0))");
  const Json result = study.Parse("sonde run . --budget 10 --jobs 3 --json");
  EXPECT_EQ(result["evaluations"], 4);
  EXPECT_EQ(result["stop_reason"], "space exhausted");
  EXPECT_EQ(result["best"]["variables"], Json::parse(R"({"a": "v", "x": 1})"));

  const Workspace pool(R"(["x"])", kMinimize + R"(, "candidates": "pool.csv")");
  pool.Write("pool.csv", "x\n1\n2\n3\n4\n");
  pool.Tell("x,y\n1,5\n3,6\n");
  const ProcessResult batch = pool.Try("sonde ask . -n 5 --json");
  EXPECT_THAT(ValuesOf(Json::parse(batch.output)), ::testing::UnorderedElementsAre(2, 4));
  EXPECT_THAT(batch.errors, HasSubstr("exhausted"));
  EXPECT_EQ(pool.Do("sonde ask ."), "trial,x,y\n");
}

TEST(Pitfalls, ResultsThatAreNotFiniteFailTheirTrial) {
  for (const std::string bad : {"nan", "inf", "-inf", R"({\"y\": NaN})", R"({\"y\": -Infinity})"}) {
    const Workspace study(kUnitInterval);
    study.Formula("x > 0.7 ? \"" + bad + "\" : (x - 0.3)^2");
    const Json result = study.Run(15);
    EXPECT_NEAR(result["best"]["variables"]["x"].get<double>(), 0.3, 0.02);
    EXPECT_GT(result["failed"], 0);
    for (const Json& trial : study.Trials()) {
      EXPECT_EQ(trial["state"], trial["variables"]["x"] > 0.7 ? "failed" : "done");
      EXPECT_EQ(trial.value("reason", "").ends_with("'y' is not a finite number"),
                trial["state"] == "failed");
    }
  }
}

TEST(Pitfalls, ARunWithoutASuccessSaysSoAndCanBeRetried) {
  const Workspace study(kUnitInterval);
  study.Formula(R"("nan")");
  const ProcessResult run = study.Try("sonde run . --budget 8 --json");
  EXPECT_EQ(run.status, 1);
  EXPECT_THAT(run.errors, HasSubstr("no evaluation has succeeded"));
  EXPECT_TRUE(Json::parse(run.output)["best"].is_null());

  const std::vector<double> failures = ValuesOf(study.Trials());
  study.Formula("x");
  EXPECT_EQ(study.Parse("sonde run . --budget 8 --retry-failed --json")["evaluations"], 8);
  EXPECT_EQ(ValuesOf(study.Trials()), failures);
}

TEST(Pitfalls, FailuresSteerTheSearchAway) {
  const Workspace study(kUnitInterval);
  study.Formula(R"(x < 0.2 ? "error" : x)");
  EXPECT_NEAR(study.Run(30)["best"]["variables"]["x"].get<double>(), 0.2, 0.02);
  EXPECT_GT(SmallestGap(ValuesOf(study.Trials())), 0);
}

TEST(Pitfalls, ValuesGoByNameOrInDeclaredOrder) {
  const Workspace study(R"([{"name": "temp", "min": 50, "max": 60}, {"name": "acid", "min": 1, "max": 2}])",
                        kMinimize + R"(, "protocol": "nomad",
                        "constraints": [{"output": "z", "max": 99}, {"output": "b", "min": 0}])");
  EXPECT_THAT(study.Refusal("sonde tell . -", "y,temp,z,b\n1,55,0,0\n"), HasSubstr("no column 'acid'"));
  study.Tell("y,b,z,acid,temp\n7,8,9,1.5,55\n");
  EXPECT_EQ(study.Do("sonde export ."), "trial,state,temp,acid,y,z,b\n1,done,55,1.5,7,9,8\n");

  study.Write("f.sh", R"(read -r temp acid < "$1"; echo "$acid $temp 3")");
  study.Run(2);
  const Json trial = study.Trials()[1];
  EXPECT_EQ(trial["outputs"],
            (Json{{"y", trial["variables"]["acid"]}, {"z", trial["variables"]["temp"]}, {"b", 3}}));
}

}  // namespace
}  // namespace sonde::testing
