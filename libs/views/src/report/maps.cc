#include "report/maps.h"

#include <algorithm>
#include <array>
#include <cmath>
#include <optional>
#include <set>

#include "formatting.h"

namespace sonde::views {
namespace {

// The number of points that this share of the page has room for. The whole keeps a report of 100 trials under
// 1 MB, at about six bytes a number, and also bounds the time.
Index RoomForPoints(const Subject& subject, const Probe& probe, double share) {
  constexpr Index kMostNumbers = 72'000;
  constexpr Index kMostPoints = 10'000;
  const Index quantities = std::ssize(subject.quantities);
  const Index numbers = std::max(kMostNumbers / 4, kMostNumbers - 250 * subject.ColumnOf(quantities));
  const Index per_point = 1 + 2 * std::min(quantities, kMostSurveyed) + std::ssize(probe.region().ruled());
  return std::llround(share * double(std::min(kMostPoints, numbers / per_point)));
}

// The side of the largest square grid with no more points than this.
Index SideFor(Index points, Index least, Index most) {
  return std::clamp(static_cast<Index>(std::sqrt(double(points))), least, most);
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
  std::optional<OrderedJson> json = probe.Survey(std::move(points), {x, y}, base, Probe::Shape::kPlane);
  if (json) (*json)["sweeps"] = {probe.SweepJson(x, across), probe.SweepJson(y, up)};
  return json;
}

// Three components share what the others leave of the total. Each has its least, and at its own corner all
// that is `free` too. The points go by the second's share, and within that by the first's.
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

  Matrix points = base.point.transpose().replicate((steps + 1) * (steps + 2) / 2, 1);
  for (Index second = 0, row = 0; second <= steps; ++second) {
    for (Index first = 0; first + second <= steps; ++first, ++row) {
      const Eigen::Array3d shares(double(first), double(second), double(steps - first - second));
      const Eigen::Array3d amounts = least + free * shares / double(steps);
      const bool is_within = (amounts <= most + 1e-12 * shared).all();
      for (int i = 0; i < 3; ++i)
        points(row, corners[i]) = is_within ? std::min(amounts[i], most[i]) : std::nan("");
    }
  }
  std::optional<OrderedJson> json =
      probe.Survey(std::move(points), mixture.components, base, Probe::Shape::kTriangle);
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
  const Index each = RoomForPoints(subject, probe, 0.1) / std::max<Index>(1, std::ssize(variables));
  OrderedJson slices = OrderedJson::array();
  for (const Index j : variables) {
    const Sweep sweep = probe.SweepOf(j, std::clamp<Index>(each, 13, variables.size() < 3 ? 121 : 61));
    const BasePoint base = probe.BaseFor({j});
    Matrix points = base.point.transpose().replicate(sweep.values.size(), 1);
    points.col(j) = sweep.values;
    if (std::optional<OrderedJson> json = probe.Survey(std::move(points), {j}, base, Probe::Shape::kLine))
      slices.emplace_back(*std::move(json))["sweeps"] = OrderedJson::array({probe.SweepJson(j, sweep)});
  }
  return slices;
}

OrderedJson PlanesJson(const Subject& subject, Probe& probe, const std::vector<Index>& ranked) {
  constexpr std::size_t kMostVariables = 12;
  constexpr Index kCoarsest = 13;
  constexpr Index kFinest = 41;
  // Meeting rules takes time, and a mixture needs room for its triangles.
  const Index budget = RoomForPoints(subject, probe, probe.region().rules().empty() ? 0.5 : 0.4);
  std::vector<Index> variables = Sweepable(subject, ranked, kMostVariables);
  while (CountPoints(probe, variables, kCoarsest) > budget) variables.pop_back();
  // The first map would be mostly blank if one of its variables decided whether the other exists.
  std::set<Index> parents;
  for (const Index j : variables) {
    for (const auto& condition : subject.variable(j).conditions) parents.insert(condition.variable);
  }
  std::ranges::stable_partition(variables, [&](Index j) { return !parents.contains(j); });
  const bool is_lone_area = subject.has_area() && variables.size() == 2;
  const Index finest = SideFor(RoomForPoints(subject, probe, is_lone_area ? 0.3 : 0.2), kCoarsest,
                               is_lone_area ? 61 : kFinest);
  // The points of an area cost more, since they need probabilities too.
  const Index worthwhile = subject.has_area() ? budget / 4 : budget;
  Index resolution = finest;
  while (CountPoints(probe, variables, resolution) > worthwhile && resolution > kCoarsest) --resolution;

  OrderedJson planes = OrderedJson::array();
  for (std::size_t second = 1; second < variables.size(); ++second) {
    for (std::size_t first = 0; first < second; ++first) {
      const auto [x, y] = std::minmax(variables[first], variables[second]);
      const Index own = planes.empty() ? finest : resolution;
      if (std::optional<OrderedJson> json = PlaneJson(probe, x, y, own)) planes.push_back(*std::move(json));
    }
  }
  return planes;
}

OrderedJson TrianglesJson(const Subject& subject, const Probe& probe, const Mixture& mixture,
                          const std::vector<Index>& ranked) {
  constexpr Index kMostComponents = 6;
  constexpr Index kFewestSteps = 10;
  std::vector<Index> components = ranked;
  std::erase_if(components, [&](Index j) { return std::ranges::count(mixture.components, j) == 0; });
  if (components.size() < 3) return OrderedJson::array();
  // The first triangle takes in the bulk of the recipe, even if that matters little, so that it has much to
  // share.
  const auto bulk = std::ranges::max_element(components.begin() + 1, components.end(), {}, [&](Index j) {
    return probe.anchor().point[j] - subject.variable(j).lower;
  });
  std::rotate(components.begin() + 1, bulk, bulk + 1);

  const Index finest = SideFor(2 * RoomForPoints(subject, probe, 0.1), kFewestSteps, 40);
  const auto steps_among = [&](Index count) {
    return SideFor(2 * RoomForPoints(subject, probe, 0.25) / (count * (count - 1) * (count - 2) / 6), 1,
                   finest) -
           1;
  };
  Index count = std::min(std::ssize(components), kMostComponents);
  while (count > 3 && steps_among(count) < kFewestSteps) --count;
  components.resize(count);
  const Index steps = steps_among(count);

  OrderedJson triangles = OrderedJson::array();
  for (std::size_t third = 2; third < components.size(); ++third) {
    for (std::size_t second = 1; second < third; ++second) {
      for (std::size_t first = 0; first < second; ++first) {
        std::array corners = {components[first], components[second], components[third]};
        std::ranges::sort(corners);
        if (auto json = TriangleJson(subject, probe, mixture, corners, triangles.empty() ? finest : steps))
          triangles.push_back(*std::move(json));
      }
    }
  }
  return triangles;
}

}  // namespace sonde::views
