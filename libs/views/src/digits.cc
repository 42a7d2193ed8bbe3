#include "digits.h"

#include <algorithm>
#include <cmath>

#include "formatting.h"
#include "sonde/tables/internal/text.h"

namespace sonde::views {

double ResolutionOf(double estimate, double lower, double upper) {
  return std::max(std::min((upper - lower) / 10, std::abs(estimate) / 10), 1e-9 * std::abs(estimate));
}

std::string EstimateText(const study::Estimate& estimate) {
  if (estimate.deviation == 0) return tables::ShortNumber(estimate.mean, 6);
  return Rounded(estimate.mean, ResolutionOf(estimate.mean, estimate.lower, estimate.upper));
}

std::string IntervalText(double estimate, double lower, double upper) {
  const double resolution = ResolutionOf(estimate, lower, upper);
  const auto end = [&](double value) {
    return Rounded(value, resolution > 0 ? std::min(resolution, std::abs(value)) : 0);
  };
  return end(lower) + " to " + end(upper);
}

double ResolutionOfReading(const study::Result& result, const std::string& output, double reading) {
  const auto spread = result.spreads.find(output);
  const bool has_spread = spread != result.spreads.end() && spread->second > 0;
  return std::min(1e-5 * std::abs(reading), has_spread ? 1e-4 * spread->second : HUGE_VAL);
}

std::string ReadingText(const study::Result& result, const std::string& output, double reading) {
  if (!result.spreads.contains(output)) return tables::ShortNumber(reading, 6);
  return Rounded(reading, ResolutionOfReading(result, output, reading));
}

double ResolutionOfInput(const study::CheckedProblem& problem, const search::Variable& variable,
                         double value) {
  if (problem.candidates || variable.kind != search::Variable::Kind::kReal || value <= variable.lower ||
      value >= variable.upper)
    return 0;
  const double range = variable.upper - variable.lower;
  return 1e-5 * (variable.log ? std::min(range, value) : range);
}

std::string InputText(const study::CheckedProblem& problem, const study::Point& point,
                      const std::string& name) {
  const auto dimension = std::ranges::find(problem.dimensions, name, &study::Dimension::name);
  const auto value = point.variables.find(name);
  if (problem.IsKnown(name) && point.outputs.contains(name))
    return tables::ShortNumber(point.outputs.at(name).number(), 6);
  if (value == point.variables.end()) return Cells(point.outputs, {name})[0];
  if (!value->second.is_number() || dimension == problem.dimensions.end()) return ToText(value->second);
  const double number = value->second.number();
  return tables::FormatNumber(RoundTo(number, ResolutionOfInput(problem, dimension->variable(), number)));
}

}  // namespace sonde::views
