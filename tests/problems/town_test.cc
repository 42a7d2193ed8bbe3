#include "sonde/problems/internal/town.h"

#include <cmath>

#include "support/contiguity.h"
#include "support/errors.h"

namespace sonde::problems {
namespace {

// Straight from the definition, by the distance of every third point from the circle's centre.
std::vector<std::vector<int>> NeighborsByBruteForce(const Matrix& points) {
  const auto count = static_cast<int>(points.rows());
  std::vector<std::vector<int>> neighbors(count);
  for (int a = 0; a < count; ++a) {
    for (int b = 0; b < count; ++b) {
      const double x = (points(a, 0) + points(b, 0)) / 2, y = (points(a, 1) + points(b, 1)) / 2;
      const auto from_center = [&](int c) { return std::hypot(points(c, 0) - x, points(c, 1) - y); };
      const double radius = from_center(a);
      bool is_empty = a != b;
      for (int c = 0; c < count && is_empty; ++c) is_empty = c == a || c == b || from_center(c) >= radius;
      if (is_empty) neighbors[a].push_back(b);
    }
  }
  return neighbors;
}

// The sizes leave every remainder of every width of vector register.
TEST(RandomTown, HasABorderWhereverTheCircleIsEmpty) {
  Rng rng(1);
  for (int regions = 1; regions <= 64; ++regions) {
    const Territory town = RandomTown(Vector::Ones(regions), 1, rng);
    EXPECT_EQ(town.neighbors, NeighborsByBruteForce(town.centroids)) << regions << " regions";
  }
}

TEST(RandomTown, HasZonesInOnePiece) {
  Rng rng(1);
  for (const int zones : {1, 4, 20}) {
    const Territory town = RandomTown(Vector::Ones(20), zones, rng);
    EXPECT_TRUE(testing::IsInOnePiecePerZone(town.base_plan, town.neighbors, zones));
  }
  EXPECT_REFUSED(RandomTown(Vector::Ones(3), 4, rng), "from 1 to 3 zones, got 4");
}

}  // namespace
}  // namespace sonde::problems
