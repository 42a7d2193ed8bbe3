#pragma once

#include <cmath>
#include <map>
#include <vector>

#include "sonde/problems/internal/districting_milp.h"

namespace sonde::problems {

// A mixed-integer linear program to minimise. Only linear_program.cc knows the solver.
struct LinearProgram {
  // Coefficients by variable.
  using Terms = std::map<int, double>;

  struct Variable {
    double lower = 0;
    double upper = HUGE_VAL;
    double cost = 0;
    bool is_integer = false;
  };
  struct Row {
    double lower = 0;
    Terms terms;
    double upper = 0;
  };
  struct Solution {
    // Empty if none was found.
    std::vector<double> values;
    // Whether the search ended before the time did.
    bool is_settled = false;
  };

  int Add(const Variable& variable) {
    variables.push_back(variable);
    return static_cast<int>(variables.size()) - 1;
  }
  void Equal(Terms terms, double value) { rows.push_back({value, std::move(terms), value}); }
  void AtMost(Terms terms, double value) { rows.push_back({-HUGE_VAL, std::move(terms), value}); }
  void AtLeast(Terms terms, double value) { rows.push_back({value, std::move(terms), HUGE_VAL}); }

  // Uses the gaps and the time limit of the options.
  Solution Solve(const MilpOptions& options) const;

  std::vector<Variable> variables;
  std::vector<Row> rows;
};

}  // namespace sonde::problems
