// Large studies and batches, and calls that are cut short.

#include <algorithm>
#include <cmath>
#include <set>

#include <gmock/gmock.h>

#include "sonde/core/sampling.h"
#include "sonde/study/study.h"
#include "support/errors.h"
#include "support/temp_dir.h"

namespace sonde::study {
namespace {

const StudyOptions kSilent = {.on_remark = [](const std::string& /*remark*/) {}};

Problem SquareWith(const std::string& goal) {
  return Problem().AddReal("a", 0, 1).AddReal("b", 0, 1).Set("goal", goal).Set("seed", "1");
}

Values TwoBowls(const Values& at) {
  const auto distance = [&](double a, double b) {
    return std::hypot(at.at("a").number() - a, at.at("b").number() - b);
  };
  return {{"y", std::pow(distance(0.3, 0.4), 2)}, {"z", std::pow(distance(0.8, 0.4), 2)}};
}

Study Told(const Problem& problem, Index count, double noise = 0, const StudyOptions& options = kSilent) {
  Rng rng(2);
  std::vector<Outcome> outcomes(count);
  for (Outcome& outcome : outcomes) {
    outcome.variables = {{"a", rng.Uniform()}, {"b", rng.Uniform()}};
    for (const auto& [name, value] : TwoBowls(outcome.variables))
      outcome.outputs[name] = value.number() + noise * rng.Normal();
  }
  Study study(problem, options);
  study.Tell(outcomes);
  return study;
}

const std::string kLowestY = R"({"type": "minimize", "output": "y"})";
const std::string kBothLow = R"({"type": "pareto", "objectives": [{"minimize": "y"}, {"minimize": "z"}]})";

TEST(LargeStudy, FindsAnOptimumUnderNoise) {
  Study study = Told(SquareWith(kLowestY), 5001, /*noise=*/0.05);
  const Result result = study.CurrentResult();
  // The best reading is typically ten times as far from the optimum.
  EXPECT_LT(TwoBowls(result.best->variables).at("y").number(), 0.002);
  EXPECT_LT(result.expected_gain.value(), 0.01);
  EXPECT_EQ(study.Ask(20).size(), 20);
}

TEST(LargeStudy, ExtendsAFront) {
  // The front is the line between the two centres.
  const std::vector<Trial> trials = Told(SquareWith(kBothLow), 2100).Ask(12);
  const auto is_on_front = [](const Trial& trial) {
    return std::abs(trial.variables.at("b").number() - 0.4) < 0.03;
  };
  EXPECT_GE(std::ranges::count_if(trials, is_on_front), 10);
}

TEST(LargeStudy, MapsALevelSet) {
  Study study =
      Told(SquareWith(R"({"type": "level-set", "output": "y", "below": 0.04})"), 2100, /*noise=*/0.02);
  const Result result = study.CurrentResult();
  EXPECT_NEAR(static_cast<double>(result.set.size()), 63 * 63 * 0.04 * std::acos(-1), 40);
  for (const Point& member : result.set) EXPECT_LT(TwoBowls(member.variables).at("y").number(), 0.048);
  for (const Trial& trial : study.Ask(3)) EXPECT_NEAR(TwoBowls(trial.variables).at("y").number(), 0.04, 0.03);
}

TEST(LargeBatch, IsNewSpreadAndBetterThanChance) {
  for (const std::string& goal : {kLowestY, kBothLow}) {
    Problem problem = SquareWith(goal);
    problem.Set("rules", R"(["a + b <= 1.6"])");
    std::set<std::pair<double, double>> cells;
    double sum = 0;
    for (const Trial& trial : Told(problem, 220).Ask(100)) {
      const double a = trial.variables.at("a").number();
      const double b = trial.variables.at("b").number();
      EXPECT_LE(a + b, 1.6);
      cells.emplace(std::round(a / 0.02), std::round(b / 0.02));
      sum += std::abs(b - 0.4);
    }
    EXPECT_EQ(cells.size(), 100) << goal;
    EXPECT_LT(sum / 100, 0.18) << goal;  // Uniform points give 0.26.
  }
}

// The bowl is 2.4 high in the middle of the box, where the search starts, and 7.4 at a typical point.
TEST(LargeBatch, DescendsARuggedBowlInSixtyVariablesWithinItsRule) {
  Problem problem;
  for (int j = 0; j < 60; ++j) problem.AddReal("x" + std::to_string(j), 0, 1);
  problem.Set("goal", kLowestY).Set("seed", "1").Set("rules", R"(["x0 + x1 >= 0.9"])");
  Study study(problem, kSilent);
  double nearest = HUGE_VAL;
  for (int batch = 0; batch < 8; ++batch) {
    for (const Trial& trial : study.Ask(40)) {
      EXPECT_GE(trial.variables.at("x0").number() + trial.variables.at("x1").number(), 0.9);
      double bowl = 0;
      double ripples = 0;
      for (const auto& [name, value] : trial.variables) {
        bowl += std::pow(value.number() - 0.3, 2);
        ripples += 0.01 * std::sin(200 * value.number());
      }
      nearest = std::min(nearest, bowl);
      study.Tell(trial.id, {{"y", bowl + ripples}});
    }
  }
  EXPECT_LT(nearest, 1.2);
}

TEST(LargeBatch, TakesEachCandidateOnce) {
  std::vector<Value> levels(20);
  for (int i = 0; i < 20; ++i) levels[i] = i / 19.0;
  for (const std::string& goal : {kLowestY, kBothLow}) {
    Study study(Problem().AddChoice("a", levels).AddChoice("b", levels).Set("goal", goal).Set("seed", "1"),
                kSilent);
    std::set<Values> tried;
    for (const Trial& trial : study.Ask(210)) {
      study.Tell(trial.id, TwoBowls(trial.variables));
      tried.insert(trial.variables);
    }
    for (const Trial& trial : study.Ask(300)) EXPECT_TRUE(tried.insert(trial.variables).second);
    EXPECT_EQ(tried.size(), 400) << goal;
  }
}

TEST(LongRun, ResumesAfterAnInterruptionAndKeepsToItsBudget) {
  const Problem problem = SquareWith(kLowestY).Set("method", R"("random")");
  Study whole(problem, kSilent);
  whole.Run(TwoBowls, {.budget = 700});
  Study split(problem, kSilent);
  int finished = 0;
  split.Run(TwoBowls, {.budget = 700,
                       .should_stop = [&] { return finished >= 333; },
                       .on_finished = [&](const Trial&) { ++finished; }});
  split.Run(TwoBowls, {.budget = 335, .jobs = 3});
  EXPECT_EQ(std::ranges::count(split.Trials(), State::kDone, &Trial::state), 335);
  split.Run(TwoBowls, {.budget = 700, .jobs = 3});
  ASSERT_EQ(split.Trials().size(), 700);
  EXPECT_EQ(std::ranges::count(split.Trials(), State::kDone, &Trial::state), 700);
  for (std::size_t i = 0; i < 333; ++i) EXPECT_EQ(split.Trials()[i].variables, whole.Trials()[i].variables);
}

TEST(OpenStudy, SeesWhatOthersAndItselfHaveChanged) {
  const sonde::testing::TempDir folder;
  Study open(SquareWith(kLowestY), folder.path(), kSilent);
  open.Run(TwoBowls, {.budget = 8});
  Study(folder.path(), kSilent).Tell(3, {{"y", -0.01}}, {.overwrite = true});
  EXPECT_EQ(open.CurrentResult().best_reading->trial, 3);
  open.TellContent("export", "trial,state,a,b,y\n20,done,0.5,0.1,1\n");
  EXPECT_EQ(open.CurrentResult().evaluations, 9);
  open.TellContent("export", "trial,state,a,b,y\n15,done,0.5,0.2,-0.02\n");
  EXPECT_THROW(open.Tell({{.variables = {{"a", 0.1}, {"b", 0.2}}, .outputs = {{"y", -5}}},
                          {.trial = 3, .outputs = {{"y", 7}}}}),
               InputError);
  EXPECT_EQ(open.CurrentResult().best_reading->trial, 15);
}

TEST(OpenStudy, AnInterruptedCallChangesNothing) {
  bool is_stopping = true;
  StudyOptions options = kSilent;
  options.should_stop = [&] { return is_stopping; };
  Study study = Told(SquareWith(kLowestY), 600, 0, options);
  EXPECT_THROW(study.Ask(kLargestBatch), Interruption);
  EXPECT_EQ(study.Run(TwoBowls, {.budget = 700}).end, RunEnd::kInterrupted);
  is_stopping = false;
  EXPECT_EQ(study.Ask(2), Told(SquareWith(kLowestY), 600).Ask(2));
}

TEST(OpenStudy, ItsBytesGiveACopy) {
  const sonde::testing::TempDir folder;
  Study study(SquareWith(kLowestY), folder.path(), kSilent);
  study.Run(TwoBowls, {.budget = 12});
  const std::string bytes = study.Serialize();
  EXPECT_EQ(Study::Deserialize(SquareWith(kLowestY), bytes, kSilent).Ask(3), study.Ask(3));
  for (const std::string& junk : {std::string(), std::string(5000, 'x'), bytes.substr(0, 5000)})
    EXPECT_REFUSED(Study::Deserialize(SquareWith(kLowestY), junk), "damaged or is not a study");
}

}  // namespace
}  // namespace sonde::study
