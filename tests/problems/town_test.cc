#include "sonde/problems/internal/town.h"

#include "support/contiguity.h"
#include "support/errors.h"

namespace sonde::problems {
namespace {

TEST(RandomTown, HasZonesInOnePieceAndAnEmptyCircleOnEachBorder) {
  Rng rng(1);
  for (const int zones : {1, 4, 20}) {
    const Territory town = RandomTown(Vector::Ones(20), zones, rng);
    EXPECT_TRUE(testing::IsInOnePiecePerZone(town.base_plan, town.neighbors, zones));
    for (int a = 0; a < 20; ++a) {
      for (int b = 0; b < 20; ++b) {
        const Eigen::RowVectorXd middle = (town.centroids.row(a) + town.centroids.row(b)) / 2;
        const Eigen::ArrayXd distances = (town.centroids.rowwise() - middle).rowwise().norm();
        const bool is_empty = a != b && (distances > distances[a] - 1e-12).all();
        EXPECT_EQ(std::ranges::count(town.neighbors[a], b), is_empty ? 1 : 0);
      }
    }
  }
  EXPECT_REFUSED(RandomTown(Vector::Ones(3), 4, rng), "from 1 to 3 zones, got 4");
}

}  // namespace
}  // namespace sonde::problems
