#include "sonde/problems/internal/landscapes.h"

#include "support/numerics.h"
#include "support/reference.h"

namespace sonde::problems {
namespace {

TEST(LandscapeReference, Values) {
  const nlohmann::json problems = testing::ReadReference("bljes.json")["problems"];
  for (const auto& [key, name] : {std::pair{"BG", "bg"}, {"SB", "sb"}, {"EnergyStandIn", "energy"}}) {
    for (const nlohmann::json& point : problems.at(key)) {
      EXPECT_TRUE(testing::Near(MakeLandscape(name).outputs(testing::ToVector(point["u"])),
                                Vector{{point["f"].get<double>(), point["g"].get<double>()}}, 1e-9))
          << name;
    }
  }
}

// From an independent prototype: the leader's choice, both objectives there, and the least f.
TEST(Landscape, GridsHaveTheKnownOptima) {
  for (const auto& [name, choice, values] : std::vector<std::tuple<const char*, Index, Vector>>{
           {"bg", 51, Vector{{1.005513, 3.022525, -4.876210}}},
           {"sb", 19, Vector{{-0.204862, 0.959201, -5.099256}}},
           {"energy", 27, Vector{{1.948090, 1.728081, 0}}},
           {"smd1", 33, Vector{{-0.024776, -0.024776, -6.340604}}},
           {"smd2", 38, Vector{{-0.101088, -0.004726, -4.761955}}},
           {"smd3", 33, Vector{{-0.024776, -0.024776, -9.359072}}},
           {"smd9", 38, Vector{{-0.101088, -0.004726, -4.761955}}},
           {"smd10", 33, Vector{{-2.464082, -0.127686, -5.372550}}},
           {"smd11", 36, Vector{{0.980829, -1.021651, -4.624973}}},
           {"smd12", 11, Vector{{-5.321262, -3.092695, -6.082925}}}}) {
    const GridTruth truth(MakeLandscape(name));
    const Vector best = truth.outputs().row(truth.optimum());
    const RegretScales scales = truth.ScalesAt(truth.optimum());
    EXPECT_EQ(truth.optimum() / 100, choice) << name;
    EXPECT_TRUE(testing::Near(Vector{{best[0], best[1], scales.leader_worst}}, values, 1e-6)) << name;
    EXPECT_EQ(BilevelRegret(best, scales), 0) << name;
    EXPECT_EQ(GridRow(truth.points().row(1234), MakeLandscape(name).grid_size), 1234);
  }
}

TEST(Landscape, TheRegretIsTheLargestShortfall) {
  RegretScales scales = {.leader_optimum = 1,
                         .leader_worst = -3,
                         .follower_best = 10,
                         .follower_worst = 0,
                         .constraints_worst = Vector{{-2, 1}}};
  EXPECT_EQ(BilevelRegret(Vector{{0, 9, 1, 1}}, scales), 0.25);
  EXPECT_EQ(BilevelRegret(Vector{{5, 9, 1, 1}}, scales), 0.1);
  EXPECT_EQ(BilevelRegret(Vector{{0, 12, -1, 1}}, scales), 0.5);
  scales.follower_best = -HUGE_VAL;
  EXPECT_EQ(BilevelRegret(Vector{{1, 0, 0, 1}}, scales), 0);
}

}  // namespace
}  // namespace sonde::problems
