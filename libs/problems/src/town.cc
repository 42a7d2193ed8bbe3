#include "sonde/problems/internal/town.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "sonde/core/errors.h"
#include "sonde/core/sampling.h"

namespace sonde::problems {
namespace {

// By Thales's theorem. Regions a and b lie on the circle, where rounding would decide, so they are left out.
bool HasEmptyCircle(const Matrix& squared_distances, int a, int b) {
  for (int other = 0; other < squared_distances.rows(); ++other) {
    if (other == a || other == b) continue;
    if (squared_distances(other, a) + squared_distances(other, b) < squared_distances(a, b)) return false;
  }
  return true;
}

Plan GrowZones(const std::vector<std::vector<int>>& neighbors, const Matrix& squared_distances, int zones) {
  constexpr int kUnassigned = -1;
  const auto regions = static_cast<int>(neighbors.size());
  Plan plan(regions, kUnassigned);
  std::vector<Index> seeds = {0};
  while (std::ssize(seeds) < zones) {
    Index farthest = 0;
    squared_distances(Eigen::all, seeds).rowwise().minCoeff().maxCoeff(&farthest);
    seeds.push_back(farthest);
  }
  for (int zone = 0; zone < zones; ++zone) plan[seeds[zone]] = zone;
  for (int zone = 0; std::ranges::count(plan, kUnassigned) > 0; zone = (zone + 1) % zones) {
    const auto is_in_zone = [&](int region) { return plan[region] == zone; };
    std::vector<int> border;
    for (int region = 0; region < regions; ++region) {
      if (plan[region] == kUnassigned && std::ranges::any_of(neighbors[region], is_in_zone))
        border.push_back(region);
    }
    if (border.empty()) continue;
    plan[std::ranges::min(border, {}, [&](int region) { return squared_distances(region, seeds[zone]); })] =
        zone;
  }
  return plan;
}

}  // namespace

Territory RandomTown(const Vector& arrival_rates, int zones, Rng& rng) {
  const auto regions = static_cast<int>(arrival_rates.size());
  if (zones < 1 || zones > regions)
    throw InputError(fmt::format("a town of {0} regions needs from 1 to {0} zones, got {1}", regions, zones));
  Territory town = {.demand = {arrival_rates, 1, Matrix(regions, regions)},
                    .centroids = std::sqrt(regions) * UniformMatrix(regions, 2, rng)};
  Matrix squared_distances(regions, regions);
  for (int a = 0; a < regions; ++a) {
    const Matrix offsets = town.centroids.rowwise() - town.centroids.row(a);
    squared_distances.col(a) = offsets.rowwise().squaredNorm();
    town.demand.travel_times.col(a) = (0.1 * offsets.cwiseAbs().rowwise().sum()).cwiseMax(0.05);
  }
  town.neighbors.resize(regions);
  for (int a = 0; a < regions; ++a) {
    for (int b = a + 1; b < regions; ++b) {
      if (!HasEmptyCircle(squared_distances, a, b)) continue;
      town.neighbors[a].push_back(b);
      town.neighbors[b].push_back(a);
    }
  }
  town.base_plan = GrowZones(town.neighbors, squared_distances, zones);
  return town;
}

}  // namespace sonde::problems
