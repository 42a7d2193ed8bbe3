#pragma once

#include <cstdint>
#include <filesystem>
#include <functional>
#include <optional>
#include <string>
#include <vector>

#include "sonde/study/internal/command.h"
#include "sonde/study/internal/dimension.h"
#include "sonde/study/internal/table.h"
#include "sonde/study/methods.h"

namespace sonde::study {

inline const std::vector<std::string> kLevelNames = {"leader", "follower"};

inline const std::string& LevelName(search::Level level) {
  return kLevelNames[static_cast<std::size_t>(level)];
}
std::optional<search::Level> LevelNamed(const Value* name);

// The rows of a table that alone may be tried.
struct Candidates {
  Table table;
  Matrix points;
  // The row of the table that each point came from.
  std::vector<std::size_t> table_rows;
  // The columns that are neither variables nor outputs.
  std::vector<std::size_t> carried;
};

// What problem.json says; docs/problem-json.md describes it.
struct Problem {
  std::vector<std::string> VariableNames() const;
  std::vector<std::string> CarriedNames() const;
  // The variables, then the carried columns.
  std::vector<std::string> InputNames() const;

  bool is_bilevel() const { return goal.kind == search::Goal::Kind::kBilevel; }
  bool uses_go() const { return method.name == "go"; }
  // Whether its trials are each for one level, which their note kLevelKey then names.
  bool is_decoupled() const;
  std::vector<std::string> OutputsOf(search::Level level) const;
  // Whether the trial has a number for each of a level's outputs, or of all if none is named.
  bool HasOutputs(const Trial& trial, std::optional<search::Level> level) const;
  // One for each constraint whose min equals its max, which asks for a band.
  std::vector<std::string> EqualityRemarks() const;

  std::string file_name;
  std::vector<Dimension> dimensions;
  std::optional<Candidates> candidates;
  // Their check is left to whoever can run `feasibility_command`.
  std::optional<search::Examples> examples;
  // Says how many rows of their table lie outside the space, if any do.
  std::string left_out_examples;
  search::Goal goal;
  // The goal's, then those that constraints name.
  std::vector<std::string> outputs;
  // Without a name, the default for the task.
  Method method;
  std::string model = "gp";
  search::StrategyOptions options;
  Command command;
  Command feasibility_command;
  std::optional<std::uint64_t> seed;
  // All the settings that shape a suggestion, in one layout.
  std::string canonical_text;
  // What was decided on the user's behalf.
  std::vector<std::string> remarks;
};

// Gives the table at a path that problem.json names, given the columns to expect.
using TableSource = std::function<Table(const std::string& path, const std::vector<std::string>& expected)>;

// Both throw InputError with the file, the line or key, what was found and what would do.
Problem ParseProblem(std::string bytes, const std::string& file_name, const TableSource& tables);
Problem LoadProblem(const std::filesystem::path& folder);

}  // namespace sonde::study
