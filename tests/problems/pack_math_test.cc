#include "pack_math.h"

#include <cmath>

#include <gtest/gtest.h>

#include "sonde/core/random.h"

namespace sonde::problems {
namespace {

double RelativeError(DoublePack values, long double truth) {
  return static_cast<double>(std::abs(values[kPackSize - 1] / truth - 1));
}

TEST(PackMath, AgreesWithTheStandardLibrary) {
  constexpr double kRight = std::numbers::pi / 2;
  Rng rng(1);
  for (int i = 0; i < 20000; ++i) {
    const double u = 2 * rng.Uniform() - 1, tiny = std::pow(1e-8, rng.Uniform());
    for (const double x : {kRight * u, kRight - tiny, -tiny, 1e3 * u}) {
      ASSERT_LT(RelativeError(pack::Tan(DoublePack() + x), std::tan(x + 0.0L)), 1e-15) << x;
    }
    for (const double x : {2 + 2 * u, 1 + tiny * u, std::pow(1e300, u)}) {
      ASSERT_LT(RelativeError(pack::Log(DoublePack() + x), std::log(x + 0.0L)), 1e-15) << x;
    }
    for (const double x : {10 * u, tiny, 3 - tiny}) {
      const long double sine = std::sin(std::numbers::pi_v<long double> * std::remainder(x, 1.0));
      ASSERT_LT(RelativeError(pack::Versine(DoublePack() + x), 2 * sine * sine), 2e-15) << x;
    }
  }
}

TEST(PackMath, GivesNaNOutsideTheDomain) {
  for (const double x : {HUGE_VAL, -HUGE_VAL, std::nan("")}) {
    EXPECT_TRUE(std::isnan(pack::Tan(DoublePack() + x)[0]));
    EXPECT_TRUE(std::isnan(pack::Versine(DoublePack() + x)[0]));
  }
  for (const double x : {0.0, -1.0, HUGE_VAL, std::nan("")})
    EXPECT_TRUE(std::isnan(pack::Log(DoublePack() + x)[0]));
}

TEST(PackMath, SumsEachEntryOnce) {
  const std::array<double, 10> values = {1, 2, 3, 4, 5, 6, 7, 8, 9, 10};
  for (Index n = 0; n < 10; ++n) {
    const double sum =
        pack::Sum(n, [](DoublePack a, DoublePack b) { return a * b; }, values.data(), &values[1]);
    EXPECT_EQ(3 * sum, static_cast<double>(n * (n + 1) * (n + 2)));
  }
}

}  // namespace
}  // namespace sonde::problems
