// The numbers behind the report's pictures, against `sonde predict` and against functions that are known.

#include <map>

#include "views/report_page.h"

namespace sonde::testing {
namespace {

using Shares = std::vector<double>;

// A node of a slice, a map or a triangle.
struct Node {
  // By the name of each variable that exists there.
  Json variables;
  // The first output's entries, which are null if the node is blank.
  Json estimate;
};

std::vector<Node> NodesOf(const Json& data, const Json& survey) {
  const Json& base = survey.contains("base") ? survey["base"]["point"] : data["model"]["anchor"]["point"];
  const Json& layer = survey["layers"][std::to_string(base.size())];
  std::vector<Node> nodes(layer["mean"].size());
  for (std::size_t i = 0; i < nodes.size(); ++i) {
    Json point = base;
    std::size_t rest = i;
    for (const Json& sweep : survey.value("sweeps", Json::array())) {
      point[sweep["column"].get<std::size_t>()] = sweep["values"][rest % sweep["values"].size()];
      rest /= sweep["values"].size();
    }
    for (const auto& [column, values] : survey["moved"].items()) point[std::stoul(column)] = values[i];
    for (std::size_t j = 0; j < point.size(); ++j) {
      if (!point[j].is_null())
        nodes[i].variables[data["trials"]["columns"][j]["name"].get<std::string>()] = point[j];
    }
    for (const auto& [part, values] : layer.items()) nodes[i].estimate[part] = values[i];
    if (survey.contains("chances")) nodes[i].estimate["chance"] = survey["chances"][i];
  }
  return nodes;
}

// Some of the nodes of each of the surveys have to agree with `sonde predict`, to within the page's rounding.
void ExpectAsPredicted(const Workspace& study, const Json& data, const Json& surveys) {
  std::vector<std::string> names;
  for (const Json& column : data["trials"]["columns"]) {
    if (column["role"] == "variable") names.push_back(column["name"]);
  }
  std::string table = fmt::format("{}\n", fmt::join(names, ","));
  std::vector<Json> estimates;
  for (const Json& survey : surveys) {
    const std::vector<Node> nodes = NodesOf(data, survey);
    for (std::size_t i = 0; i < nodes.size(); i += nodes.size() > 30 ? 7 : 1) {
      if (nodes[i].estimate["mean"].is_null()) continue;
      std::vector<std::string> cells;
      for (const std::string& name : names) {
        const Json value = nodes[i].variables.value(name, Json(""));
        cells.push_back(value.is_string() ? value.get<std::string>() : value.dump());
      }
      table += fmt::format("{}\n", fmt::join(cells, ","));
      estimates.push_back(nodes[i].estimate);
    }
  }
  study.Write("points.csv", table);
  const Json predicted = study.Parse("sonde predict . points.csv --intervals --out p.json >&2; cat p.json");
  ASSERT_EQ(predicted.size(), estimates.size());
  ASSERT_GT(estimates.size(), 10U);
  for (std::size_t i = 0; i < estimates.size(); ++i) {
    for (const auto& [part, value] : estimates[i].items()) {
      const double expected = predicted[i].at(part == "chance" ? "probability" : "y_" + part);
      EXPECT_NEAR(value.get<double>(), expected, (part == "sd" ? 0.06 : 1e-3) * std::abs(expected) + 2e-3)
          << part << " at " << predicted[i];
    }
  }
}

const Json& PlaneOver(const Json& data, int x, int y) {
  for (const Json& plane : data["model"]["planes"]) {
    if (plane["sweeps"][0]["column"] == x && plane["sweeps"][1]["column"] == y) return plane;
  }
  throw std::runtime_error("there is no such plane");
}

TEST(ReportModel, MapsEveryPairAsPredictedAndStartsWithThoseThatMatter) {
  const Workspace study(
      R"([{"name": "idle", "min": 0, "max": 1}, {"name": "rate", "min": 0.01, "max": 1, "log": true},
      {"name": "kind", "values": ["p", "q", "r"]}, {"name": "n", "min": 1, "max": 5, "integer": true}])",
      kMaximize);
  study.Tell(SpreadTable("idle,rate,kind,n,y", 40, 4, [](const Shares& u) {
    const int kind = static_cast<int>(3 * u[2]);
    return fmt::format("{},{},{},{},{}", u[0], std::pow(100, u[1] - 1), "pqr"[kind],
                       1 + static_cast<int>(5 * u[3]), 3 * std::sin(3 * u[1]) + 2 * kind + 0.1 * u[0]);
  }));
  const Json data = ReportPage(study).Data();
  const Json& planes = data["model"]["planes"];
  ASSERT_EQ(planes.size(), 6U);
  EXPECT_EQ(planes[0], PlaneOver(data, 1, 2));
  EXPECT_EQ(planes[0]["sweeps"][1]["values"], Json({"r", "q", "p"}));
  ExpectAsPredicted(study, data, planes);
  ExpectAsPredicted(study, data, data["model"]["slices"]);
}

TEST(ReportModel, GivesARegionsProbabilityAsPredicted) {
  const Workspace study(R"([{"name": "a", "min": 0, "max": 1}, {"name": "b", "min": 0, "max": 1}])",
                        R"("seed": 1,
      "goal": {"type": "region", "limits": [{"output": "y", "min": 0.5, "max": 1.5}, {"output": "c", "max": 0.4}]})");
  study.Tell(SpreadTable("a,b,y,c", 8, 2, [](const Shares& u) {
    return fmt::format("{},{},{},{}", u[0], u[1], std::sin(3 * u[0]) + u[1], u[0] * u[1]);
  }));
  const Json data = ReportPage(study).Data();
  ASSERT_TRUE(data["model"]["planes"][0].contains("chances"));
  ExpectAsPredicted(study, data, data["model"]["planes"]);
  EXPECT_EQ(data["goal"]["lines"].size(), 3U);
}

TEST(ReportModel, LeavesBlankJustWhatIsForbiddenOrInactive) {
  const Workspace study(R"([{"name": "a", "min": 0, "max": 1}, {"name": "b", "min": 0, "max": 1},
      {"name": "heater", "values": ["on", "off"]}, {"name": "watts", "min": 1, "max": 2, "when": {"heater": ["on"]}}])",
                        kMinimize + R"(, "rules": ["a + b <= 1.01"])");
  study.Tell(SpreadTable("a,b,heater,watts,y", 30, 4, [](const Shares& u) {
    return fmt::format("{},{},{},{}", u[0], u[1] * (1 - u[0]),
                       u[2] < 0.5 ? fmt::format("on,{}", 1 + u[3]) : "off,",
                       u[0] - u[1] * (1 - u[0]) + (u[2] < 0.5 ? 2 + u[3] : 0));
  }));
  const Json data = ReportPage(study).Data();
  for (const auto& [variables, estimate] : NodesOf(data, PlaneOver(data, 0, 1)))
    EXPECT_EQ(estimate["mean"].is_null(), variables["a"].get<double>() + variables["b"].get<double>() > 1.01)
        << variables;
  // The best point has the heater off, so this map has to pass through another.
  for (const auto& [variables, estimate] : NodesOf(data, PlaneOver(data, 2, 3)))
    EXPECT_EQ(estimate["mean"].is_null(), variables["heater"] == "off") << variables;
  ExpectAsPredicted(study, data, data["model"]["planes"]);
}

TEST(ReportModel, ColoursOnlyRecipesThatAddUpWhetherOrNotARuleSaysSo) {
  for (const std::string rules : {R"(["a + b + c + d == 100"])", "[]"}) {
    const Workspace study(R"([{"name": "a", "min": 0, "max": 100}, {"name": "heat", "min": 20, "max": 80},
        {"name": "b", "min": 0, "max": 100}, {"name": "c", "min": 0, "max": 100}, {"name": "d", "min": 0, "max": 100}])",
                          kMaximize + R"(, "rules": )" + rules);
    study.Tell(SpreadTable("a,heat,b,c,d,y", 30, 5, [](const Shares& u) {
      const double part = 100 / (u[0] + u[1] + u[2] + u[3]);
      return fmt::format("{},{},{},{},{},{}", part * u[0], 20 + 60 * u[4], part * u[1], part * u[2],
                         part * u[3], part * (u[0] + 0.5 * u[1]) / 100 + 0.1 * u[4]);
    }));
    const ReportPage page(study);
    const Json data = page.Data();
    const Json& mixture = data["model"]["mixture"];
    EXPECT_EQ(mixture["components"], Json({0, 2, 3, 4}));
    EXPECT_EQ(mixture["triangles"].size(), 4U);
    EXPECT_EQ(page.Part("attention").find("No rule says so") != std::string::npos, rules == "[]");
    for (const Json* surveys : {&mixture["triangles"], &data["model"]["planes"], &data["model"]["slices"]}) {
      ExpectAsPredicted(study, data, *surveys);
      for (const Json& survey : *surveys) {
        for (const auto& [variables, estimate] : NodesOf(data, survey)) {
          if (estimate["mean"].is_null()) continue;
          double sum = 0;
          for (const char* name : {"a", "b", "c", "d"}) sum += variables[name].get<double>();
          ASSERT_NEAR(sum, 100, 0.05) << variables;
        }
      }
    }
  }
}

// The buyer's best amount is 10 - price.
TEST(ReportModel, TracesTheFollowersRepliesAndNarrowsTheirDoubtWithMoreResults) {
  std::map<int, std::ptrdiff_t> plausible;
  for (const int count : {12, 60}) {
    const Workspace study(
        R"([{"name": "price", "min": 2, "max": 9, "level": "leader"},
        {"name": "amount", "min": 0, "max": 10, "level": "follower"}])",
        R"("seed": 1, "goal": {"type": "bilevel", "leader": {"maximize": "y"}, "follower": {"maximize": "s"}})");
    study.Tell(SpreadTable("price,amount,y,s", count, 2, [](const Shares& u) {
      const auto [price, amount] = std::pair(2 + 7 * u[0], 10 * u[1]);
      return fmt::format("{},{},{},{}", price, amount, price * amount,
                         (10 - price) * amount - amount * amount / 2);
    }));
    const Json curve = ReportPage(study).Data()["model"]["replies"][0];
    const Json& follower = curve["followers"][0];
    ASSERT_EQ(follower["replies"].size(), curve["sweep"]["values"].size());
    for (std::size_t i = 0; i < follower["replies"].size(); ++i) {
      plausible[count] += std::ranges::count(follower["plausible"][i].get<std::string>(), '1');
      const double price = curve["sweep"]["values"][i];
      EXPECT_LE(curve["lower"][i], price * (10 - price) + 0.3) << price;
      EXPECT_GE(curve["upper"][i], price * (10 - price) - 0.3) << price;
      if (count == 60) {
        EXPECT_NEAR(follower["replies"][i].get<double>(), 10 - price, 0.3);
      }
    }
  }
  EXPECT_LT(2 * plausible[60], plausible[12]);
}

TEST(ReportModel, ChecksEveryResultButDrawsOnlyASampleOfMany) {
  const Workspace study(kUnitInterval, kMaximize + R"(, "noise": 0.05)");
  study.Tell(SpreadTable("x,y", 650, 1, [](const Shares& u) {
    return fmt::format("{},{}", u[0], std::sin(4 * u[0]) + 0.05 * std::sin(1e6 * u[0] * u[0]));
  }));
  const ReportPage page(study);
  const Json check = page.Data()["model"]["checks"][0];
  EXPECT_THAT(page.Part("check"), ::testing::ContainsRegex("passes.*6[0-9][0-9] of 650"));
  ASSERT_EQ(check["ids"].size(), 600U);
  const Json trials = study.Trials();
  for (std::size_t i = 0; i < check["ids"].size(); ++i) {
    const Json& trial = trials[check["ids"][i].get<std::size_t>() - 1];
    EXPECT_NEAR(check["measured"][i].get<double>(), trial["outputs"]["y"].get<double>(), 1e-4);
    EXPECT_NEAR(check["predicted"][i].get<double>(), std::sin(4 * trial["variables"]["x"].get<double>()),
                0.04);
  }
}

}  // namespace
}  // namespace sonde::testing
