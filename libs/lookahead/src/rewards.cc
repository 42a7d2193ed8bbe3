#include "rewards.h"

#include <algorithm>

#include "sonde/core/internal/normal.h"

namespace sonde::lookahead {
namespace {

using Array = Fantasies::Array;

// A reward, and its derivatives by the points' means and by their corner of the Cholesky factor.
struct Payoff {
  double value = 0;
  Eigen::Vector2d by_mean = Eigen::Vector2d::Zero();
  Eigen::Matrix2d by_factor = Eigen::Matrix2d::Zero();
};

Payoff ExactPayoff(double gap, double deviation) {
  Payoff payoff;
  payoff.by_mean[0] = NormalCdf(gap / deviation);
  payoff.by_factor(0, 0) = NormalPdf(gap / deviation);
  payoff.value = gap * payoff.by_mean[0] + deviation * payoff.by_factor(0, 0);
  return payoff;
}

// For one point, the second gap is -∞.
Payoff SampledPayoff(const Eigen::Vector2d& gaps, const Eigen::Matrix2d& factor, const Matrix& samples) {
  Payoff payoff;
  const double share = 1 / static_cast<double>(samples.rows());
  for (Index j = 0; j < samples.rows(); ++j) {
    const Eigen::Vector2d normals = {samples(j, 0), samples(j, samples.cols() - 1)};
    const Eigen::Vector2d gains = gaps + factor * normals;
    const int winner = gains[1] > gains[0] ? 1 : 0;
    if (gains[winner] <= 0) continue;
    payoff.value += share * gains[winner];
    payoff.by_mean[winner] += share;
    payoff.by_factor.row(winner) += share * normals;
  }
  return payoff;
}

// A sample that may improve somewhere in the pool, and the improvement that it has without a further point.
struct LiveSample {
  double first = 0;
  double second = 0;
  double floor = 0;
};

// Σ max(floor, gaps + first z₀ + second z₁) for the whole pool, a few vectors at a time so that the sums stay
// in registers. A single point has no `second`.
template <bool kIsSecond>
Array SumOverSamples(const Array& gaps, const Array& first, const Array& second,
                     const std::vector<LiveSample>& samples) {
  Array sums(gaps.size());
  const auto sum_strip = [&]<int kRows>(Index row) {
    Eigen::Array<double, kRows, 1> sum = Eigen::Array<double, kRows, 1>::Zero();
    for (const LiveSample& sample : samples) {
      const auto gains = gaps.segment<kRows>(row) + sample.first * first.segment<kRows>(row);
      if constexpr (kIsSecond) {
        sum += (gains + sample.second * second.segment<kRows>(row)).max(sample.floor);
      } else {
        sum += gains.max(0);
      }
    }
    sums.segment<kRows>(row) = sum;
  };
  constexpr int kStrip = 16;
  if (gaps.size() < kStrip) {
    for (Index row = 0; row < gaps.size(); ++row) sum_strip.template operator()<1>(row);
    return sums;
  }
  for (Index row = 0; row < gaps.size(); row += kStrip)
    sum_strip.template operator()<kStrip>(std::min(row, gaps.size() - kStrip));
  return sums;
}

// Faster than maxCoeff with a position, which Eigen does not vectorise.
Index FirstLargest(const Array& scores) {
  const auto found = std::ranges::find(scores, scores.maxCoeff());
  return found == scores.end() ? 0 : found - scores.begin();
}

// Most samples are too small to improve anywhere, and are left out.
double ScreenBySamples(const Stage& stage, const Array& gaps, Fantasies& fantasies, Vector& choice) {
  const Array& deviations = fantasies.PoolDeviations();
  const double least = -(gaps / deviations).maxCoeff();
  std::vector<LiveSample> live;
  live.reserve(stage.samples.rows());
  for (const double normal : stage.samples.col(0)) {
    if (normal > least) live.push_back({normal});
  }
  Array sums = SumOverSamples<false>(gaps, deviations, {}, live);
  Index best = FirstLargest(sums);
  choice.head(choice.size() / stage.size) = fantasies.PoolPoint(best);

  if (stage.size == 2) {
    const auto& [shared, own] = fantasies.PoolRowsAfter(best);
    live.clear();
    for (const auto normals : stage.samples.rowwise()) {
      // A second point's two entries make a vector as long as its deviation, with a positive second entry.
      const double reach = normals[1] > 0 ? normals.norm() : std::abs(normals[0]);
      if (reach > least)
        live.push_back({normals[0], normals[1], std::max(0.0, gaps[best] + deviations[best] * normals[0])});
    }
    sums = SumOverSamples<true>(gaps, shared, own, live);
    best = FirstLargest(sums);
    choice.tail(choice.size() / 2) = fantasies.PoolPoint(best);
  }
  return sums[best] / static_cast<double>(stage.samples.rows());
}

}  // namespace

double Collect(const Stage& stage, const Incumbent& incumbent, const Share& share, Fantasies& fantasies) {
  const int first = fantasies.observed();
  Eigen::Vector2d gaps = Eigen::Vector2d::Constant(-HUGE_VAL);
  Eigen::Matrix2d factor = Eigen::Matrix2d::Zero();
  for (int k = 0; k < stage.size; ++k) {
    gaps[k] = fantasies.Mean(first + k) - incumbent.value;
    for (int j = 0; j <= k; ++j) factor(k, j) = fantasies.Factor(first + k, first + j);
  }

  Payoff payoff;
  if (stage.reward == Stage::Reward::kImprovement) payoff = ExactPayoff(gaps[0], factor(0, 0));
  if (stage.reward == Stage::Reward::kSampledImprovement) payoff = SampledPayoff(gaps, factor, stage.samples);
  if (stage.reward == Stage::Reward::kMean) payoff = {.value = gaps[0], .by_mean = {1, 0}};

  for (int k = 0; k < stage.size; ++k) {
    fantasies.CreditMean(first + k, share.weight * payoff.by_mean[k]);
    for (int j = 0; j <= k; ++j)
      fantasies.CreditFactor(first + k, first + j, share.weight * payoff.by_factor(k, j));
  }
  if (incumbent.site >= share.lowest)
    fantasies.CreditMean(incumbent.site, -share.weight * payoff.by_mean.sum());
  return payoff.value;
}

double Screen(const Stage& stage, const Incumbent& incumbent, Fantasies& fantasies, Vector& choice) {
  const Array gaps = fantasies.PoolMeans() - incumbent.value;
  choice.resize(stage.size * fantasies.length_scales().size());
  if (stage.reward == Stage::Reward::kSampledImprovement)
    return ScreenBySamples(stage, gaps, fantasies, choice);
  const Array scores =
      stage.reward == Stage::Reward::kMean ? gaps : ExpectedImprovements(gaps, fantasies.PoolDeviations());
  const Index best = FirstLargest(scores);
  choice = fantasies.PoolPoint(best);
  return scores[best];
}

Array ExpectedImprovements(const Array& gaps, const Array& deviations) {
  constexpr double kDeepest = -30;  // Further out, the density is subnormal and slow.
  const Array z = (gaps / deviations).max(kDeepest);
  return deviations * (z * LogNormalCdfs(z).exp() + NormalPdf(0) * (-0.5 * z.min(-kDeepest).square()).exp());
}

}  // namespace sonde::lookahead
