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

// Σⱼ max(floorⱼ, gaps + zⱼ₀ first + zⱼ₁ second) for the whole pool, a few vectors at a time so that the sums
// stay in registers. A single point has no `second`.
template <bool kIsSecond>
Array SumOverSamples(const Array& gaps, const Array& first, const Array& second, const Matrix& samples,
                     const Vector& floors) {
  Array sums(gaps.size());
  const auto sum_strip = [&]<int kRows>(Index row) {
    Eigen::Array<double, kRows, 1> sum = Eigen::Array<double, kRows, 1>::Zero();
    for (Index j = 0; j < samples.rows(); ++j) {
      const auto gains = gaps.segment<kRows>(row) + samples(j, 0) * first.segment<kRows>(row);
      if constexpr (kIsSecond) {
        sum += (gains + samples(j, 1) * second.segment<kRows>(row)).max(floors[j]);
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
  const Array& deviations = fantasies.PoolDeviations();
  const bool is_sampled = stage.reward == Stage::Reward::kSampledImprovement;
  Array scores = is_sampled ? SumOverSamples<false>(gaps, deviations, {}, stage.samples, {})
                 : stage.reward == Stage::Reward::kMean ? gaps
                                                        : ExpectedImprovements(gaps, deviations);
  Index best = FirstLargest(scores);
  const Index dimension = fantasies.length_scales().size();
  choice.resize(stage.size * dimension);
  choice.head(dimension) = fantasies.PoolPoint(best);

  if (stage.size == 2) {
    Array shared;
    Array own;
    fantasies.Push(choice.head(dimension), /*is_observed=*/false);
    fantasies.PoolRows(shared, own);
    fantasies.Pop();
    const Vector floors = (gaps[best] + deviations[best] * stage.samples.col(0).array()).max(0);
    scores = SumOverSamples<true>(gaps, shared, own, stage.samples, floors);
    best = FirstLargest(scores);
    choice.tail(dimension) = fantasies.PoolPoint(best);
  }
  return scores[best] / (is_sampled ? static_cast<double>(stage.samples.rows()) : 1);
}

Array ExpectedImprovements(const Array& gaps, const Array& deviations) {
  constexpr double kDeepest = -30;  // Further out, the density is subnormal and slow.
  const Array z = (gaps / deviations).max(kDeepest);
  return deviations * (z * LogNormalCdfs(z).exp() + NormalPdf(0) * (-0.5 * z.min(-kDeepest).square()).exp());
}

}  // namespace sonde::lookahead
