#include "sonde/gp/internal/warp.h"

#include <algorithm>

#include "sonde/core/sampling.h"
#include "support/numerics.h"

namespace sonde::gp {
namespace {

using testing::Near;
using enum WarpForm::Shape;

std::optional<Warp::Applied> Apply(const WarpForm& form, const Vector& values) {
  Vector sorted = values;
  std::ranges::sort(sorted);
  return Warp::Apply(form, values, sorted);
}

class EveryWarp : public ::testing::TestWithParam<WarpForm> {
 protected:
  const Vector values{{3, 0.5, 7, 2, 40, 1.25, 11}};
  const Warp::Applied applied = Apply(GetParam(), values).value();
};

TEST_P(EveryWarp, IncreasesAndHasItsInverseInsideAndOutsideTheData) {
  double before = -HUGE_VAL;
  for (const double value : {0.01, 0.5, 0.9, 7.0, 39.0, 45.0, 1e4}) {
    const double latent = applied.warp.Latent(value);
    EXPECT_GT(latent, before);
    EXPECT_TRUE(Near(applied.warp.Value(latent), value, 1e-9));
    before = latent;
  }
}

TEST_P(EveryWarp, StandardisesItsDataAndHasTheJacobianOfItsDifferences) {
  EXPECT_NEAR(applied.latent.mean(), 0, 1e-12);
  EXPECT_NEAR(applied.latent.squaredNorm(), static_cast<double>(values.size() - 1), 1e-10);
  double log_jacobian = 0;
  for (Index i = 0; i < values.size(); ++i) {
    EXPECT_NEAR(applied.warp.Latent(values[i]), applied.latent[i], 1e-12);
    const double slope =
        (applied.warp.Latent(values[i] + 1e-7) - applied.warp.Latent(values[i] - 1e-7)) / 2e-7;
    EXPECT_NEAR(applied.warp.Slope(values[i]) / slope, 1, 1e-5);
    log_jacobian += std::log(slope);
  }
  EXPECT_NEAR(applied.log_jacobian, log_jacobian, 1e-4);
}

INSTANTIATE_TEST_SUITE_P(Forms, EveryWarp,
                         ::testing::Values(WarpForm{kIdentity}, WarpForm{kLogarithm},
                                           WarpForm{kShiftedLogarithm, true, -1},
                                           WarpForm{kShiftedLogarithm, false, 2},
                                           WarpForm{kExponential, true, 3},
                                           WarpForm{kExponential, false, 1}));

TEST(Warp, ThePlainLogarithmNeedsOneSignAndKeepsIt) {
  EXPECT_FALSE(Apply({kLogarithm}, Vector{{-1, 2, 3}}));
  EXPECT_GT(Apply({kLogarithm}, Vector{{1, 20, 300}})->warp.Value(-8), 0);
  EXPECT_LT(Apply({kLogarithm}, Vector{{-1, -20, -300}})->warp.Value(8), 0);
}

TEST(Warp, APenaltyEndsUpJustBeyondTheOtherValues) {
  const Vector values{{1, 2, 3, 4, 5, 6, 1e20}};
  const Warp::Applied applied = Apply({kShiftedLogarithm, true, 0}, values).value();
  EXPECT_LT(applied.latent[6] - applied.latent[5], 3 * (applied.latent[5] - applied.latent[0]));
  EXPECT_TRUE(Near(applied.warp.Value(applied.latent[6]), 1e20, 1e-9));
}

}  // namespace
}  // namespace sonde::gp
