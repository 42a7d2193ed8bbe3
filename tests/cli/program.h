#pragma once

#include <string>
#include <vector>

#include <gmock/gmock.h>
#include <gtest/gtest.h>
#include <nlohmann/json.hpp>

#include "sonde/core/internal/files.h"
#include "sonde/core/internal/process.h"
#include "support/temp_dir.h"

namespace sonde::testing {

using ::testing::HasSubstr;
using ::testing::Not;
using Json = nlohmann::json;

inline const std::string kUnitInterval = R"([{"name": "x", "min": 0, "max": 1}])";
inline const std::string kMinimize = R"("goal": {"type": "minimize", "output": "y"}, "seed": 1)";
inline const std::string kMaximize = R"("goal": {"type": "maximize", "output": "y"}, "seed": 1)";

// A scratch folder with a shell in it, which has the program on its PATH.
class Workspace {
 public:
  Workspace() = default;
  // A study whose command is the file f.sh.
  explicit Workspace(const std::string& variables, const std::string& keys = kMinimize) {
    Pose(variables, keys);
  }

  void Pose(const std::string& variables, const std::string& keys = kMinimize) const {
    Write("problem.json", R"({"command": ["sh", "f.sh"], "variables": )" + variables + ", " + keys + "}");
  }

  // Makes f.sh print an awk expression of v["name"]; x is short for v["x"].
  void Formula(const std::string& expression, const std::string& first = ":") const {
    Write("f.sh", first + R"(
      tr -d '{}" \n' | LC_ALL=C awk -F: -v RS=, -v OFMT=%.17g -v CONVFMT=%.17g '
        { v[$1] = $2 } END { x = v["x"] + 0; print ()" +
                      expression + ") }'");
  }

  void Write(const std::string& name, std::string_view content) const {
    WriteFileAtomically(path() / name, content);
  }
  std::string Read(const std::string& name) const { return ReadFile(path() / name); }
  const std::filesystem::path& path() const { return folder_.path(); }

  // The script may call `await TEST...`, which waits up to a minute for the test to hold, and `gone PID`.
  ProcessResult Try(const std::string& script, std::string_view input = {}) const {
    const std::string prelude = R"sh(
      set -e; cd "$1"; PATH=$2:$PATH
      await() { for _ in $(seq 6000); do "$@" && return; sleep 0.01; done; return 1; }
      gone() { ! grep -qs '^State:.[^Z]' "/proc/$1/status"; }
    )sh";
    return RunProcess({"bash", "-c", prelude + script, "bash", path().string(), SONDE_BIN_DIR}, input);
  }

  // The standard output of a script that has to succeed.
  std::string Do(const std::string& script, std::string_view input = {}) const {
    const ProcessResult result = Try(script, input);
    EXPECT_EQ(result.status, 0) << script << '\n' << result.errors;
    return result.output;
  }

  // The message of a script that has to be refused as bad input.
  std::string Refusal(const std::string& script, std::string_view input = {}) const {
    const ProcessResult result = Try(script, input);
    EXPECT_EQ(result.status, 2) << script << '\n' << result.errors;
    EXPECT_EQ(result.output, "");
    return result.errors;
  }

  Json Parse(const std::string& script) const { return Json::parse(Do(script)); }
  void Tell(std::string_view table) const { Do("sonde tell . -", table); }
  Json Ask(int count) const { return Parse("sonde ask . --json -n " + std::to_string(count)); }
  Json Run(int budget) const { return Parse("sonde run . --json --budget " + std::to_string(budget)); }
  Json Trials() const { return Parse("sonde export . --json"); }
  Json Result() const { return Parse("sonde result . --json"); }

 private:
  TempDir folder_;
};

// The values of one numeric variable in a list of trials.
inline std::vector<double> ValuesOf(const Json& trials, const std::string& name = "x") {
  std::vector<double> values;
  for (const Json& trial : trials) values.push_back(trial.at("variables").at(name));
  return values;
}

}  // namespace sonde::testing
