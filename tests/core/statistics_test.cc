#include "sonde/core/internal/statistics.h"

#include <cmath>

#include "support/errors.h"
#include "support/property.h"

namespace sonde {
namespace {

TEST(Statistics, AWorkedExample) {
  const std::vector<double> values = {4, 1, 9, 2};
  EXPECT_DOUBLE_EQ(Mean(values), 4);
  EXPECT_DOUBLE_EQ(StandardDeviation(values), std::sqrt(38.0 / 3));
  EXPECT_DOUBLE_EQ(StandardError(values), std::sqrt(38.0 / 12));
  EXPECT_DOUBLE_EQ(Median(values), 3);
  EXPECT_DOUBLE_EQ(Quantile(values, 0.9), 7.5);
  EXPECT_DOUBLE_EQ(Quantile(values, 1), 9);
  EXPECT_REFUSED(Mean({}), "at least one value");
}

TEST(Statistics, ScalingByAPowerOfTwoIsExactAtAnyMagnitude) {
  testing::CheckProperty([](int a, int b, int c) {
    const double scale = std::ldexp(1.0, *rc::gen::resize(100, rc::gen::inRange(-900, 900)));
    const std::vector<double> plain = {0.1 * a, 0.1 * b, 0.1 * c};
    const std::vector<double> scaled = {scale * plain[0], scale * plain[1], scale * plain[2]};
    RC_ASSERT(StandardDeviation(scaled) == scale * StandardDeviation(plain));
    RC_ASSERT(HasSpread(scaled) == (a != b || b != c));
  });
}

TEST(Statistics, RoundingIsNotSpread) {
  EXPECT_FALSE(HasSpread(std::vector{0.3, 0.1 + 0.2}));
  EXPECT_TRUE(HasSpread(std::vector{1e6, 1e6 + 1e-6}));
}

}  // namespace
}  // namespace sonde
