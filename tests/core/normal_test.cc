#include "sonde/core/internal/normal.h"

#include "support/numerics.h"
#include "support/reference.h"

namespace sonde {
namespace {

using testing::Near;

TEST(NormalReference, LogImprovement) {
  const auto golden = testing::ReadReference("gp.json").at("log_h");
  ASSERT_FALSE(golden.at("z").empty());
  for (std::size_t i = 0; i < golden["z"].size(); ++i) {
    EXPECT_TRUE(Near(LogNormalImprovement(golden["z"][i]).value, golden["value"][i].get<double>(), 1e-8));
  }
}

TEST(Normal, LogCdfAgreesWithLongDoubles) {
  for (const double z : {-100.0, -12.1, -11.9, -4.001, -3.999, 0.0, 2.0, 6.0}) {
    const auto expected = static_cast<double>(std::log(0.5L * std::erfc(-z / std::sqrt(2.0L))));
    EXPECT_TRUE(Near(LogNormalCdf(z).value, expected, 1e-14)) << z;
  }
}

TEST(Normal, SlopesAgreeWithFiniteDifferences) {
  for (const auto function : {LogNormalCdf, LogNormalImprovement}) {
    for (const double z : {-300.0, -12.0, -4.0, -1.0, 0.0, 3.0}) {
      EXPECT_TRUE(
          Near(function(z).slope, (function(z + 1e-5).value - function(z - 1e-5).value) / 2e-5, 1e-7));
    }
  }
}

TEST(Normal, ManyLogCdfsAgreeWithOne) {
  const Eigen::ArrayXd z = Eigen::ArrayXd::LinSpaced(2001, -12, 12).sinh();
  const Eigen::ArrayXd expected = z.unaryExpr([](double x) { return LogNormalCdf(x).value; });
  EXPECT_LT(((LogNormalCdfs(z) - expected).abs() / expected.abs().max(1)).maxCoeff(), 1e-13);
}

TEST(Normal, QuantileInvertsCdf) {
  for (const double z : {-8.0, -1.0, 0.0, 2.5}) EXPECT_NEAR(NormalQuantile(NormalCdf(z)), z, 1e-12);
}

}  // namespace
}  // namespace sonde
