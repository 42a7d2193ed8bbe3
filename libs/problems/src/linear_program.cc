#include "linear_program.h"

#include <algorithm>
#include <memory>
#include <mutex>

#include <fmt/format.h>

#include "sonde/core/errors.h"

#ifdef SONDE_HAVE_CBC
#include <Cbc_C_Interface.h>
#endif

namespace sonde::problems {

#ifdef SONDE_HAVE_CBC

std::optional<std::string> MilpUnavailable() { return std::nullopt; }

LinearProgram::Solution LinearProgram::Solve(const MilpOptions& options) const {
  const auto finite = [](double bound) { return std::clamp(bound, -1e30, 1e30); };
  std::vector<Terms> columns(variables.size());
  std::vector<double> row_lower, row_upper;
  for (const Row& row : rows) {
    for (const auto& [variable, coefficient] : row.terms)
      columns[variable][static_cast<int>(row_lower.size())] = coefficient;
    row_lower.push_back(finite(row.lower));
    row_upper.push_back(finite(row.upper));
  }
  std::vector<int> starts = {0}, row_numbers;
  std::vector<double> coefficients, lower, upper, costs;
  for (std::size_t j = 0; j < variables.size(); ++j) {
    for (const auto& [row, coefficient] : columns[j]) {
      row_numbers.push_back(row);
      coefficients.push_back(coefficient);
    }
    starts.push_back(static_cast<int>(row_numbers.size()));
    lower.push_back(finite(variables[j].lower));
    upper.push_back(finite(variables[j].upper));
    costs.push_back(variables[j].cost);
  }

  static std::mutex mutex;  // CBC keeps its parameters in globals.
  const std::scoped_lock lock(mutex);
  const std::unique_ptr<Cbc_Model, void (*)(Cbc_Model*)> owner(Cbc_newModel(), Cbc_deleteModel);
  Cbc_Model* model = owner.get();
  const auto count = static_cast<int>(variables.size());
  Cbc_loadProblem(model, count, static_cast<int>(rows.size()), starts.data(), row_numbers.data(),
                  coefficients.data(), lower.data(), upper.data(), costs.data(), row_lower.data(),
                  row_upper.data());
  for (int j = 0; j < count; ++j) {
    if (variables[j].is_integer) Cbc_setInteger(model, j);
  }
  Cbc_setLogLevel(model, 0);
  // Its own clock would count the processor time of every thread.
  Cbc_setParameter(model, "timeMode", "elapsed");
  Cbc_setParameter(model, "seconds", fmt::to_string(options.time_limit_in_seconds).c_str());
  Cbc_setParameter(model, "ratioGap", fmt::to_string(options.relative_gap).c_str());
  Cbc_setParameter(model, "allowableGap", fmt::to_string(options.absolute_gap).c_str());
  Cbc_solve(model);

  Solution solution = {.is_settled = Cbc_isSecondsLimitReached(model) == 0};
  if (const double* best = Cbc_bestSolution(model)) solution.values.assign(best, best + count);
  return solution;
}

#else

std::optional<std::string> MilpUnavailable() {
  return "the MILP needs CBC, which this build lacks: install coinor-libcbc-dev and build again";
}

LinearProgram::Solution LinearProgram::Solve(const MilpOptions& /*options*/) const {
  throw InputError(*MilpUnavailable());
}

#endif

}  // namespace sonde::problems
