// The installed Study, as a program uses it.

#include "sonde/study/study.h"

#include <atomic>
#include <cmath>
#include <set>
#include <thread>

#include <gtest/gtest.h>

#include "sonde/core/internal/files.h"
#include "support/errors.h"
#include "support/temp_dir.h"

namespace sonde::study {
namespace {

using sonde::testing::TempDir;
using ::testing::ElementsAre;
using ::testing::HasSubstr;

Problem BowlProblem() {
  return Problem().AddReal("x", -1, 2).AddChoice("c", {"a", "b"}).Minimize("y").Set("seed", "4");
}

double Bowl(const Values& at) {
  return std::pow(at.at("x").number() - 0.5, 2) + (at.at("c").text() == "a" ? 1 : 0);
}

StudyOptions Collecting(std::vector<std::string>& remarks) {
  return {.on_remark = [&](const std::string& remark) { remarks.push_back(remark); }};
}

TEST(Study, FindsTheOptimumOfAFunctionAndPredictsIt) {
  Study study(BowlProblem());
  EXPECT_FALSE(study.CurrentResult().has_every_output);
  EXPECT_EQ(study.Run(Bowl, {.budget = 25}).reason, "budget spent");
  const Result result = study.CurrentResult();
  EXPECT_EQ(result.goal, "the lowest y");
  EXPECT_EQ(result.evaluations, 25);
  EXPECT_NEAR(result.best->variables.at("x").number(), 0.5, 1e-2);
  EXPECT_EQ(result.best->outputs.at("y"), Value(Bowl(result.best->variables)));
  EXPECT_EQ(study.Trials().at(result.best->trial - 1).variables, result.best->variables);
  const Estimate estimate = study.Predict({{{"x", 1}, {"c", "b"}}}).at(0).outputs.at("y");
  EXPECT_NEAR(estimate.mean, 0.25, 0.02);
  EXPECT_TRUE(estimate.lower < estimate.mean && estimate.mean < estimate.upper);
}

TEST(Study, RemarksOnAModelThatCannotPredictItsResults) {
  const auto remarks = [](double frequency) {
    Study study(Problem()
                    .AddReal("a", 0, 1)
                    .AddReal("b", 0, 1)
                    .Minimize("y")
                    .Set("method", R"("random")")
                    .Set("seed", "1"),
                {.on_remark = [](const std::string& /*remark*/) {}});
    study.Run([&](const Values& x) { return std::sin(frequency * x.at("a").number() * x.at("b").number()); },
              {.budget = 40});
    return study.CurrentResult().remarks;
  };
  const auto has_failure = ::testing::Contains(HasSubstr("the model of 'y' fails its check"));
  EXPECT_THAT(remarks(1e5), has_failure);
  EXPECT_THAT(remarks(2), ::testing::Not(has_failure));
}

TEST(Study, GivesTheSameTrialsInMemoryInAFolderResumedAndByAskAndTell) {
  Study in_memory(BowlProblem());
  in_memory.Run(Bowl, {.budget = 14});
  const TempDir folder;
  Study(BowlProblem(), folder.path()).Run(Bowl, {.budget = 8});
  Study(BowlProblem(), folder.path()).Run(Bowl, {.budget = 11});
  Study resumed(folder.path());
  resumed.Run(Bowl, {.budget = 14});
  EXPECT_TRUE(resumed.Trials() == in_memory.Trials());

  Study by_hand(BowlProblem());
  for (const Trial& expected : in_memory.Trials()) {
    const Trial trial = by_hand.Ask().at(0);
    EXPECT_EQ(trial.variables, expected.variables);
    by_hand.Tell(trial.id, {{"y", Bowl(trial.variables)}});
  }
}

TEST(Study, KeepsTheDataAndACopyWhenAProgramChangesItsProblem) {
  const TempDir folder;
  std::vector<std::string> remarks;
  Study(BowlProblem(), folder.path()).Run(Bowl, {.budget = 6});
  const std::string first = ReadFile(folder.path() / "problem.json");
  EXPECT_REFUSED(Study(BowlProblem().AddReal("z", 0, 1), folder.path()), "trial 1 has no value for 'z'");
  EXPECT_REFUSED(Study(BowlProblem().Set("method", R"("go")"), folder.path()),
                 "serves only the goal bilevel");
  EXPECT_EQ(ReadFile(folder.path() / "problem.json"), first);

  EXPECT_EQ(Study(BowlProblem().Maximize("y"), folder.path(), Collecting(remarks)).Trials().size(), 6);
  EXPECT_THAT(remarks, ElementsAre(HasSubstr("problem.json.1")));
  EXPECT_EQ(ReadFile(folder.path() / "problem.json.1"), first);
  EXPECT_EQ(Study(folder.path()).CurrentResult().goal, "the highest y");
}

TEST(Study, FailsTheTrialsWhoseFunctionThrowsOrGivesNoNumber) {
  Study study(BowlProblem().AddConstraint("g", std::nullopt, 1));
  int calls = 0;
  study.Run(
      [&](const Values& /*at*/) -> Values {
        if (++calls == 1) throw std::runtime_error("no licence");
        if (calls == 2) return {{"y", 1}};
        return {{"y", 1}, {"g", calls == 3 ? NAN : 0.0}, {"seconds", 2}, {"log", "fine"}};
      },
      {.budget = 4});
  const std::vector<Trial> trials = study.Trials();
  EXPECT_THAT(trials[0].reason, HasSubstr("no licence"));
  EXPECT_THAT(trials[1].reason, HasSubstr("returned no 'g'"));
  EXPECT_THAT(trials[2].reason, HasSubstr("'nan' for 'g'"));
  EXPECT_EQ(trials[3].outputs, (Values{{"y", 1}, {"g", 0}, {"seconds", 2}}));
  EXPECT_EQ(trials[3].notes, (Values{{"log", "fine"}}));
  EXPECT_EQ(study.CurrentResult().failed, 3);
}

TEST(Study, LeavesATrialPendingForTheNextRunIfItIsCutShort) {
  struct Stop {};
  Study study(BowlProblem());
  EXPECT_THROW(study.Run([](const Values& /*at*/) -> double { throw Stop(); }, {.budget = 3}), Stop);
  const Trial pending = study.Trials().at(0);
  EXPECT_EQ(pending.state, State::kPending);
  EXPECT_EQ(study.Run(Bowl, {.budget = 9, .should_stop = [&] { return study.Trials().size() == 3; }}).end,
            RunEnd::kInterrupted);
  study.Run(Bowl, {.budget = 3});
  EXPECT_EQ(study.Trials()[0].variables, pending.variables);
  EXPECT_EQ(study.CurrentResult().evaluations, 3);
}

TEST(Study, TakesOutcomesByTheRulesOfATable) {
  std::vector<std::string> remarks;
  Study study(BowlProblem(), Collecting(remarks));
  study.Ask(4);
  study.Fail(1, "the tube broke");
  study.Cancel({2});
  const TellSummary summary =
      study.Tell({{.trial = 3, .variables = {{"x", 0.25}}, .outputs = {{"y", 2}, {"t", 9}}},
                  {.trial = 4, .outputs = {{"y", HUGE_VAL}}},
                  {.variables = {{"x", 7}, {"c", "a"}}, .outputs = {{"y", 3}}, .notes = {{"by", "B"}}}});
  EXPECT_EQ(std::pair(summary.done, summary.failed), std::pair(2L, 1L));
  EXPECT_THAT(remarks,
              ElementsAre(HasSubstr("outside the declared bounds"), HasSubstr("'t' is not an output")));
  const std::vector<Trial> trials = study.Trials();
  EXPECT_EQ(trials[0].reason, "the tube broke");
  EXPECT_EQ(trials[1].state, State::kCancelled);
  EXPECT_EQ(trials[2].variables.at("x"), Value(0.25));
  EXPECT_EQ(trials[2].outputs, (Values{{"y", 2}, {"t", 9}}));
  EXPECT_EQ(trials[3].state, State::kFailed);
  EXPECT_EQ(trials[4].notes, (Values{{"by", "B"}}));
  EXPECT_REFUSED(study.Tell(3, {{"y", 5}}), "already has y = 2, not 5");
  EXPECT_EQ(study.Tell(3, {{"y", 5}}, {.overwrite = true}).revised, 1);
}

TEST(Study, RefusesBadOutcomesWholeAndNamesThem) {
  Study study(BowlProblem());
  const Outcome good = {.variables = {{"x", 0}, {"c", "a"}}, .outputs = {{"y", 1}}};
  for (const auto& [bad, message] : std::vector<std::pair<Outcome, std::string>>{
           {{.trial = 9, .outputs = good.outputs}, "outcome 2: there is no trial 9"},
           {{.trial = 9, .variables = good.variables, .state = State::kFailed}, "there is no trial 9"},
           {{.variables = {{"x", 0}}, .outputs = good.outputs}, "no value for 'c'"},
           {{.variables = {{"x", NAN}, {"c", "a"}}, .outputs = good.outputs},
            "'x': expected a finite number"},
           {{.variables = {{"X", 0}, {"c", "a"}}, .outputs = good.outputs}, "did you mean 'x'"},
           {{.variables = good.variables, .outputs = {{"Y", 1}}}, "did you mean 'y'"},
           {{.variables = good.variables, .outputs = {{"y", "high"}}},
            "'y': expected a number, found 'high'"},
           {{.variables = good.variables, .outputs = {{"y", 1}, {"x", 1}}}, "'x' is a variable"},
           {{.variables = good.variables, .outputs = good.outputs, .notes = {{"State", "x"}}},
            "cannot be the name"},
           {{.variables = good.variables, .outputs = good.outputs, .notes = {{"by", "\xFF"}}},
            "not valid UTF-8"}}) {
    EXPECT_REFUSED(study.Tell({good, bad}), message);
  }
  EXPECT_TRUE(study.Trials().empty());
}

TEST(Study, RefusesBadArgumentsByName) {
  Study study(BowlProblem().Set("command", R"(["true"])"));
  EXPECT_REFUSED(study.Ask(0), "count must be from 1 to 5000");
  EXPECT_REFUSED(study.Run(Bowl, {}), "budget must be at least 1");
  EXPECT_REFUSED(study.Run(Bowl, {.budget = 1, .jobs = 0}), "jobs must be from 1 to 128");
  EXPECT_REFUSED(study.Run(Bowl, {.budget = 1, .timeout_in_seconds = 1}), "cannot be stopped");
  EXPECT_REFUSED(study.Run({.budget = 1}), "needs StudyOptions::launcher");
  EXPECT_REFUSED(study.Predict({{{"x", 0}, {"c", "a"}}, {{"x", 0}}}), "point 2: there is no value for 'c'");
  EXPECT_REFUSED(Study(BowlProblem().AddConstraint("g", 0, 1)).Run(Bowl, {.budget = 1}),
                 "return them by name");
  EXPECT_REFUSED(Study(BowlProblem().AddInteger("n", 3, 1)),
                 "the problem: variables[2]: 'n' has min 3 above max 1");
  EXPECT_REFUSED(Problem().AddReal("x", 0, HUGE_VAL), "'x': expected a finite number");
  EXPECT_REFUSED(Problem().Set("method", "logei"), "the value of 'method', line 1");
  EXPECT_REFUSED(Problem().SetTable("../c.csv", ""), "expected a file name");
  EXPECT_REFUSED(Problem::FromJson("[1]"), "expected an object");
  EXPECT_REFUSED(Value("a").number(), "expected a number, found 'a'");
  EXPECT_TRUE(study.Trials().empty());
}

TEST(Study, AnswersWithASetOfCandidatesFromATableInMemory) {
  std::string table = "id,x\n";
  for (int i = 0; i < 40; ++i) table += "c" + std::to_string(i) + "," + std::to_string(i) + "\n";
  const Problem problem =
      Problem::FromJson(
          R"({"candidates": "c.csv", "goal": {"type": "top-k", "output": "y", "k": 3}, "seed": 1})")
          .SetTable("c.csv", table);
  const TempDir folder;
  Study study(problem, folder.path());
  study.Run(
      [](const Values& at) {
        EXPECT_EQ(at.at("id").text(), "c" + ToText(at.at("x")));
        return -std::pow(at.at("x").number() - 20.2, 2);
      },
      {.budget = 15});
  std::vector<std::string> ids;
  for (const Point& member : Study(folder.path()).CurrentResult().set)
    ids.push_back(member.variables.at("id").text());
  EXPECT_THAT(ids, ElementsAre("c20", "c21", "c19"));
}

TEST(Study, ForgetsTheLabelsOfAQuestionOrOfARefusedOutcome) {
  const auto asked = [](bool is_disturbed) {
    Study study(
        Problem::FromJson(
            R"({"candidates": "c.csv", "goal": {"type": "minimize", "output": "y"}, "seed": 1, "initial_points": 2})")
            .SetTable("c.csv", "c,x\na,1\nb,2\na,3\nb,4\na,5\nb,6\n"));
    study.Run([](const Values& at) { return at.at("x").number(); }, {.budget = 3});
    if (is_disturbed) {
      study.Predict({{{"c", "new"}, {"x", 1}}});
      EXPECT_REFUSED(
          study.Tell({{.variables = {{"c", "other"}, {"x", 1}}, .outputs = {{"y", 1}}}, {.trial = 99}}),
          "no trial 99");
    }
    return study.Predict({{{"c", "a"}, {"x", 2}}})[0].outputs.at("y").mean;
  };
  EXPECT_EQ(asked(true), asked(false));
}

TEST(Study, KeepsToHiddenRulesThatAFunctionChecks) {
  const auto is_feasible = [](const Values& at) { return at.at("x").number() >= 1; };
  Study study(BowlProblem()
                  .Set("examples", R"("e.csv")")
                  .Set("initial_points", "2")
                  .SetTable("e.csv", "x,c\n1.5,a\n2,b\n1.75,b\n"),
              {.is_feasible = is_feasible});
  study.Run(Bowl, {.budget = 12});
  for (const Trial& trial : study.Trials()) EXPECT_TRUE(is_feasible(trial.variables));
  EXPECT_LT(study.CurrentResult().best->outputs.at("y").number(), 1.5);  // The best example has 1.56.
}

// The buyer takes 8 - p, so a price of 4 brings 16.
TEST(Study, RunsGoOnAFunction) {
  Study study(Problem::FromJson(R"({"method": "go", "seed": 1,
      "variables": [{"name": "p", "min": 0, "max": 10, "level": "leader"}, {"name": "q", "min": 0, "max": 10, "level": "follower"}],
      "goal": {"type": "bilevel", "leader": {"maximize": "F"}, "follower": {"minimize": "f"}}})"));
  const RunSummary summary = study.Run(
      [](const Values& at) -> Values {
        const double p = at.at("p").number();
        const double q = at.at("q").number();
        if (at.at("level").text() == "leader") return {{"F", p * q}};
        return {{"f", p * q + (q - 8) * (q - 8) / 2}};
      },
      {.budget = 100000});
  EXPECT_EQ(summary.reason, "converged");
  const Result result = study.CurrentResult();
  EXPECT_NEAR(result.best->outputs.at("F").number(), 16, 1e-4);
  EXPECT_THAT(result.go->groups.at(0).follower, ElementsAre("q"));
  EXPECT_REFUSED(study.Ask(), "has no model");
}

// The suite that `make check-threads` runs under the thread sanitizer.
TEST(Threads, JobsShareOutTheBudgetWhileOthersAskQuestions) {
  const TempDir folder;
  for (const bool is_in_memory : {true, false}) {
    Study study = is_in_memory ? Study(BowlProblem()) : Study(BowlProblem(), folder.path());
    study.Run(Bowl, {.budget = 2});
    std::atomic<int> under_way = 0;
    std::atomic<bool> have_met = false;
    const auto evaluate = [&](const Values& at) {
      if (++under_way > 1) have_met = true;
      while (!have_met) std::this_thread::yield();
      --under_way;
      return Bowl(at);
    };
    std::set<std::int64_t> finished;
    const auto on_finished = [&](const Trial& trial) {
      finished.insert(trial.id);
      study.ReviewReadings();
    };
    std::jthread other([&] {
      for (int i = 0; i < 3; ++i) EXPECT_EQ(study.Predict({{{"x", i}, {"c", "a"}}}).size(), 1);
    });
    study.Run(evaluate, {.budget = 16, .jobs = 4, .on_finished = on_finished});
    other.join();
    EXPECT_EQ(finished.size(), 14);
    std::set<Values> points;
    for (const Trial& trial : study.Trials()) points.insert(trial.variables);
    EXPECT_EQ(points.size(), 16);
  }
}

TEST(Threads, TwoStudiesOfOneFolderShareOutTheBudget) {
  const TempDir folder;
  const auto run = [&] { Study(BowlProblem(), folder.path()).Run(Bowl, {.budget = 12, .jobs = 2}); };
  std::jthread other(run);
  run();
  other.join();
  EXPECT_EQ(Study(folder.path()).Trials().size(), 12);
}

}  // namespace
}  // namespace sonde::study
