#include "variable.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <unordered_set>

#include <fmt/format.h>

#include "sonde/core/errors.h"

namespace sonde::search {
namespace {

using Kind = Variable::Kind;

Variable WithLabels(std::string name, Kind kind, std::vector<std::string> labels) {
  const double last = static_cast<double>(labels.size()) - 1;
  return {.name = std::move(name), .kind = kind, .upper = last, .labels = std::move(labels)};
}

// Halved, so that the width of any finite range is finite.
double Position(const Variable& variable, double value) { return variable.log ? std::log(value) : value / 2; }

// Rounding can leave the result just outside the range, so callers clamp it.
double Between(const Variable& variable, double lower, double upper, double share) {
  if (share <= 0 || share >= 1) return share <= 0 ? lower : upper;
  return variable.log ? std::exp(std::lerp(std::log(lower), std::log(upper), share))
                      : std::lerp(lower, upper, share);
}

// Adding 0 turns a rounded -0 into 0.
double Clamp(const Variable& variable, double value) {
  return std::clamp(value, variable.lower, variable.upper) + 0.0;
}

}  // namespace

Variable Variable::Real(std::string name, double lower, double upper, bool log) {
  return {.name = std::move(name), .kind = Kind::kReal, .lower = lower, .upper = upper, .log = log};
}

Variable Variable::Integer(std::string name, double lower, double upper, bool log) {
  return {.name = std::move(name), .kind = Kind::kInteger, .lower = lower, .upper = upper, .log = log};
}

Variable Variable::Ordered(std::string name, std::vector<double> values, bool log) {
  if (std::ranges::none_of(values, [](double value) { return std::isnan(value); })) std::ranges::sort(values);
  return {.name = std::move(name),
          .kind = Kind::kOrdered,
          .lower = values.empty() ? 0 : values.front(),
          .upper = values.empty() ? 0 : values.back(),
          .log = log,
          .values = std::move(values)};
}

Variable Variable::Categorical(std::string name, std::vector<std::string> labels) {
  return WithLabels(std::move(name), Kind::kCategorical, std::move(labels));
}

Variable Variable::Sequence(std::string name, std::vector<std::string> labels) {
  return WithLabels(std::move(name), Kind::kSequence, std::move(labels));
}

void CheckVariable(const Variable& variable) {
  const auto refuse = [&](const std::string& reason) {
    throw InputError(fmt::format("variable '{}': {}", variable.name, reason));
  };
  const auto& [name, kind, lower, upper, log, values, labels, level] = variable;
  if (kind == Kind::kOrdered ? values.empty() : variable.has_labels() && labels.empty()) {
    refuse("it needs at least one value");
  }
  if (!(std::isfinite(lower) && std::isfinite(upper) && lower <= upper)) {
    refuse(fmt::format("need finite bounds with min <= max, got [{}, {}]", lower, upper));
  }
  if (log && lower <= 0) refuse(fmt::format("a log scale needs min > 0, got {}", lower));
  if (kind == Kind::kInteger &&
      !(CanTake(variable, lower) && CanTake(variable, upper) && std::max(-lower, upper) < 0x1p53)) {
    refuse(fmt::format("need whole bounds between -2^53 and 2^53, got [{}, {}]", lower, upper));
  }
  for (std::size_t i = 1; i < values.size(); ++i) {
    if (!(values[i - 1] < values[i]))
      refuse(fmt::format("the value {} is repeated or out of order", values[i]));
  }
  if (variable.has_labels() ? lower != 0 || upper + 1 != static_cast<double>(labels.size())
                            : kind == Kind::kOrdered && (lower != values.front() || upper != values.back())) {
    refuse("its bounds do not match its values");
  }
  std::unordered_set<std::string_view> seen;
  for (const std::string& label : labels) {
    if (!seen.insert(label).second) refuse(fmt::format("the value '{}' is repeated", label));
    if (kind == Kind::kSequence && label.size() != labels.front().size()) {
      refuse(fmt::format("the sequences '{}' and '{}' differ in length", labels.front(), label));
    }
  }
}

double CountValues(const Variable& variable) {
  if (variable.kind == Kind::kOrdered) return static_cast<double>(variable.values.size());
  if (variable.kind == Kind::kReal && variable.lower < variable.upper)
    return std::numeric_limits<double>::infinity();
  return variable.upper - variable.lower + 1;
}

bool CanTake(const Variable& variable, double value) {
  if (!(value >= variable.lower && value <= variable.upper)) return false;
  if (variable.kind == Kind::kOrdered) return std::ranges::binary_search(variable.values, value);
  return variable.kind == Kind::kReal || value == std::round(value);
}

double ValueAt(const Variable& variable, double share) {
  if (variable.kind == Kind::kReal) return FromFeature(variable, share);
  if (variable.kind == Kind::kOrdered) {
    const auto index = static_cast<std::size_t>(share * CountValues(variable));
    return variable.values[std::min(index, variable.values.size() - 1)];
  }
  // The end values get their full share too.
  return Clamp(variable, std::round(Between(variable, variable.lower - 0.5, variable.upper + 0.5, share)));
}

double ToFeature(const Variable& variable, double value) {
  if (variable.log && !(value > 0)) {
    throw InputError(fmt::format("variable '{}' has a log scale, so it cannot be {}", variable.name, value));
  }
  const double lower = Position(variable, variable.lower);
  const double width = Position(variable, variable.upper) - lower;
  return width > 0 ? (Position(variable, value) - lower) / width : 0;
}

double FromFeature(const Variable& variable, double feature) {
  const double value = Clamp(variable, Between(variable, variable.lower, variable.upper, feature));
  if (variable.kind == Kind::kInteger) return Clamp(variable, std::round(value));
  if (variable.kind != Kind::kOrdered) return value;
  const auto above = std::ranges::lower_bound(variable.values, value);
  if (above == variable.values.begin()) return *above;
  const double middle = (ToFeature(variable, above[-1]) + ToFeature(variable, *above)) / 2;
  return feature < middle ? above[-1] : *above;
}

std::vector<double> Neighbors(const Variable& variable, double value) {
  std::vector<double> neighbors;
  if (variable.kind == Kind::kOrdered) {
    const auto [first, last] = std::ranges::equal_range(variable.values, value);
    if (first != variable.values.begin()) neighbors.push_back(first[-1]);
    if (last != variable.values.end()) neighbors.push_back(*last);
  } else if (variable.kind == Kind::kInteger) {
    neighbors = {value - 1, value + 1};
  } else {
    for (std::size_t i = 0; i < variable.labels.size(); ++i) neighbors.push_back(static_cast<double>(i));
  }
  std::erase_if(neighbors, [&](double other) { return other == value || !CanTake(variable, other); });
  return neighbors;
}

Matrix NeighborsOf(const Space& space, const Vector& point) {
  std::vector<std::pair<Index, double>> changes;
  for (Index j = 0; j < point.size(); ++j) {
    for (const double value : Neighbors(space.variables()[j], point[j])) changes.emplace_back(j, value);
  }
  Matrix neighbors = point.transpose().replicate(std::ssize(changes), 1);
  for (Index i = 0; i < neighbors.rows(); ++i) neighbors(i, changes[i].first) = changes[i].second;
  return neighbors;
}

}  // namespace sonde::search
