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

  std::string file_name;
  std::vector<Dimension> dimensions;
  std::optional<Candidates> candidates;
  search::Goal goal;
  // The goal's, then those that constraints name.
  std::vector<std::string> outputs;
  // Without a name, the default for the task.
  Method method;
  std::string model = "gp";
  search::StrategyOptions options;
  Command command;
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
