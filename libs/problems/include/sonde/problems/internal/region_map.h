#pragma once

#include <vector>

#include "sonde/core/matrix.h"

// The shapes of regions that tile a territory, and what follows from them.
namespace sonde::problems {

struct Outline {
  int region = 0;
  // A row for each corner; the last repeats the first. A region may have several outlines, but no holes.
  Matrix corners;
};

struct RegionMap {
  // Borders that were drawn twice count as one where they run within `tolerance` of each other.
  RegionMap(std::vector<Outline> shapes, double tolerance);

  // For each region, those with which it has at least this much border, as seen from both sides.
  std::vector<std::vector<int>> Neighbors(double shortest_border) const;

  std::vector<Outline> outlines;
  // For each side of each outline, the region beyond its middle, or -1.
  std::vector<std::vector<int>> beyond;
  Vector areas;
  Matrix centroids;
  // The length of a region's (row) outlines that runs along another's (column).
  Matrix borders;
};

// Unit squares, row by row from the top.
RegionMap GridMap(int side);

}  // namespace sonde::problems
