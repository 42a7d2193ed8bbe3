#include "sonde/problems/internal/hypercube.h"

#include "sonde/core/sampling.h"
#include "support/errors.h"
#include "support/numerics.h"
#include "support/reference.h"

namespace sonde::problems {
namespace {

using testing::Near;
using testing::ToMatrix;
using testing::ToVector;

constexpr QueueOptions kPrecise = {.tolerance = 1e-13};
constexpr QueueOptions kLarson = {.most_exact_units = 0};

Zone ZoneOf(const nlohmann::json& golden) {
  return {ToVector(golden["arrival_rate"]), golden["service_rate"], ToMatrix(golden["travel_time"])};
}

void ExpectService(const Service& service, const nlohmann::json& golden) {
  EXPECT_NEAR(service.all_busy_probability, golden["p_all_busy"], 1e-10);
  EXPECT_TRUE(Near(service.utilization, ToVector(golden["utilisation"]), 1e-10));
  EXPECT_NEAR(service.mean_travel_time, golden["mean_travel_time"], 1e-10);
}

TEST(HypercubeReference, SmallZonesMatchADenseSolve) {
  const nlohmann::json cases = testing::ReadReference("hypercube.json")["cases"];
  ASSERT_FALSE(cases.empty());
  for (const nlohmann::json& golden : cases) {
    SCOPED_TRACE(golden["name"]);
    const Zone zone = ZoneOf(golden);
    EXPECT_EQ(PreferenceLists(zone.travel_times), golden["preference"].get<Preferences>());
    const QueueSolution exact = SolveQueue(zone, kPrecise);
    const nlohmann::json& loss = golden["loss"];
    ExpectService(exact.loss, loss);
    EXPECT_TRUE(Near(exact.dispatch_fractions, ToMatrix(loss["dispatch_fraction"]), 1e-10));
    EXPECT_TRUE(
        Near(BusyCountProbabilities(zone.arrival_rates.size(), zone.arrival_rates.sum() / zone.service_rate),
             ToVector(loss["busy_count_probability"]), 1e-12));
    if (loss.contains("state_probability")) {
      EXPECT_TRUE(Near(exact.state_probabilities, ToVector(loss["state_probability"]), 1e-10));
    }
    if (golden.contains("queue")) {
      ExpectService(exact.queue, golden["queue"]);
    } else {
      EXPECT_NEAR(exact.queue.mean_travel_time, golden["queue_overloaded"]["mean_travel_time"], 1e-10);
    }

    const QueueSolution larson = SolveQueue(zone, kLarson);
    EXPECT_TRUE(Near(larson.loss.utilization, ToVector(golden["larson"]["loss_utilisation"]), 1e-9));
    EXPECT_NEAR(larson.loss.mean_travel_time, golden["larson"]["loss_mean_travel_time"], 1e-9);
    EXPECT_NEAR(larson.queue.mean_travel_time, golden["larson"]["queue_mean_travel_time"], 1e-9);
  }
}

TEST(HypercubeReference, LargeZonesMatchGaussSeidel) {
  const nlohmann::json cases = testing::ReadReference("hypercube.json")["large_cases"];
  ASSERT_FALSE(cases.empty());
  for (const nlohmann::json& golden : cases) {
    for (const auto& [prefix, options] : {std::pair("", QueueOptions()), {"larson_", kLarson}}) {
      const QueueSolution solution = SolveQueue(ZoneOf(golden), options);
      EXPECT_NEAR(solution.loss.mean_travel_time, golden[prefix + std::string("loss_mean_travel_time")],
                  1e-9);
      EXPECT_NEAR(solution.queue.mean_travel_time, golden[prefix + std::string("queue_mean_travel_time")],
                  1e-9);
    }
  }
}

Zone RandomZone(Index units, double utilization, Rng& rng) {
  const Vector shares = UniformMatrix(units, 1, rng).array().cube();
  return {utilization / shares.mean() * shares, 1, UniformMatrix(units, units, rng)};
}

// Lopsided rates and lists that follow no geometry are what upsets over-relaxation.
TEST(Hypercube, FlowsBalanceAtAnyLoad) {
  Rng rng(1);
  for (int units = 1; units <= 11; ++units) {
    for (const double utilization : {1e-4, 0.05, 0.3, 0.6, 0.99, 3.0, 100.0}) {
      const Zone zone = RandomZone(units, utilization, rng);
      const Preferences lists = PreferenceLists(zone.travel_times);
      const Vector probabilities = SolveQueue(zone, kPrecise).state_probabilities;
      Vector net = Vector::Zero(probabilities.size());
      for (unsigned state = 0; state < probabilities.size(); ++state) {
        const auto flow = [&](int unit, double rate) {
          net[state] -= rate * probabilities[state];
          net[state ^ 1U << unit] += rate * probabilities[state];
        };
        const auto is_free = [&](int unit) { return (state >> unit & 1) == 0; };
        for (int i = 0; i < units; ++i) {
          if (!is_free(i)) flow(i, zone.service_rate);
          const auto first = std::ranges::find_if(lists[i], is_free);
          if (first != lists[i].end()) flow(*first, zone.arrival_rates[i]);
        }
      }
      EXPECT_LT(net.lpNorm<1>(), 1e-10) << units << " units at " << utilization;
      EXPECT_NEAR(probabilities.sum(), 1, 1e-12);
    }
  }
}

TEST(Hypercube, IsExactUpToTwentyUnitsAndCloseBeyond) {
  Rng rng(2);
  const Zone zone = RandomZone(20, 0.5, rng);
  const QueueSolution exact = SolveQueue(zone);
  EXPECT_EQ(exact.state_probabilities.size(), 1 << 20);
  EXPECT_NEAR(exact.queue.utilization.mean(), 0.5, 1e-8);  // Every call is served.
  EXPECT_NEAR(SolveQueue(zone, kLarson).queue.mean_travel_time / exact.queue.mean_travel_time, 1, 0.05);
  for (const Index units : {21, 78}) {
    const QueueSolution approximate = SolveQueue(RandomZone(units, 0.5, rng));
    EXPECT_EQ(approximate.state_probabilities.size(), 0);
    EXPECT_NEAR(approximate.queue.utilization.mean(), 0.5, 1e-8);
  }
}

TEST(Hypercube, RefusesZonesThatMakeNoSense) {
  const Matrix times = Matrix::Ones(2, 2);
  EXPECT_REFUSED(SolveQueue({Vector::Ones(3), 1, times}), "got 3 and 2 x 2");
  EXPECT_REFUSED(SolveQueue({Vector::Ones(2), 0, times}), "a positive service rate");
  EXPECT_REFUSED(SolveQueue({Vector{{2, -1}}, 1, times}), "arrival rates of at least 0");
  EXPECT_REFUSED(SolveQueue({Vector::Ones(2), 1, times}, {.most_exact_units = 40}), "the limit of 24");
}

}  // namespace
}  // namespace sonde::problems
