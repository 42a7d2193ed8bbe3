// Steps, typed values, conditions, descriptors, context, known outputs and partly measured rows.

#include <cmath>
#include <set>

#include <fmt/format.h>
#include <gtest/gtest.h>

#include "scratch_study.h"
#include "support/errors.h"

namespace sonde::study {
namespace {

using ::testing::Contains;
using ::testing::ElementsAre;
using ::testing::HasSubstr;
using ::testing::UnorderedElementsAre;

std::set<Value> ValuesOf(const std::vector<Trial>& trials, const std::string& name) {
  std::set<Value> values;
  for (const Trial& trial : trials) values.insert(trial.variables.at(name));
  return values;
}

double PredictedAt(const ScratchStudy& study, const Values& point) {
  return study.Open().Predict({point}).at(0).outputs.at("y").mean;
}

TEST(Variables, StepsAreTheNumbersThatAPersonWouldWrite) {
  const ScratchStudy study(R"({"name": "x", "min": 0.1, "max": 0.75, "step": 0.2})");
  EXPECT_THAT(ValuesOf(study.Open().Ask(9), "x"), ElementsAre(0.1, 0.3, 0.5, 0.7));
}

TEST(Variables, ValuesKeepTheirTypesInStorage) {
  const ScratchStudy study(R"({"name": "v", "values": ["sqrt", 0.5, null, true]})");
  study.Open().Ask(4);
  EXPECT_THAT(ValuesOf(study.Trials(), "v"), UnorderedElementsAre("sqrt", 0.5, nullptr, true));
  study.Tell("v,y\nTRUE,1\nnull,2\n0.50,0\n");
  EXPECT_EQ(study.Open().CurrentResult().best->variables.at("v"), Value(0.5));
}

TEST(Variables, OneThatDoesNotExistHasNoEffect) {
  const ScratchStudy study(R"({"name": "m", "values": ["a", "b"]},
                              {"name": "g", "min": 0, "max": 1, "when": {"m": ["a"]}})");
  study.Tell("m,g,y\na,0,5\na,0.5,3\na,1,4\nb,,1\nb,NA,1\n");
  EXPECT_EQ(PredictedAt(study, {{"m", "b"}}), PredictedAt(study, {{"m", "b"}, {"g", 0.9}}));
  EXPECT_THAT(ValuesOf(study.Open().Ask(5), "m"), ElementsAre("a"));
  EXPECT_EQ(study.Open().CurrentResult().best->variables, (Values{{"m", "b"}}));
  EXPECT_REFUSED(study.Open().Ask(1, {.fix = {{"m", "b"}, {"g", 1}}}), "never exists");
  EXPECT_REFUSED(study.Tell("m,g,y\na,,1\n"), "row 2");
}

TEST(Variables, WrongOnesAreRefusedWithThePlaceAndTheCause) {
  for (const auto& [variable, message] : std::vector<std::pair<std::string, std::string>>{
           {R"("min": 0, "max": 1, "step": 0)", "variables[2].step"},
           {R"("min": 0, "max": 1, "step": 2)", "wider than the range"},
           {R"("values": [1, 2], "when": {"modl": ["a"]})", "did you mean 'model'"},
           {R"("values": [1, 2], "when": {"model": ["svn"]})", "did you mean 'svm'"},
           {R"("values": [1, 2], "when": {"model": []})", "at least one value"},
           {R"("values": [1, 2], "when": {"v": [1]})", "depend on itself"},
           {R"("values": [1, 2], "when": {"x": [1]})", "is real"},
           {R"("descriptors": "none.csv")", "none.csv"},
           {R"("descriptors": "twice.csv")", "row 3"},
           {R"("descriptors": "words.csv")", "no column of numbers"},
           {R"("descriptors": "slip.csv")", "row 4"},
           {R"("descriptors": "good.csv", "values": ["A", "Z"])", "has no row for"}}) {
    const ScratchStudy study(kOneReal + R"(, {"name": "model", "values": ["svm", "a"]}, {"name": "v", )" +
                             variable + "}");
    study.Write("twice.csv", "label,size\nA,1\nA,2\n");
    study.Write("words.csv", "label,size\nA,big\nB,small\n");
    study.Write("slip.csv", "label,size\nA,1\nB,2\nC,3 g\n");
    study.Write("good.csv", "label,size\nA,1\nB,2\n");
    EXPECT_REFUSED(study.Open().Ask(), message) << variable;
  }
}

TEST(Descriptors, TellOfUntriedLabelsDespiteUselessColumns) {
  const ScratchStudy study(R"({"name": "ligand", "descriptors": "d.csv"})");
  std::string descriptors = "label,size,same,twice,unrelated\n";
  std::string results = "ligand,y\n";
  for (int i = 0; i < 30; ++i) {
    descriptors += fmt::format("L{},{},7,{},{}\n", i, i, 2 * i, i * 7 % 11);
    if (i % 2 == 0) results += fmt::format("L{},{}\n", i, (i - 19) * (i - 19));
  }
  study.Write("d.csv", descriptors);
  study.Tell(results);
  for (int i = 3; i < 28; i += 2)  // The readings range over 360.
    EXPECT_NEAR(PredictedAt(study, {{"ligand", fmt::format("L{}", i)}}), (i - 19) * (i - 19), 36) << i;
}

TEST(Descriptors, LeaveLabelsWithEqualNumbersApart) {
  const ScratchStudy study(R"({"name": "ligand", "descriptors": "d.csv"})");
  study.Write("d.csv", "label,size\nA,1\nB,1\nC,2\n");
  EXPECT_THAT(ValuesOf(study.Open().Ask(5), "ligand"), ElementsAre("A", "B", "C"));
}

TEST(Context, IsAnInputOfTheModelAndTheAnswerIsFromThePresentSpace) {
  const ScratchStudy study(kOneReal + R"(, {"name": "T", "min": 120, "max": 120})");
  std::string results = "x,T,y\n";
  for (int i = 0; i <= 5; ++i)
    results += fmt::format("{0},90,{1}\n{0},120,{2}\n", i / 5.0, 10 + 2 * i, 70 + 2 * i);
  study.Tell(results);
  EXPECT_NEAR(PredictedAt(study, {{"x", 0.5}, {"T", 90}}), 15, 1);
  EXPECT_NEAR(PredictedAt(study, {{"x", 0.5}, {"T", 120}}), 75, 1);
  EXPECT_EQ(study.Open().CurrentResult().best->outputs.at("y"), Value(70));
  EXPECT_THAT(ValuesOf(study.Open().Ask(3), "T"), ElementsAre(120));
}

// The present output is sin(9x), measured at five points on the left.
double PredictedAfterCampaign(double (*earlier)(double), double x) {
  const ScratchStudy study(kOneReal + R"(, {"name": "campaign", "values": ["new"]})");
  std::string results = "x,campaign,y\n";
  for (int i = 0; i <= 20; ++i) results += fmt::format("{},old,{}\n", i / 20.0, earlier(i / 20.0));
  for (const double at : {0.02, 0.13, 0.27, 0.38, 0.52})
    results += fmt::format("{},new,{}\n", at, std::sin(9 * at));
  study.Tell(results);
  return PredictedAt(study, {{"x", x}, {"campaign", "new"}});
}

TEST(Context, CarriesOverWithAnOffsetAndAScaleOnlyIfRelated) {
  EXPECT_NEAR(PredictedAfterCampaign([](double x) { return 500 + 40 * std::sin(9 * x); }, 0.87), 1, 0.2);
  EXPECT_NEAR(PredictedAfterCampaign([](double x) { return 500 + 40 * std::cos(23 * x); }, 0.2),
              std::sin(1.8), 0.1);
}

TEST(Restrictions, HoldForOneCall) {
  const ScratchStudy scratch(
      kOneReal + R"(, {"name": "c", "values": ["a", "b", "c"]}, {"name": "z", "min": 0, "max": 1})",
      R"(, "rules": ["x + z <= 1"])");
  scratch.Tell("x,c,z,y\n0.1,a,0,1\n0.75,b,0,2\n0.9,b,0,1.5\n0.3,c,0.5,4\n0.5,a,0.2,3\n");
  Study study = scratch.Open();
  const Restrictions restrictions = {.fix = {{"x", 0.75}}, .exclude = {{"c", "a"}}};
  const std::vector<Trial> trials = study.Ask(6, restrictions);
  EXPECT_THAT(ValuesOf(trials, "x"), ElementsAre(0.75));
  EXPECT_FALSE(ValuesOf(trials, "c").contains("a"));
  EXPECT_LE(ValuesOf(trials, "z").rbegin()->number(), 0.25);
  EXPECT_EQ(study.CurrentResult(restrictions).best->trial, 2);
  EXPECT_EQ(study.CurrentResult().best->trial, 1);
  EXPECT_REFUSED(study.Ask(1, {.fix = {{"x", 2}}}), "cannot fix 'x'");
  EXPECT_REFUSED(study.Ask(1, {.fix = {{"x", 0.8}, {"z", 0.8}}}), "x + z <= 1");
  EXPECT_REFUSED(study.Ask(1, {.fix = {{"c", "a"}}, .exclude = {{"c", "a"}}}), "no other value is left");
}

TEST(Rules, KeepAToldRowThatBreaksOneButNeverAnswerWithIt) {
  const ScratchStudy study(R"({"name": "a", "min": 0, "max": 100}, {"name": "b", "min": 0, "max": 100},
                              {"name": "c", "min": 0, "max": 100})",
                           R"(, "rules": ["a + b + c == 100"])");
  EXPECT_THAT(study.Tell("a,b,c,y\n50,40,20,0\n33.3,33.3,33.3,1\n20,30,50,2\n").remarks,
              ElementsAre(HasSubstr("1 row against a rule")));
  EXPECT_EQ(study.History().observed(), 3);
  EXPECT_EQ(study.Open().CurrentResult().best->trial, 2);
  // Weighed amounts miss their total by more than their rounding.
  study.Tell("a,b,c,y\n40.12,30.05,29.95,0.5\n40.12,30.05,30.15,0.25\n");
  EXPECT_EQ(study.Open().CurrentResult().best->trial, 4);
}

TEST(Rules, ForgiveDosingErrorsOfSteppedAmountsButNotOfCounts) {
  const std::string rule = R"(, "rules": ["a + b == 1000"])";
  const ScratchStudy amounts(R"({"name": "a", "min": 0, "max": 1000, "step": 0.5},
                                {"name": "b", "min": 0, "max": 1000, "step": 0.5})",
                             rule);
  const std::string table = "a,b,y\n500,500,3\n600,401,2\n700,350,1\n";
  EXPECT_THAT(amounts.Tell(table).remarks,
              ElementsAre(::testing::ContainsRegex("1 row against a rule.*row 4")));
  EXPECT_EQ(amounts.Open().CurrentResult().best->trial, 2);
  const ScratchStudy counts(R"({"name": "a", "min": 0, "max": 1000, "integer": true},
                               {"name": "b", "min": 0, "max": 1000, "integer": true})",
                            rule);
  EXPECT_THAT(counts.Tell(table).remarks,
              ElementsAre(::testing::ContainsRegex("2 rows against a rule.*the first.*row 3")));
  EXPECT_EQ(counts.Open().CurrentResult().best->trial, 1);
}

TEST(Rules, LeaveNoNoiseInARemainder) {
  const ScratchStudy study(
      R"({"name": "a", "min": 0, "max": 8}, {"name": "b", "min": 0, "max": 3, "step": 1})",
      R"(, "rules": ["a + b == 7"])");
  EXPECT_THAT(ValuesOf(study.Open().Ask(9), "a"), ElementsAre(4, 5, 6, 7));
}

TEST(Rules, LeadToAnOptimumOnAnEdgeOfASimplex) {
  Problem problem = Problem().Minimize("y").Set("seed", "1").Set("rules", R"(["a + b + c + d == 1"])");
  for (const char* name : {"a", "b", "c", "d"}) problem.AddReal(name, 0, 1);
  Study study(problem);
  const Values target = {{"a", 0.8}, {"b", 0.4}, {"c", -0.2}, {"d", 0}};
  study.Run(
      [&](const Values& at) {
        double sum = 0;
        for (const auto& [name, value] : at) sum += std::pow(value.number() - target.at(name).number(), 2);
        return sum;
      },
      {.budget = 30});
  const Values best = study.CurrentResult().best->variables;
  EXPECT_NEAR(best.at("a").number(), 0.7, 5e-3);  // The projection of the target.
  EXPECT_NEAR(best.at("b").number(), 0.3, 5e-3);
}

TEST(KnownOutputs, AreNeverAskedForAndTheirLimitsAreRules) {
  const ScratchStudy scratch(kOneReal, R"(, "outputs": [{"name": "cost", "formula": "10 * x"}],
                                           "constraints": [{"output": "cost", "max": 4}])");
  Study study = scratch.Open();
  EXPECT_THAT(study.output_names(), ElementsAre("y"));
  study.Run([](const Values& at) { return -at.at("x").number(); }, {.budget = 10});
  EXPECT_LE(ValuesOf(study.Trials(), "x").rbegin()->number(), 0.4);
  EXPECT_NEAR(study.CurrentResult().best->outputs.at("cost").number(), 4, 1e-6);
}

TEST(KnownOutputs, MayBeColumnsOfTheCandidates) {
  const ScratchStudy study(R"("x")", R"(, "candidates": "c.csv", "outputs": [{"name": "cost", "known": true}],
                                        "constraints": [{"output": "cost", "max": 4}], "rules": ["mass > 1"])");
  study.Write("c.csv", "id,x,cost,mass\na,1,3,2\nb,2,5,2\nc,3,4,2\nd,4,1,1\n");
  std::vector<std::string> remarks;
  Study opened(study.path(), {.on_remark = [&](const std::string& remark) { remarks.push_back(remark); }});
  EXPECT_THAT(ValuesOf(opened.Ask(4), "x"), ElementsAre(1, 3));
  EXPECT_THAT(remarks, Contains(HasSubstr("2 of the 4 candidates break a rule")));

  study.Tell("id,y\nb,1\nc,2\n");
  study.Tell("x,y\n2.5,0\n");  // No candidate, so its cost is not known.
  EXPECT_EQ(study.Open().CurrentResult().best->variables.at("id"), Value("c"));
  study.Write("c.csv", "id,x,cost,mass\na,1,9,2\nb,1,2,2\n");
  EXPECT_REFUSED(study.Open().Ask(), "has the same variables as");
}

TEST(KnownOutputs, CannotBindTheLeaderAloneThroughTheFollower) {
  EXPECT_REFUSED(Study(Problem::FromJson(R"({
      "variables": [{"name": "x", "values": [0, 1], "level": "leader"},
                    {"name": "t", "values": [0, 1], "level": "follower"}],
      "goal": {"type": "bilevel", "leader": {"maximize": "F"}, "follower": {"maximize": "f"}},
      "outputs": [{"name": "c", "formula": "t"}],
      "constraints": [{"output": "c", "min": 1, "level": "leader"}]})"))
                     .Ask(),
                 "would bind the follower too");
}

TEST(KnownOutputs, MayBeTheGoalUnderAMeasuredConstraint) {
  const ScratchStudy scratch(kOneReal, R"(, "outputs": [{"name": "y", "formula": "3 * x"}],
                                           "constraints": [{"output": "strength", "min": 0.25}])");
  Study study = scratch.Open();
  study.Run([](const Values& at) { return std::pow(at.at("x").number(), 2); }, {.budget = 15});
  EXPECT_NEAR(study.CurrentResult().best->outputs.at("y").number(), 1.5, 0.01);
}

TEST(PartlyMeasuredRows, CountForTheirOutputsAndAreCompletedLater) {
  const ScratchStudy study(kOneReal, R"(, "constraints": [{"output": "slump", "min": 0}])");
  study.Tell(
      "x,y,slump\n0,3,1\n0.1,,2\n0.2,NA,3\n0.3,N/A,4\n0.4,#N/A,5\n0.5,n.d.,6\n0.6,-,7\n0.7,1,\n0.8,NaN,9\n");
  const search::History history = study.History();
  EXPECT_EQ(history.RowsWith({0}).size(), 2);
  EXPECT_EQ(history.RowsWith({1}).size(), 7);
  EXPECT_EQ(history.failed.rows(), 1);
  EXPECT_EQ(study.Open().CurrentResult().best->trial, 1);
  EXPECT_EQ(study.Open().Ask(2).size(), 2);

  study.Tell("trial,y\n4,0.5\n");
  EXPECT_EQ(study.Trials().at(3).outputs, (Values{{"y", 0.5}, {"slump", 4}}));
  study.Tell("trial,state,x,y,slump\n99,failed,0.9,,3\n");
  EXPECT_EQ(study.Trials().back().outputs, (Values{{"slump", 3}}));
  EXPECT_REFUSED(study.Tell("trial,y\n4,0.6\n"), "--overwrite");
}

TEST(Methods, RefuseByNameWhatTheyCannotKeep) {
  const ScratchStudy study(kOneReal, R"(, "rules": ["x <= 0.5"], "method": "two-step")");
  EXPECT_REFUSED(study.Open().Ask(), "rules");
}

}  // namespace
}  // namespace sonde::study
