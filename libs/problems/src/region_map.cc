#include "sonde/problems/internal/region_map.h"

#include <algorithm>
#include <cmath>
#include <unordered_map>

namespace sonde::problems {
namespace {

using Point = Eigen::Vector2d;

struct Side {
  Side(const Outline& outline, Index corner)
      : from(outline.corners.row(corner)),
        step(outline.corners.row(corner + 1).transpose() - from),
        region(outline.region) {}

  double DistanceTo(const Point& point) const {
    const double along = step.isZero(0) ? 0 : (point - from).dot(step) / step.squaredNorm();
    return (from + std::clamp(along, 0.0, 1.0) * step - point).norm();
  }

  // Calls visit(middle, length) for each of the equal pieces, no longer than `longest`, of the side.
  template <typename Visit>
  void ForEachPiece(double longest, Visit visit) const {
    const auto pieces = static_cast<int>(std::ceil(step.norm() / longest));
    for (int piece = 0; piece < pieces; ++piece)
      visit(Point(from + (piece + 0.5) / pieces * step), step.norm() / pieces);
  }

  Point from;
  Point step;
  int region;
};

// Files each side under every square of a grid that it comes within `reach` of.
class SideIndex {
 public:
  SideIndex(const std::vector<Outline>& outlines, double reach) : reach_(reach) {
    for (const Outline& outline : outlines) {
      for (Index corner = 0; corner + 1 < outline.corners.rows(); ++corner) Add(Side(outline, corner));
    }
  }

  // The other regions within reach of a point of `region`'s outline, the nearest first.
  std::vector<int> Near(const Point& point, int region) const {
    std::vector<int> regions;
    double least = reach_;
    for (const std::size_t number : squares_.at(Square(point))) {
      const Side& side = sides_[number];
      const double distance = side.region == region ? HUGE_VAL : side.DistanceTo(point);
      if (distance > reach_) continue;
      auto place = std::ranges::find(regions, side.region);
      if (place == regions.end()) place = regions.insert(place, side.region);
      if (distance < least) std::iter_swap(place, regions.begin());
      least = std::min(least, distance);
    }
    return regions;
  }

 private:
  std::int64_t Square(const Point& point) const {
    const Point square = (point / (8 * reach_)).array().floor();
    return std::llround(square.x()) * 1'000'003 + std::llround(square.y());
  }

  void Add(const Side& side) {
    side.ForEachPiece(2 * reach_, [&](const Point& middle, double /*length*/) {
      for (const Point& corner : {Point(-2, -2), Point(-2, 2), Point(2, -2), Point(2, 2)}) {
        std::vector<std::size_t>& numbers = squares_[Square(middle + reach_ * corner)];
        if (numbers.empty() || numbers.back() != sides_.size()) numbers.push_back(sides_.size());
      }
    });
    sides_.push_back(side);
  }

  double reach_;
  std::vector<Side> sides_;
  std::unordered_map<std::int64_t, std::vector<std::size_t>> squares_;
};

}  // namespace

RegionMap::RegionMap(std::vector<Outline> shapes, double tolerance) : outlines(std::move(shapes)) {
  const int regions = std::ranges::max(outlines, {}, &Outline::region).region + 1;
  areas.setZero(regions);
  centroids.setZero(regions, 2);
  borders.setZero(regions, regions);
  const SideIndex index(outlines, tolerance);
  for (const Outline& outline : outlines) {
    double area = 0;  // Negative if the outline runs clockwise.
    Point moment = Point::Zero();
    beyond.emplace_back();
    for (Index corner = 0; corner + 1 < outline.corners.rows(); ++corner) {
      const Side side(outline, corner);
      const double triangle = (side.from.x() * side.step.y() - side.from.y() * side.step.x()) / 2;
      area += triangle;
      moment += triangle * (2 * side.from + side.step) / 3;
      side.ForEachPiece(tolerance, [&](const Point& middle, double length) {
        for (const int other : index.Near(middle, side.region)) borders(side.region, other) += length;
      });
      const std::vector<int> others =
          side.step.isZero(0) ? std::vector<int>() : index.Near(side.from + side.step / 2, side.region);
      beyond.back().push_back(others.empty() ? -1 : others.front());
    }
    areas[outline.region] += std::abs(area);
    centroids.row(outline.region) += std::copysign(1.0, area) * moment;
  }
  centroids.array().colwise() /= areas.array();
}

std::vector<std::vector<int>> RegionMap::Neighbors(double shortest_border) const {
  std::vector<std::vector<int>> neighbors(areas.size());
  for (int a = 0; a < areas.size(); ++a) {
    for (int b = 0; b < areas.size(); ++b) {
      if (std::min(borders(a, b), borders(b, a)) >= shortest_border) neighbors[a].push_back(b);
    }
  }
  return neighbors;
}

RegionMap GridMap(int side) {
  const Matrix square{{0, 0}, {1, 0}, {1, 1}, {0, 1}, {0, 0}};
  std::vector<Outline> cells;
  cells.reserve(side * side);
  for (int cell = 0; cell < side * side; ++cell)
    cells.push_back({cell, square.rowwise() + Eigen::RowVector2d(cell % side, side - 1 - cell / side)});
  return {std::move(cells), 0.1};
}

}  // namespace sonde::problems
