#include "scale.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include <fmt/format.h>

#include "text.h"

namespace sonde::report {
namespace {

// The least of 1, 2 or 5 times a power of ten that is at least `step`.
double RoundStep(double step) {
  const double power = std::pow(10, std::floor(std::log10(step)));
  for (const double factor : {1, 2, 5}) {
    if (factor * power >= step * (1 - 1e-9)) return factor * power;
  }
  return 10 * power;
}

std::string TickLabel(double value, double step, double largest) {
  const auto exponent = [](double x) { return static_cast<int>(std::floor(std::log10(x) + 1e-9)); };
  const bool is_plain = largest < 1e6 && largest >= 1e-3;
  std::string label = value == 0 && !is_plain ? "0"
                      : is_plain
                          ? fmt::format("{:.{}f}", value, std::max(0, -exponent(step)))
                          : fmt::format("{:.{}e}", value, std::max(0, exponent(largest) - exponent(step)));
  ReplaceAll(label, "e+", "e");
  ReplaceAll(label, "e0", "e");
  ReplaceAll(label, "e-0", "e-");
  ReplaceAll(label, "-", "−");
  return label;
}

std::vector<Tick> LinearTicks(double lower, double upper, double intervals) {
  const double step = RoundStep(upper / intervals - lower / intervals);
  const double first = std::ceil(lower / step - 1e-9);
  std::vector<Tick> ticks;
  for (int i = 0; i <= intervals && first + i <= upper / step + 1e-9; ++i) {
    const double value = (first + i) * step;
    ticks.push_back({value, TickLabel(value, step, std::max(std::abs(lower), std::abs(upper)))});
  }
  return ticks;
}

std::string PowerOfTen(int exponent) {
  constexpr const char* kDigits[] = {"⁰", "¹", "²", "³", "⁴", "⁵", "⁶", "⁷", "⁸", "⁹"};
  std::string label = "10";
  for (const char c : std::to_string(exponent)) label += c == '-' ? "⁻" : kDigits[c - '0'];
  return label;
}

// The ends are logarithms to base 10.
std::vector<Tick> LogTicks(double lower, double upper, double intervals) {
  if (upper - lower < 0.8) return LinearTicks(std::pow(10, lower), std::pow(10, upper), intervals - 1);
  std::vector<Tick> ticks;
  const int stride = static_cast<int>(std::ceil((upper - lower) / intervals));
  for (int exponent = static_cast<int>(std::floor(lower)); exponent <= upper + 1e-9; ++exponent) {
    const double power = std::pow(10, exponent);
    if (upper - lower >= 2) {
      if (exponent % stride == 0) ticks.push_back({power, PowerOfTen(exponent)});
    } else {
      for (const double value : {power, 2 * power, 5 * power}) {
        ticks.push_back({value, TickLabel(value, power, value)});
      }
    }
  }
  return ticks;
}

}  // namespace

Scale::Scale(const Axis& axis, const std::vector<double>& values, const std::vector<double>& edges,
             double length)
    : log_(axis.log) {
  // fmin and fmax pass over NaN.
  const auto extent = [&](const std::vector<double>& numbers) {
    std::pair<double, double> ends(NAN, NAN);
    for (const double x : numbers) ends = {std::fmin(ends.first, Warp(x)), std::fmax(ends.second, Warp(x))};
    return ends;
  };
  const auto [least, most] = extent(values);
  const auto [first_edge, last_edge] = extent(edges);
  const double margin = 0.04 * std::fmax(most, last_edge) - 0.04 * std::fmin(least, first_edge);
  lower_ = least >= first_edge ? first_edge : std::fmin(least - margin, first_edge);
  upper_ = most <= last_edge ? last_edge : std::fmax(most + margin, last_edge);
  if (axis.lower && !std::isnan(Warp(*axis.lower))) lower_ = Warp(*axis.lower);
  if (axis.upper && !std::isnan(Warp(*axis.upper))) upper_ = Warp(*axis.upper);

  constexpr double kLargest = std::numeric_limits<double>::max() / 2;
  if (!(upper_ - lower_ > 1e-14 * std::abs(lower_) + 1e-300)) {
    const double center = std::isnan(std::fmin(lower_, upper_)) ? 0 : std::fmin(lower_, upper_);
    const double radius = log_ || std::abs(center) < 1e-290 ? 1 : 0.1 * std::abs(center);
    lower_ = center - radius;
    upper_ = center + radius;
  }
  lower_ = std::clamp(lower_, -kLargest, 0.9 * kLargest);
  upper_ = std::clamp(upper_, -0.9 * kLargest, kLargest);

  const double intervals = std::max(4.0, length / 24);
  ticks_ = !axis.ticks.empty() ? axis.ticks
           : log_              ? LogTicks(lower_, upper_, intervals)
                               : LinearTicks(lower_, upper_, intervals);
  std::erase_if(ticks_,
                [&](const Tick& tick) { return !(std::abs(Fraction(tick.position) - 0.5) < 0.5001); });
}

double Scale::Fraction(double value) const {
  // Far enough to be out of sight, and near enough for gnuplot's whole-number coordinates.
  return std::clamp((Warp(value) - lower_) / (upper_ - lower_), -1e3, 1e3);
}

double Scale::Warp(double value) const {
  const double warped = log_ ? std::log10(value) : value;
  return std::isfinite(warped) ? warped : NAN;
}

std::vector<double> CellEdges(const std::vector<double>& centers, bool log) {
  if (centers.empty()) return {};
  if (centers.size() == 1) {
    return {log ? centers[0] / 2 : centers[0] - 0.5, log ? centers[0] * 2 : centers[0] + 0.5};
  }
  const auto between = [log](double a, double b, double t) {
    return log ? a * std::pow(b / a, t) : std::lerp(a, b, t);
  };
  std::vector<double> edges = {between(centers[0], centers[1], -0.5)};
  for (std::size_t i = 1; i < centers.size(); ++i) edges.push_back(between(centers[i - 1], centers[i], 0.5));
  edges.push_back(between(centers[centers.size() - 2], centers.back(), 1.5));
  return edges;
}

}  // namespace sonde::report
