#include "sonde/core/internal/vector_math.h"

#include "sonde/core/sampling.h"
#include "support/numerics.h"

namespace sonde {
namespace {

TEST(VectorMath, AgreesWithTheStandardLibraryAtEveryLength) {
  Rng rng(1);
  for (Index size = 0; size < 40; ++size) {
    const Vector angles = 1000 * NormalMatrix(size, 1, rng);
    Vector sines(size);
    Vector cosines(size);
    SinCos(Entries(angles), Entries(sines), Entries(cosines));
    EXPECT_TRUE(testing::Near(sines, angles.array().sin().matrix(), 1e-15));
    EXPECT_TRUE(testing::Near(cosines, angles.array().cos().matrix(), 1e-15));
    Vector in_place = angles;
    Cos(Entries(in_place), Entries(in_place));
    EXPECT_TRUE(testing::Near(in_place, cosines, 1e-15));
  }
}

}  // namespace
}  // namespace sonde
