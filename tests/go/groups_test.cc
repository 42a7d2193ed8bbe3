#include <algorithm>

#include "fixtures.h"
#include "sonde/core/sampling.h"
#include "sonde/problems/bilevel.h"
#include "support/errors.h"

namespace sonde::go {
namespace {

using Partition = std::vector<std::vector<Index>>;

Partition Detect(const BilevelProblem& problem, Detection detection, std::uint64_t seed = 0) {
  Rng rng(seed);
  Partition partition;
  for (const Group& group : FindGroups(problem, {detection}, rng)) partition.push_back(group.variables());
  return partition;
}

TEST(Groups, OfThePapersExample) {
  for (const Detection detection : {Detection::kComplete, Detection::kCentral, Detection::kLiteral}) {
    Evaluations calls;
    EXPECT_EQ(Detect(Counting(PapersExample(), calls), detection), Partition({{0}, {1, 3}, {2, 4}, {5}}));
    EXPECT_EQ(calls.leader, detection == Detection::kComplete ? 22 : 7);
    EXPECT_EQ(calls.follower, 19);
    EXPECT_EQ(GroupingCost(PapersExample(), detection).total(), calls.total());
  }
  EXPECT_EQ(Detect(PapersExample(), Detection::kNone), Partition({{0, 1, 2, 3, 4, 5}}));
}

// `sonde-go --only table-s8` does this 30 times, and with the variables shuffled and shifted.
TEST(Groups, OfSmdAtEverySize) {
  for (int number = 1; number <= 12; ++number) {
    for (const Index size : {2, 5, 10, 25, 50, 100}) {
      const problems::BilevelBenchmark smd = problems::MakeSmd(number, size, size);
      EXPECT_EQ(Detect(smd.problem, Detection::kCentral, size), smd.groups) << number << " at " << size;
      EXPECT_EQ(Detect(smd.problem, Detection::kComplete, size), smd.groups) << number << " at " << size;
    }
  }
}

TEST(Groups, FromTheLowerBoundsMissThatARateMattersOnlyWhenOffloading) {
  const problems::BilevelBenchmark market = problems::MakeEdgePricing();
  EXPECT_EQ(Detect(market.problem, Detection::kLiteral).size(), 40U);
  EXPECT_EQ(Detect(market.problem, Detection::kCentral), market.groups);
  Rng rng(1);
  EXPECT_EQ(FindGroups(market.problem, {}, rng)[3].follower.constraints, std::vector<Index>({3, 23}));
}

TEST(Groups, OnlyCompleteDetectionSeesATieInTheLeadersObjectiveAlone) {
  const BilevelProblem problem = OnCube(
      1, 1, [](const Vector& x) { return Square(x[0] - x[1]); },
      [](const Vector& x) { return Square(x[1] - 0.5); });
  EXPECT_EQ(Detect(problem, Detection::kCentral), Partition({{0}, {1}}));
  EXPECT_EQ(Detect(problem, Detection::kComplete), Partition({{0, 1}}));
  EXPECT_NEAR(Solve(problem, {}, Rng(1)).point[0], 0.5, 1e-2);
}

TEST(Groups, ALinearConstraintTiesItsVariablesAndAnUnmovedOneIsEveryones) {
  BilevelProblem problem = PapersExample();
  problem.follower = {2, [f = problem.follower.evaluate](const Vector& x, Vector& g) {
                        g << x[4] + x[5], -1;
                        return f(x, g);
                      }};
  Rng rng(1);
  const std::vector<Group> groups = FindGroups(problem, {}, rng);
  ASSERT_EQ(groups.size(), 3U);
  EXPECT_EQ(groups[2].variables(), std::vector<Index>({2, 4, 5}));
  EXPECT_EQ(groups[2].follower.constraints, std::vector<Index>({0, 1}));
  EXPECT_EQ(groups[1].follower.constraints, std::vector<Index>({1}));
}

TEST(Groups, FailedProbesAreDrawnAgainAndOtherwiseCountAsInteractions) {
  BilevelProblem problem = PapersExample();
  const auto follower = problem.follower.evaluate;
  problem.follower.evaluate = [&](const Vector& x, Vector& g) {
    return x[5] > 0 ? std::nan("") : follower(x, g);
  };
  EXPECT_EQ(Detect(problem, Detection::kComplete).size(), 4U);
  problem.follower.evaluate = [](const Vector&, Vector&) { return std::nan(""); };
  EXPECT_EQ(Detect(problem, Detection::kComplete).size(), 1U);
}

}  // namespace
}  // namespace sonde::go
