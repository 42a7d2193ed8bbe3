#include "sonde/core/point_set.h"

#include <gtest/gtest.h>

namespace sonde {
namespace {

TEST(PointSet, TheLastAxisOfAGridVariesFastest) {
  const PointSet grid = PointSet::Grid({Vector{{1, 2}}, Vector{{5, 6, 7}}});
  EXPECT_EQ(grid.points(), Matrix({{1, 5}, {1, 6}, {1, 7}, {2, 5}, {2, 6}, {2, 7}}));
}

TEST(PointSet, DetectsAGridInAnyOrderOfAxes) {
  const Matrix listed = PointSet::Grid({Vector{{1, 2}}, Vector{{9.0}}, Vector{{5, 6, 7}}}).points();
  const PointSet set = PointSet::DetectGrid(listed.rowwise().reverse());
  ASSERT_EQ(set.axes().size(), 3U);
  EXPECT_EQ(set.axes().back().column, 0);
  EXPECT_EQ(set.axes().back().values, Vector({{5, 6, 7}}));
}

TEST(PointSet, ANearGridIsNotOne) {
  Matrix points = PointSet::Grid({Vector{{1, 2}}, Vector{{5, 6, 7}}}).points();
  EXPECT_TRUE(PointSet::DetectGrid(points.topRows(5)).axes().empty());
  points(4, 1) += 1e-12;
  EXPECT_TRUE(PointSet::DetectGrid(points).axes().empty());
  EXPECT_TRUE(PointSet::DetectGrid(Matrix::Ones(4, 2)).axes().empty());
}

}  // namespace
}  // namespace sonde
