// What the program says about noisy, faulty and infeasible results, and when it stops.

#include <array>
#include <cmath>
#include <map>
#include <sstream>

#include <fmt/format.h>

#include "cli/program.h"
#include "support/data.h"
#include "views/report_page.h"

namespace sonde::testing {
namespace {

const std::string kSquare = R"([{"name": "a", "min": 0, "max": 1}, {"name": "b", "min": 0, "max": 1}])";
const std::string kBowl = R"((v["a"] - 0.3) ^ 2 + (v["b"] - 0.6) ^ 2)";

TEST(Answer, UnderNoiseIsTheModelsWithTheReadingsBesideIt) {
  const Workspace study(kUnitInterval, kMaximize);
  study.Tell("x,y\n0,1\n0,1\n0,1\n0,10\n1,8\n1,8\n1,8\n");
  const Json result = study.Result();
  EXPECT_EQ(result["best"]["variables"]["x"], 1);
  EXPECT_EQ(result["best"]["trial"], 5);
  EXPECT_EQ(result["best"]["readings"].size(), 3);
  EXPECT_EQ(result["best_reading"],
            Json::parse(R"({"trial": 4, "variables": {"x": 0}, "outputs": {"y": 10}})"));

  study.Tell("x,y\n1,7\n1,9.5\n0,3\n0,5\n");
  const Json best = study.Result()["best"];
  EXPECT_EQ(best["measured"], false);
  EXPECT_EQ(best["trial"], 5);
  EXPECT_EQ(best["readings"][4], Json::parse(R"({"trial": 9, "outputs": {"y": 9.5}})"));
  EXPECT_NEAR(best["outputs"]["y"], best["model"]["y"]["mean"], 1e-12);
  EXPECT_LT(best["model"]["y"]["lower"], 8.1);
  EXPECT_GT(best["model"]["y"]["upper"], 8.1);
  const ProcessResult text = study.Try("sonde result .");
  EXPECT_THAT(text.output, HasSubstr("8, 8, 8, 7, 9.5"));
  EXPECT_THAT(text.errors, HasSubstr("trial 4 has the best single reading"));
}

TEST(Answer, WithDeclaredNoiseMeetsTheConstraintAsPrinted) {
  const Workspace study(kUnitInterval,
                        kMaximize + R"(, "noise": 0.1, "constraints": [{"output": "cost", "max": 5}])");
  study.Tell(
      "x,y,cost\n0,0,0.2\n0.2,2,1.8\n0.4,4,4.3\n0.4,4.1,3.8\n0.6,6,4.9\n0.6,6.1,6.6\n0.6,5.9,6.4\n0.8,8,8."
      "1\n1,10,9.9\n");
  const Json result = study.Result();
  EXPECT_EQ(result["best"]["variables"]["x"], 0.4);
  EXPECT_LE(result["best"]["outputs"]["cost"], 5);
  EXPECT_EQ(result["best_reading"]["trial"], 5);
}

TEST(Answer, TextIsRoundedAndNamesABoundWhileJsonKeepsEveryDigit) {
  const Workspace study(kSquare, kMaximize);
  study.Tell("a,b,y\n0.123456789012,1,3.14159265358979\n0.9,0.1,1\n");
  const ProcessResult text = study.Try("sonde result .");
  EXPECT_THAT(text.output, HasSubstr("  a  0.12346\n  b  1\n  y  3.14159\n"));
  EXPECT_THAT(text.errors, HasSubstr("'b' is at its upper bound, 1"));
  EXPECT_THAT(text.errors, Not(HasSubstr("'a'")));
  EXPECT_EQ(study.Result()["best"]["outputs"]["y"], 3.14159265358979);
  EXPECT_THAT(study.Do("sonde result . --csv"), HasSubstr("0.123456789012,1,3.14159265358979"));

  const Workspace offset(kUnitInterval, kMaximize);
  offset.Tell("x,y\n0.2,1000000.001\n0.5,1000000.004\n");
  EXPECT_THAT(offset.Do("sonde result ."), HasSubstr("1000000.004"));
}

TEST(Answer, AnEqualityGetsARemarkAndTheNearestMiss) {
  const Workspace study(kUnitInterval,
                        kMinimize + R"(, "constraints": [{"output": "area", "min": 32, "max": 32}])");
  EXPECT_THAT(study.Try("sonde ask .").errors, HasSubstr("give it a band"));
  study.Tell("x,y,area\n0.1,1,6.4\n0.49,2,31.36\n0.501,3,32.064\n0.9,4,57.6\n");
  const Json result = study.Result();
  EXPECT_TRUE(result["best"].is_null());
  EXPECT_EQ(result["nearest"]["variables"]["x"], 0.501);
  const ProcessResult text = study.Try("sonde result .");
  EXPECT_THAT(text.output, HasSubstr("The nearest miss is trial 4"));
  EXPECT_THAT(text.errors, HasSubstr("give it a band"));
  study.Tell("x,y,area\n0.5,5,32\n");
  EXPECT_FALSE(study.Result().contains("nearest"));
}

TEST(Answer, AFailedPointIsLeftOutOfASetAndNamed) {
  const Workspace study(R"([{"name": "x", "integer": true, "min": 1, "max": 5}])",
                        R"("goal": {"type": "level-set", "output": "y", "above": 5})");
  study.Tell("x,y\n1,0\n2,9\n3,failed\n4,9\n5,0\n");
  const Json result = study.Result();
  EXPECT_THAT(ValuesOf(result["set"]), ::testing::UnorderedElementsAre(2, 4));
  EXPECT_THAT(ValuesOf(result["left_out"]), ::testing::ElementsAre(3));
  EXPECT_THAT(study.Try("sonde result .").errors, HasSubstr("whose evaluation failed"));
}

// The last result decides whether the curve ends on a step up.
TEST(Answer, AndTheReportsProgressCurveAgreeOnWhatIsFeasible) {
  for (const auto& [last_row, is_answer] :
       {std::pair{"0.7,100,0", true}, {"3,100,0", false}, {"0.7,100,5", false}}) {
    const Workspace study(kUnitInterval,
                          kMaximize + R"(, "noise": "none", "constraints": [{"output": "c", "max": 1}])");
    study.Tell(fmt::format("x,y,c\n0.1,10,0\n0.5,20,0.5\n0.9,30,1.5\n{}\n", last_row));
    EXPECT_EQ(study.Result()["best"]["trial"], is_answer ? 4 : 2);
    EXPECT_EQ(ReportPage(study).Data()["progress"]["values"],
              is_answer ? Json({10, 20, 100}) : Json({10, 20}))
        << last_row;
  }
}

TEST(Suspects, AreNamedByTellAndResultAndSuggestedAgainUntilCorrected) {
  const Workspace study(kSquare, kMaximize);
  std::string table = "a,b,y\n";
  for (int i = 0; i < 30; ++i) {
    const auto [a, b] = std::pair(std::fmod(0.5 + 0.7549 * i, 1), std::fmod(0.5 + 0.5698 * i, 1));
    table += fmt::format("{},{},{}\n", a, b,
                         (90 - 100 * (std::pow(a - 0.3, 2) + std::pow(b - 0.6, 2))) * (i == 6 ? 10 : 1));
  }
  EXPECT_THAT(study.Try("sonde tell . -", table).errors, HasSubstr("trial 7 is a suspect"));
  EXPECT_THAT(study.Try("sonde result .").errors, HasSubstr("trial 7 is a suspect"));
  EXPECT_EQ(study.Result()["suspects"], Json::array({7}));
  EXPECT_LT(study.Result()["best"]["outputs"]["y"], 90);
  study.Do("sonde report .");
  EXPECT_THAT(study.Read("report.html"), HasSubstr("Trial 7 is a suspect"));

  const Json slipped = study.Trials()[6];
  const ProcessResult asked = study.Try("sonde ask . --json");
  EXPECT_EQ(Json::parse(asked.output)[0]["variables"], slipped["variables"]);
  EXPECT_THAT(asked.errors, HasSubstr("the point of trial 7 again"));
  EXPECT_NE(study.Ask(1)[0]["variables"], slipped["variables"]);
  study.Do(
      fmt::format("sonde tell . --overwrite --trial 7 y={}", slipped["outputs"]["y"].get<double>() / 10));
  EXPECT_EQ(study.Result()["suspects"], Json::array());
}

TEST(Suspects, TooFewResultsToJudgeAndContradictedSettingsGetARemark) {
  const Workspace study(kUnitInterval, kMinimize);
  EXPECT_THAT(study.Try("sonde tell . -", "x,y\n0,5\n0.1,-999\n0.2,4\n0.4,3\n0.6,4\n0.8,-999\n1,7\n").errors,
              HasSubstr("-999 in trial 2 and -999 in trial 6"));
  const Workspace exact(kUnitInterval, kMinimize + R"(, "noise": "none")");
  exact.Tell("x,y\n0,1\n1,2\n1,3\n");
  EXPECT_THAT(exact.Try("sonde result .").errors, HasSubstr("trials 2 and 3 differ"));
}

TEST(Until, NeverStopsOnAnEmptySet) {
  const Workspace study(kSquare, R"("goal": {"type": "level-set", "output": "y", "below": -5}, "seed": 1)");
  study.Formula(kBowl);
  EXPECT_EQ(study.Parse("sonde run . --json --budget 24 --until-accuracy 0.9")["stop_reason"],
            "budget spent");
}

TEST(Until, TheGainIsSmallStopsEarlyWithoutChangingTheRun) {
  const Workspace study(kSquare);
  const Workspace plain(kSquare);
  for (const Workspace* each : {&study, &plain}) each->Formula(kBowl);
  const std::string run = "sonde run . --json --budget 100 --until-gain 0.001";
  const Json result = study.Parse(run);
  EXPECT_EQ(result["stop_reason"], "goal reached");
  EXPECT_LT(result["evaluations"], 40);
  EXPECT_LE(result["expected_gain"], 0.001);
  EXPECT_LT(result["best"]["outputs"]["y"], 0.002);
  EXPECT_EQ(study.Parse(run), result) << "running again adds nothing";
  plain.Run(result["evaluations"]);
  EXPECT_EQ(plain.Trials(), study.Trials());
  EXPECT_EQ(study.Parse("sonde run . --json --budget 45 --until-gain 1e-30 --jobs 2")["stop_reason"],
            "budget spent");
}

TEST(Until, TheSetIsAccurateStopsEarly) {
  const Workspace study(kSquare, R"("goal": {"type": "level-set", "output": "y", "below": 0.1}, "seed": 1)");
  study.Formula(kBowl);
  const Json result = study.Parse("sonde run . --json --budget 100 --until-accuracy 0.98");
  EXPECT_EQ(result["stop_reason"], "goal reached");
  EXPECT_LT(result["evaluations"], 50);
  EXPECT_GE(result["expected_accuracy"], 0.98);
  EXPECT_THAT(study.Refusal("sonde run . --budget 100 --until-gain 1"), HasSubstr("use --until-accuracy"));
}

TEST(Until, IsRefusedForTheWrongGoalOrNumber) {
  const Workspace study(kSquare);
  EXPECT_THAT(study.Refusal("sonde run . --budget 9 --until-accuracy 0.9"),
              HasSubstr("a goal that is a set"));
  for (const std::string flag :
       {"--until-accuracy 95", "--until-gain 0", "--until-gain nan", "--until-gain inf"})
    EXPECT_THAT(study.Refusal("sonde run . --budget 9 " + flag), HasSubstr("expected a number above 0"));
  EXPECT_EQ(study.Trials().size(), 0);
}

TEST(Predict, AddsIntervalsThatStayPositiveForAPositiveOutput) {
  const Workspace study(kUnitInterval, kMaximize);
  study.Tell("x,y\n0,0.001\n0.1,0.004\n0.2,0.02\n0.3,0.06\n0.4,0.3\n0.5,0.9\n0.9,300\n1,900\n");
  std::istringstream lines(study.Do("sonde predict . - --intervals | tr , ' '", "x\n0.7\n"));
  std::string header;
  std::getline(lines, header);
  EXPECT_EQ(header, "x y_mean y_sd y_lower y_upper");
  std::array<double, 5> cells = {};
  for (double& cell : cells) lines >> cell;
  EXPECT_GT(cells[3], 0.9);
  EXPECT_LT(cells[3], cells[1]);
  EXPECT_LT(cells[1], cells[4]);
  EXPECT_NEAR(cells[2], (cells[4] - cells[3]) / 3.92, 1e-3 * cells[2]);
}

// The last column is the output, to be maximised. Designs are ranked by the mean of their readings.
class LaboratoryTable : public ::testing::TestWithParam<std::string> {};

TEST_P(LaboratoryTable, HasAnAnswerAmongItsBestTwentieth) {
  const std::filesystem::path file = DataFolder() / "laboratory" / (GetParam() + ".csv");
  if (!std::filesystem::exists(file)) GTEST_SKIP() << file << " is missing";
  std::string header = ReadFile(file);
  header.resize(header.find_first_of("\r\n"));
  const std::string output = header.substr(header.rfind(',') + 1);
  const Workspace study;
  std::filesystem::copy_file(file, study.path() / "table.csv");
  study.Write("problem.json",
              Json{{"candidates", "table.csv"}, {"goal", {{"type", "maximize"}, {"output", output}}}}.dump());
  study.Do("sonde tell . table.csv");

  std::map<Json, std::pair<double, int>> totals;
  for (const Json& trial : study.Trials()) {
    auto& [sum, count] = totals[trial["variables"]];
    sum += trial["outputs"][output].get<double>();
    ++count;
  }
  const auto [sum, count] = totals.at(study.Result()["best"]["variables"]);
  const auto is_as_good = [mean = sum / count](const auto& design) {
    return design.second.first / design.second.second >= mean;
  };
  EXPECT_LE(std::ranges::count_if(totals, is_as_good), std::ssize(totals) / 20);
}

INSTANTIATE_TEST_SUITE_P(Public, LaboratoryTable, ::testing::Values("crossed_barrel", "p3ht"));

}  // namespace
}  // namespace sonde::testing
