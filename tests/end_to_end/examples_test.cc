// The examples and the tutorial, run as they are written.

#include <sstream>

#include "cli/program.h"

namespace sonde::testing {
namespace {

const std::filesystem::path kDocs = SONDE_DOCS_DIR;

// Writes the example and follows its README.txt, whose indented lines are commands.
Json FollowExample(const Workspace& study, const std::string& name) {
  study.Do("sonde init . --example " + name);
  study.Do("sed -n 's/^  //p' README.txt > steps; . ./steps");
  EXPECT_THAT(study.Read("report.html"), HasSubstr(R"("checks":)"));
  const Json result = study.Result();
  EXPECT_EQ(result["failed"], 0);
  return result;
}

// How many of the set are among the names that a script prints.
int CountAmong(const Json& set, const std::string& column, const std::string& names) {
  return static_cast<int>(std::count_if(set.begin(), set.end(), [&](const Json& member) {
    return names.find(member["variables"][column].get<std::string>()) != std::string::npos;
  }));
}

TEST(Examples, AreAllTestedHere) {
  EXPECT_THAT(
      Workspace().Refusal("sonde init . --example none"),
      HasSubstr("are: bilevel, circuit, desirability, districts, diverse-set, formulation, laboratory, "
                "level-set, many-prices, "
                "maximize, minimize, pareto, proteins, reaction, region, target, top-k, tuning\n"));
}

TEST(Examples, Minimize) {
  EXPECT_NEAR(FollowExample(Workspace(), "minimize")["best"]["outputs"]["y"].get<double>(), 0.397887, 0.05);
}

TEST(Examples, Maximize) {
  const Json outputs = FollowExample(Workspace(), "maximize")["best"]["outputs"];
  EXPECT_GT(outputs["yield"], 75);
  EXPECT_LE(outputs["cost"], 5);
}

TEST(Examples, Circuit) {
  const Workspace study;
  if (study.Try("command -v ngspice").status != 0) GTEST_SKIP() << "There is no ngspice.";
  const Json best = FollowExample(study, "circuit")["best"];
  EXPECT_GT(best["outputs"]["gain"], 32);
  EXPECT_GE(best["outputs"]["bandwidth"], 2);
  EXPECT_LE(best["outputs"]["power"], 15);
  // The trial's folder has the netlist that gives this gain.
  const std::string gain =
      study.Do("ngspice -b trials/" + best["trial"].dump() + "/amplifier.cir | sed -n 's/^gain =//p'");
  EXPECT_NEAR(std::stod(gain), best["outputs"]["gain"].get<double>(), 0.1);
}

TEST(Examples, Laboratory) {
  const Json result = FollowExample(Workspace(), "laboratory");
  EXPECT_EQ(result["evaluations"], 27);
  EXPECT_GT(result["best"]["outputs"]["adhesion"], 11);  // Of about 12.
}

TEST(Examples, Formulation) {
  const Json best = FollowExample(Workspace(), "formulation")["best"];
  double total = 0;
  for (const Json& share : best["variables"]) total += share.get<double>();
  EXPECT_NEAR(total, 100, 1e-9);
  EXPECT_LE(best["outputs"]["cost"], 90);
  EXPECT_GT(best["outputs"]["strength"], 50);
}

TEST(Examples, Reaction) {
  const Json best = FollowExample(Workspace(), "reaction")["best"];
  EXPECT_EQ(best["variables"]["substrate"], "chloride");
  EXPECT_LE(best["outputs"]["cost"], 30);
  EXPECT_GT(best["outputs"]["yield"], 70);
}

TEST(Examples, Tuning) {
  const Json best = FollowExample(Workspace(), "tuning")["best"];
  EXPECT_EQ(best["variables"]["standardize"], true);
  EXPECT_FALSE(best["variables"].contains("trees"));
  EXPECT_LT(best["outputs"]["error"], 0.06);  // Of 0.05, which only the rbf kernel reaches.
}

TEST(Examples, Pareto) {
  const Json front = FollowExample(Workspace(), "pareto")["front"];
  ASSERT_GE(front.size(), 10);
  EXPECT_GT(front.front()["outputs"]["yield"], 90);
  EXPECT_LT(front.back()["outputs"]["cost"], 25);
  for (std::size_t i = 1; i < front.size(); ++i) {
    EXPECT_LT(front[i]["outputs"]["cost"], front[i - 1]["outputs"]["cost"]);
    EXPECT_LE(front[i]["outputs"]["impurity"], 8);
  }
}

TEST(Examples, Target) {
  const Json outputs = FollowExample(Workspace(), "target")["best"]["outputs"];
  EXPECT_NEAR(outputs["slump"].get<double>(), 18, 0.1);
  EXPECT_GE(outputs["strength"], 45);
}

TEST(Examples, Desirability) {
  const Json best = FollowExample(Workspace(), "desirability")["best"];
  const auto output = [&](const char* name) { return best["outputs"][name].get<double>(); };
  const double product = (1 - std::abs(output("hardness") - 90) / 15) *
                         std::pow((output("dissolved") - 70) / 25, 2) * (1 - output("friability")) / 0.8;
  EXPECT_NEAR(best["desirability"].get<double>(), std::pow(product, 0.25), 1e-9);
  EXPECT_GT(best["desirability"], 0.6);
}

TEST(Examples, Region) {
  const Workspace study;
  const Json ranges = FollowExample(study, "region")["ranges"];
  EXPECT_GT(ranges["solids"][1].get<double>() - ranges["solids"][0].get<double>(), 3);
  for (int corner = 0; corner < 8; ++corner) {
    const Json point = {{"speed", ranges["speed"][corner % 2]},
                        {"solids", ranges["solids"][corner / 2 % 2]},
                        {"oven", ranges["oven"][corner / 4]}};
    const Json outputs = Json::parse(study.Do("sh coat.sh", point.dump()));
    EXPECT_NEAR(outputs["thickness"].get<double>(), 19, 5);
    EXPECT_LE(outputs["residue"], 2);
    EXPECT_LE(outputs["yellowing"], 3);
  }
}

TEST(Examples, LevelSet) {
  const Workspace study;
  const Json result = FollowExample(study, "level-set");
  EXPECT_GT(result["expected_accuracy"], 0.9);
  const Json& set = result["set"];
  int wrong = 0;
  for (std::size_t i = 0; i < 20; ++i) {
    wrong += std::stod(study.Do("sh sample.sh", set[i * set.size() / 20]["variables"].dump())) > 200 ? 0 : 1;
  }
  EXPECT_LE(wrong, 2);
}

TEST(Examples, TopK) {
  const Workspace study;
  const Json set = FollowExample(study, "top-k")["set"];
  const std::string best = study.Do(R"(export LC_ALL=C; awk -F, 'NR > 1 {
    print 3.5 * exp(-(($2 - 390) / 130)^2 - (($3 - 3.2) / 2.2)^2) - 0.008 * $4 + 0.3 * ($5 == "indole"), $1
  }' library.csv | sort -g | tail -n 10)");
  EXPECT_EQ(set.size(), 10);
  EXPECT_GE(CountAmong(set, "id", best), 7);
}

TEST(Examples, DiverseSet) {
  const Json set = FollowExample(Workspace(), "diverse-set")["set"];
  ASSERT_EQ(set.size(), 5);
  const std::vector<double> places = ValuesOf(set, "pc1");
  EXPECT_GT(std::ranges::max(places) - std::ranges::min(places), 1);  // More than one pathway.
  for (const Json& member : set) EXPECT_GT(member["mean"], 0.4);
}

TEST(Examples, Bilevel) {
  const Json variables = FollowExample(Workspace(), "bilevel")["best"]["variables"];
  EXPECT_NEAR(variables["price"].get<double>(), 6, 0.2);
  EXPECT_NEAR(variables["amount"].get<double>(), 4, 0.2);
}

TEST(Examples, Districts) {
  const Workspace study;
  const Json best = FollowExample(study, "districts")["best"];
  EXPECT_THAT(study.Do("sh check.sh", best["variables"].dump()), HasSubstr("true"));
  EXPECT_LT(best["outputs"]["imbalance"], 6.626);  // The best of the examples.
}

TEST(Examples, ManyPrices) {
  const Workspace study;
  study.Do("sonde init . --example many-prices; sed -n 's/^  //p' README.txt > steps; . ./steps");
  const Json result = study.Result();
  EXPECT_EQ(result["groups"].size(), 19);
  EXPECT_NEAR(result["best"]["outputs"]["profit"].get<double>(), 919.36, 0.01);
  EXPECT_NEAR(result["best"]["variables"]["price8"].get<double>(), 8, 1e-3);
  EXPECT_THAT(study.Read("report.html"), HasSubstr("amount1, amount2"));
}

TEST(Examples, Proteins) {
  const Workspace study;
  const Json set = FollowExample(study, "proteins")["set"];
  const std::string best = study.Do(
      "sed 's/.*/0,&,/' variants.csv > all.csv; sh measure.sh all.csv | LC_ALL=C sort -t, -k3g | tail -n 40");
  EXPECT_GE(CountAmong(set, "variant", best), 7);  // In the best hundredth.
}

// The shell commands on a page of the manual, in their order.
std::string CommandsOf(const std::string& name) {
  std::istringstream page(ReadFile(kDocs / name));
  std::string script;
  bool is_command = false;
  for (std::string line; std::getline(page, line);) {
    if (line.starts_with("```")) {
      is_command = line == "```sh";
    } else if (is_command) {
      script += line + '\n';
    }
  }
  return script;
}

TEST(Tutorial, ForTheShellRunsAsWritten) {
  const Workspace shell;
  if (shell.Try("command -v python3").status != 0) GTEST_SKIP() << "There is no python3.";
  EXPECT_THAT(shell.Do(CommandsOf("tutorial.md")), HasSubstr("expected accuracy"));
  const Json best = Json::parse(shell.Do("sonde result mine --json"))["best"]["variables"];
  EXPECT_EQ(best["mode"], "careful");
  EXPECT_NEAR(best["x"], 2, 0.5);
}

TEST(Tutorial, ForSpreadsheetsRunsAsWritten) {
  const Workspace shell;
  const std::string output = shell.Do(CommandsOf("spreadsheet.md"));
  EXPECT_THAT(output, HasSubstr("The best point"));
  EXPECT_THAT(output, HasSubstr("adhesion_mean"));
  EXPECT_EQ(Json::parse(shell.Do("sonde export lab --json")).at(3)["outputs"]["adhesion"], 7.2);
}

}  // namespace
}  // namespace sonde::testing
