#include "rewards.h"

#include <algorithm>

#include "sonde/lookahead/internal/payoffs.h"

namespace sonde::lookahead {
namespace {

using Array = Fantasies::Array;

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

struct Pick {
  Index row = 0;
  double score = 0;
};

// The row with the largest score. Only rows whose upper bound leaves them a chance are scored.
template <typename Score>
Pick BestWithin(const Array& bounds, const Score& score) {
  const Index favourite = FirstLargest(bounds);
  Pick best = {favourite, score(favourite)};
  for (Index row = 0; row < bounds.size(); ++row) {
    if (bounds[row] <= best.score || row == favourite) continue;
    if (const double own = score(row); own > best.score) best = {row, own};
  }
  return best;
}

double ScreenExactly(const Stage& stage, const Array& gaps, Fantasies& fantasies, Vector& choice) {
  const Array& deviations = fantasies.PoolDeviations();
  Array bounds = ImprovementBounds(gaps, deviations);
  const Pick first =
      BestWithin(bounds, [&](Index row) { return ExactPayoff(gaps[row], deviations[row]).value; });
  choice.head(choice.size() / stage.size) = fantasies.PoolPoint(first.row);
  if (stage.size == 1) return first.score;

  const Fantasies::Rows& rows = fantasies.PoolRowsAfter(first.row);
  bounds += first.score;  // A pair is worth no more than the sum of its points.
  const Pick second = BestWithin(bounds, [&](Index row) {
    return PairPayoff({gaps[first.row], gaps[row]},
                      Eigen::Matrix2d{{deviations[first.row], 0}, {rows.shared[row], rows.own[row]}})
        .value;
  });
  choice.tail(choice.size() / 2) = fantasies.PoolPoint(second.row);
  return second.score;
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
  if (stage.reward == Stage::Reward::kImprovement)
    payoff = stage.size == 1 ? ExactPayoff(gaps[0], factor(0, 0)) : PairPayoff(gaps, factor);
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
  if (stage.reward != Stage::Reward::kMean) return ScreenExactly(stage, gaps, fantasies, choice);
  const Index best = FirstLargest(gaps);
  choice = fantasies.PoolPoint(best);
  return gaps[best];
}

}  // namespace sonde::lookahead
