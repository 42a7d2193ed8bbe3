#include <cmath>

#include "cli/program.h"
#include "support/property.h"

namespace sonde::testing {
namespace {

std::string AnyLabel(const std::string& ending) {
  const std::vector<std::string> pieces = {"=", "-", "+", "@",   "'",  "\"", ",", ";",
                                           "1", ".", "é", "a b", "\\", "<",  "#"};
  std::string label;
  for (int i = *rc::gen::inRange(0, 5); i > 0; --i) label += *rc::gen::elementOf(pieces);
  return label + ending;
}

double AnyPositive() { return std::ldexp(*rc::gen::inRange(1, 1000) / 7.0, *rc::gen::inRange(-60, 60)); }

Json AnyVariable(const std::string& name) {
  const double lower = AnyPositive();
  switch (*rc::gen::resize(100, rc::gen::inRange(0, 5))) {
    case 0:
      return {{"name", name}, {"min", -lower}, {"max", AnyPositive()}};
    case 1:
      return {{"name", name}, {"min", lower}, {"max", lower * 1e3}, {"log", true}};
    case 2:
      return {{"name", name}, {"min", -5000}, {"max", 5000}, {"integer", true}};
    case 3:
      return {{"name", name}, {"values", {lower, -lower, 1.234}}};
    default:
      return {{"name", name}, {"values", {AnyLabel("u"), AnyLabel("v"), AnyLabel("7")}}};
  }
}

// Fills in the table as a user would: with a result, with a failure or not at all.
std::string FillIn(const std::string& table, std::vector<Json>& outputs) {
  std::istringstream lines(table);
  std::string filled;
  std::getline(lines, filled);
  for (std::string line; std::getline(lines, line);) {
    const int fate = *rc::gen::resize(100, rc::gen::inRange(0, 5));
    const Json value = AnyPositive();
    outputs.push_back(fate > 1 ? Json{{"y", value}} : Json::object());
    filled += '\n' + line + (fate == 0 ? "" : fate == 1 ? "failed" : value.dump());
  }
  return filled;
}

TEST(RoundTrip, AskTellAndExportKeepEveryValue) {
  CheckProperty(
      [] {
        Json variables;
        for (int i = *rc::gen::inRange(1, 6); i > 0; --i)
          variables.push_back(AnyVariable(AnyLabel(std::string(i, 'n'))));
        const Workspace study(variables.dump());
        const std::string table = study.Do("sonde ask . -n 5");
        const Json asked = study.Trials();
        std::vector<Json> outputs;
        const std::string filled = FillIn(table, outputs);
        study.Tell(filled);
        const Json told = study.Trials();
        RC_ASSERT(told.size() == outputs.size());
        for (std::size_t i = 0; i < told.size(); ++i) {
          RC_ASSERT(told[i]["variables"].dump() == asked[i]["variables"].dump());
          RC_ASSERT(bool{told[i]["outputs"] == outputs[i]});
        }

        const std::string exported = study.Do("sonde export .");
        study.Tell(filled);
        study.Tell(exported);
        RC_ASSERT(study.Trials().dump() == told.dump());
        const Workspace copy(variables.dump());
        copy.Tell(exported);
        RC_ASSERT(copy.Trials().dump() == told.dump());
      },
      30);
}

}  // namespace
}  // namespace sonde::testing
