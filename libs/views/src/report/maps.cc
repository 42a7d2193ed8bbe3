#include "report/maps.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>

#include "formatting.h"

namespace sonde::views {
namespace {

// The points that all the planes but the first may have together, fewer if there are many outputs to predict
// or rules to meet.
Index BudgetOfPoints(const Subject& subject, bool has_rules) {
  constexpr Index kMostPoints = 5000;
  constexpr Index kMostPredictions = 12'000;
  return std::min(kMostPoints, kMostPredictions / subject.history.outputs.cols()) / (has_rules ? 2 : 1);
}

// A sequence has a picture of its own.
std::vector<Index> Sweepable(const Subject& subject, std::vector<Index> ranked, std::size_t most) {
  std::erase_if(ranked,
                [&](Index j) { return subject.variable(j).kind == search::Variable::Kind::kSequence; });
  // A bilevel problem starts with one variable of each level.
  if (subject.traits.has_levels && !ranked.empty()) {
    const auto other = std::ranges::find_if(
        ranked, [&](Index j) { return subject.variable(j).level != subject.variable(ranked[0]).level; });
    if (other != ranked.end()) std::rotate(ranked.begin() + 1, other, other + 1);
  }
  ranked.resize(std::min(ranked.size(), most));
  return ranked;
}

// Of the planes over each pair of the variables but the first.
Index CountPoints(Probe& probe, const std::vector<Index>& variables, Index resolution) {
  std::vector<Index> sizes;
  for (const Index j : variables) sizes.push_back(probe.SweepOf(j, resolution).values.size());
  Index points = 0;
  for (std::size_t second = 2; second < sizes.size(); ++second) {
    for (std::size_t first = 0; first < second; ++first) points += sizes[first] * sizes[second];
  }
  return points;
}

std::optional<OrderedJson> PlaneJson(Probe& probe, Index x, Index y, Index resolution) {
  const Sweep across = probe.SweepOf(x, resolution);
  const Sweep up = probe.SweepOf(y, resolution);
  const BasePoint base = probe.BaseFor({x, y});
  Matrix points = base.point.transpose().replicate(across.values.size() * up.values.size(), 1);
  points.col(x) = across.values.replicate(up.values.size(), 1);
  points.col(y) = up.values.transpose().replicate(across.values.size(), 1).reshaped();
  std::optional<OrderedJson> json = probe.Survey(std::move(points), {x, y}, base, Probe::Detail::kForMap);
  if (json) (*json)["sweeps"] = {probe.SweepJson(x, across), probe.SweepJson(y, up)};
  return json;
}

// Three components share what the others leave of the total. Each has its least, and at its own corner all
// that is `free` too. The points are a square grid of the first two's shares, of which half is blank.
std::optional<OrderedJson> TriangleJson(const Subject& subject, const Probe& probe, const Mixture& mixture,
                                        const std::array<Index, 3>& corners, Index steps) {
  const BasePoint& base = probe.anchor();
  const double shared = mixture.total - base.point(mixture.components).sum() + base.point(corners).sum();
  Eigen::Array3d least;
  Eigen::Array3d most;
  for (int i = 0; i < 3; ++i) {
    least[i] = subject.variable(corners[i]).lower;
    most[i] = subject.variable(corners[i]).upper;
  }
  least = least.max(shared - (most.sum() - most));
  const double free = shared - least.sum();
  if (!(free > 1e-3 * mixture.total)) return std::nullopt;

  Matrix points = base.point.transpose().replicate((steps + 1) * (steps + 1), 1);
  for (Index row = 0; row < points.rows(); ++row) {
    const Index first = row % (steps + 1);
    const Index second = row / (steps + 1);
    const Eigen::Array3d amounts =
        least +
        free / double(steps) * Eigen::Array3d(double(first), double(second), double(steps - first - second));
    const bool is_within = first + second <= steps && (amounts <= most + 1e-12 * shared).all();
    for (int i = 0; i < 3; ++i)
      points(row, corners[i]) = is_within ? std::min(amounts[i], most[i]) : std::nan("");
  }
  std::optional<OrderedJson> json =
      probe.Survey(std::move(points), mixture.components, base, Probe::Detail::kForMap);
  if (json)
    json->update({{"corners", corners},
                  {"least", RoundedJson(least.matrix(), 8)},
                  {"free", RoundTo(free, 1e-7 * free)},
                  {"steps", steps}});
  return json;
}

}  // namespace

OrderedJson SlicesJson(const Subject& subject, Probe& probe, const std::vector<Index>& ranked) {
  constexpr std::size_t kMostSlices = 24;
  const std::vector<Index> variables = Sweepable(subject, ranked, kMostSlices);
  OrderedJson slices = OrderedJson::array();
  for (const Index j : variables) {
    const Sweep sweep = probe.SweepOf(j, variables.size() < 3 ? 121 : variables.size() < 10 ? 51 : 31);
    const BasePoint base = probe.BaseFor({j});
    Matrix points = base.point.transpose().replicate(sweep.values.size(), 1);
    points.col(j) = sweep.values;
    if (std::optional<OrderedJson> json = probe.Survey(std::move(points), {j}, base, Probe::Detail::kForLine))
      slices.emplace_back(*std::move(json))["sweeps"] = OrderedJson::array({probe.SweepJson(j, sweep)});
  }
  return slices;
}

OrderedJson PlanesJson(const Subject& subject, Probe& probe, const std::vector<Index>& ranked) {
  constexpr std::size_t kMostVariables = 12;
  constexpr Index kCoarsest = 13;
  constexpr Index kFinest = 41;
  const Index budget = BudgetOfPoints(subject, !subject.space.region().rules().empty());
  std::vector<Index> variables = Sweepable(subject, ranked, kMostVariables);
  while (CountPoints(probe, variables, kCoarsest) > budget) variables.pop_back();
  Index resolution = kFinest;
  while (CountPoints(probe, variables, resolution) > budget && resolution > kCoarsest) resolution -= 2;

  OrderedJson planes = OrderedJson::array();
  for (std::size_t second = 1; second < variables.size(); ++second) {
    for (std::size_t first = 0; first < second; ++first) {
      const auto [x, y] = std::minmax(variables[first], variables[second]);
      const Index own = !planes.empty() ? resolution : subject.has_area() ? 61 : kFinest;
      if (std::optional<OrderedJson> json = PlaneJson(probe, x, y, own)) planes.push_back(*std::move(json));
    }
  }
  return planes;
}

OrderedJson TrianglesJson(const Subject& subject, const Probe& probe, const Mixture& mixture,
                          const std::vector<Index>& ranked) {
  constexpr std::size_t kMostComponents = 6;
  std::vector<Index> components = ranked;
  std::erase_if(components, [&](Index j) { return std::ranges::count(mixture.components, j) == 0; });
  components.resize(std::min(components.size(), kMostComponents));
  const Index steps = components.size() <= 4 ? 30 : components.size() == 5 ? 20 : 16;

  OrderedJson triangles = OrderedJson::array();
  for (std::size_t third = 2; third < components.size(); ++third) {
    for (std::size_t second = 1; second < third; ++second) {
      for (std::size_t first = 0; first < second; ++first) {
        std::array corners = {components[first], components[second], components[third]};
        std::ranges::sort(corners);
        if (auto json = TriangleJson(subject, probe, mixture, corners, triangles.empty() ? 40 : steps))
          triangles.push_back(*std::move(json));
      }
    }
  }
  return triangles;
}

}  // namespace sonde::views
