#include "sonde/core/internal/statistics.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include <fmt/format.h>

#include "sonde/core/errors.h"

namespace sonde {
namespace {

void RequireValues(std::span<const double> values) {
  if (values.empty()) throw InputError("a statistic needs at least one value");
}

double LargestMagnitude(std::span<const double> values) {
  double largest = 0;
  for (const double value : values) largest = std::max(largest, std::abs(value));
  return largest;
}

// A power of two near the values. Dividing by it is exact, and keeps sums and squares in range.
double Unit(std::span<const double> values) {
  const double largest = LargestMagnitude(values);
  return std::isnormal(largest) ? std::ldexp(1.0, std::ilogb(largest)) : 1;
}

}  // namespace

double Mean(std::span<const double> values) {
  RequireValues(values);
  const double unit = Unit(values);
  double sum = 0;
  for (const double value : values) sum += value / unit;
  return sum / static_cast<double>(values.size()) * unit;
}

double StandardDeviation(std::span<const double> values) {
  const double unit = Unit(values);
  const double mean = Mean(values) / unit;
  if (values.size() == 1) return 0;
  double squares = 0;
  for (const double value : values) squares += (value / unit - mean) * (value / unit - mean);
  return std::sqrt(squares / static_cast<double>(values.size() - 1)) * unit;
}

double StandardError(std::span<const double> values) {
  return StandardDeviation(values) / std::sqrt(static_cast<double>(values.size()));
}

double Quantile(std::vector<double> values, double probability) {
  RequireValues(values);
  if (!(probability >= 0 && probability <= 1)) {
    throw InputError(fmt::format("a quantile needs a probability in [0, 1], got {}", probability));
  }
  if (std::ranges::any_of(values, [](double value) { return std::isnan(value); })) {
    return std::numeric_limits<double>::quiet_NaN();
  }
  const double position = probability * static_cast<double>(values.size() - 1);
  const auto below = values.begin() + static_cast<std::ptrdiff_t>(position);
  std::ranges::nth_element(values, below);
  const double fraction = position - std::floor(position);
  return fraction == 0 ? *below : std::lerp(*below, *std::min_element(below + 1, values.end()), fraction);
}

double Median(std::vector<double> values) { return Quantile(std::move(values), 0.5); }

bool HasSpread(std::span<const double> values) {
  RequireValues(values);
  const auto [least, most] = std::ranges::minmax(values);
  return most - least > 16 * std::numeric_limits<double>::epsilon() * LargestMagnitude(values);
}

}  // namespace sonde
