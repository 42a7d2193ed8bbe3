#pragma once

#include <span>
#include <vector>

// All of these throw InputError on an empty sample.
namespace sonde {

double Mean(std::span<const double> values);

// With the divisor n - 1; 0 for a single value.
double StandardDeviation(std::span<const double> values);
double StandardError(std::span<const double> values);

// Interpolates linearly between order statistics, as R and NumPy do by default.
double Quantile(std::vector<double> values, double probability);
double Median(std::vector<double> values);

// Whether the values differ by more than rounding would explain, whatever their units.
bool HasSpread(std::span<const double> values);

}  // namespace sonde
