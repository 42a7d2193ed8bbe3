// What the report says in words and tables. tests/views/browser has the tests of its script.

#include <regex>

#include "views/report_page.h"

namespace sonde::testing {
namespace {

using ::testing::AllOf;
using Coordinates = std::vector<double>;

const std::string kUnitSquare = R"([{"name": "a", "min": 0, "max": 1}, {"name": "b", "min": 0, "max": 1}])";

std::string Hill(const Coordinates& u) {
  return fmt::format("{},{},{}", u[0], u[1], 90 - 100 * (std::pow(u[0] - 0.3, 2) + std::pow(u[1] - 0.6, 2)));
}

// The first cell of each row of a table's body.
std::vector<std::string> FirstCells(const std::string& html) {
  const std::regex cell("<tr><td[^>]*>([^<]*)");
  return {std::sregex_token_iterator(html.begin(), html.end(), cell, 1), {}};
}

TEST(ReportSummary, SaysThatAStudyIsEmptyOrAllFailedOrTooSmallForAModel) {
  const Workspace study(kUnitInterval);
  EXPECT_THAT(ReportPage(study).Part("headline"),
              HasSubstr("no answer yet, because the study has no results"));

  study.Write("f.sh", "echo 'no licence' >&2; exit 3");
  study.Try("sonde run . --budget 3");
  const ReportPage failed(study);
  EXPECT_THAT(failed.Part("headline"), HasSubstr("all 3 evaluations failed"));
  EXPECT_THAT(failed.Part("outlook"), HasSubstr("--retry-failed"));
  EXPECT_THAT(failed.Part("failures"), AllOf(HasSubstr("1, 2, 3"), HasSubstr("no licence")));

  study.Tell("x,y\n0.25,7\n0.75,5\n");
  const ReportPage small(study);
  EXPECT_THAT(small.Part("headline"), HasSubstr("The lowest y so far is 5, in trial 5"));
  EXPECT_THAT(small.Part("sureness"), HasSubstr("There is no model yet"));
  EXPECT_THAT(small.Part("attention"), HasSubstr("3 of 5 evaluations failed"));
  EXPECT_FALSE(small.Data().contains("model"));
}

TEST(ReportSummary, ListsRunnersUpThatAreFeasibleAndNoNearCopies) {
  const Workspace study(kUnitInterval,
                        kMaximize + R"(, "noise": "none", "constraints": [{"output": "c", "max": 1}])");
  study.Tell("x,y,c\n0.5,10,0\n0.51,9.9,0\n0.6,9.5,2\n0.4,9,0\n0.41,8.9,0\n0.2,5,0\n0.9,3,0\n0,1,0\n");
  const ReportPage page(study);
  EXPECT_THAT(page.Part("headline"), HasSubstr("The highest feasible y so far is 10, in trial 1"));
  EXPECT_THAT(FirstCells(page.Part("runners-up")), ::testing::ElementsAre("4", "6", "7"));
}

TEST(ReportSummary, ListsTheTrialsJustBehindAFront) {
  const Workspace study(kUnitInterval, R"("noise": "none", "seed": 1,
      "goal": {"type": "pareto", "objectives": [{"maximize": "y"}, {"minimize": "c"}]})");
  study.Tell(
      "x,y,c\n0.1,50,1\n0.9,100,10\n0.2,1,1.01\n0.3,48,1.5\n0.8,99,10.1\n0.5,60,9\n0.6,45,2\n0.7,40,3\n");
  const ReportPage page(study);
  EXPECT_THAT(
      page.Part("headline"),
      HasSubstr("3 trials offer the best trade-offs so far, with y from 50 to 100 and c from 1 to 10."));
  EXPECT_THAT(FirstCells(page.Part("runners-up")), ::testing::ElementsAre("5", "4", "7"));
}

TEST(ReportSummary, AdvisesMoreEvaluationsOnlyWhileTheyPromiseSomething) {
  const Workspace study(kUnitSquare, kMaximize);
  study.Tell(SpreadTable("a,b,y", 6, 2, Hill));
  EXPECT_THAT(ReportPage(study).Part("outlook"),
              AllOf(HasSubstr(">Yes<"), HasSubstr("fewer than 20 results")));

  study.Formula(R"(90 - 100 * ((v["a"] - 0.3)^2 + (v["b"] - 0.6)^2))");
  ASSERT_NEAR(study.Run(25)["best"]["outputs"]["y"].get<double>(), 90, 0.01);
  const ReportPage done(study);
  EXPECT_THAT(done.Part("outlook"), HasSubstr(">Probably not<"));
  EXPECT_THAT(done.Part("attention"), HasSubstr(">Nothing<"));

  const Workspace finite(R"([{"name": "x", "values": [1, 2, 3]}])");
  finite.Tell("x,y\n1,3\n2,1\n3,2\n");
  EXPECT_THAT(ReportPage(finite).Part("outlook"), HasSubstr("Every point of the space has been tried"));
}

TEST(ReportSummary, WarnsOfABoundAndOfAModelThatFailsItsCheck) {
  const Workspace slope(kUnitInterval, kMaximize);
  slope.Tell("x,y\n0,0\n0.3,3\n0.6,6\n1,10\n2,20\n");
  EXPECT_THAT(ReportPage(slope).Part("attention"),
              AllOf(HasSubstr("is at its upper bound, 1"), HasSubstr("1 result lies outside the bounds")));

  const Workspace noise(kUnitSquare, kMaximize);
  noise.Tell(SpreadTable("a,b,y", 40, 2, [](const Coordinates& u) {
    return fmt::format("{},{},{}", u[0], u[1], std::sin(1e5 * u[0] * u[1]));
  }));
  const ReportPage page(noise);
  EXPECT_THAT(page.Part("attention"), HasSubstr("The model of &#x27;y&#x27; fails its check"));
  EXPECT_THAT(page.Part("attention"), Not(::testing::ContainsRegex("fails its check.*fails its check")));
  EXPECT_THAT(page.Part("outlook"), Not(HasSubstr("Probably not")));
}

TEST(ReportSummary, OfAHundredTrialsIsUnderAMegabyteWithManyVariablesOrOutputs) {
  for (const auto& [dimension, outputs] : {std::pair{120, 1}, {8, 10}}) {
    Json variables;
    Json constraints = Json::array();
    std::string header;
    for (int j = 0; j < dimension; ++j) {
      variables.push_back({{"name", fmt::format("x{}", j)}, {"min", 0}, {"max", 1}});
      header += fmt::format("x{},", j);
    }
    header += "y";
    for (int i = 1; i < outputs; ++i) {
      constraints.push_back({{"output", fmt::format("c{}", i)}, {"max", 5}});
      header += fmt::format(",c{}", i);
    }
    const Workspace study(variables.dump(), kMaximize + R"(, "constraints": )" + constraints.dump());
    study.Tell(SpreadTable(header, 100, dimension, [count = outputs](Coordinates u) {
      for (int i = 0; i < count; ++i) u.push_back(u[i % 8] + std::pow(u[(i + 1) % 8], 2));
      return fmt::format("{}", fmt::join(u, ","));
    }));
    const ReportPage page(study);
    EXPECT_LT(page.html().size(), 1'000'000U);
    EXPECT_GE(page.Data()["model"]["planes"].size(), 6U);
  }
}

TEST(ReportSummary, KeepsTheNoticeOfD3) {
  const Workspace study(kUnitInterval);
  study.Tell("x,y\n0.5,1\n");
  EXPECT_THAT(ReportPage(study).html(),
              AllOf(HasSubstr("Mike Bostock"), HasSubstr("Redistribution and use")));
}

}  // namespace
}  // namespace sonde::testing
