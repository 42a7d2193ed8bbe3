// Equations 19 to 30 of Huang and Wang (2020). Work is in gigacycles and time in seconds. Each device
// computes one gigacycle a second, and each task has one second.

#include <cmath>
#include <functional>

#include "sizes.h"
#include "sonde/problems/bilevel.h"

namespace sonde::problems {
namespace {

constexpr int kUsers = 20;
using PerUser = Eigen::Array<double, kUsers, 1>;

constexpr double kTransmitWatts = 0.1;
constexpr double kReward = 100;
constexpr double kPricePerJoule = 10;
constexpr double kMinPrice = 1, kMaxPrice = 20;
constexpr double kMaxRate = 10;

// A point is the prices, the offloaded shares and the rented rates.
class Market {
 public:
  explicit Market(double capacitance) : joules_per_gigacycle_(capacitance * 1e27) {
    const PerUser metres{464, 488, 376, 538, 142, 635, 349, 405, 141, 84,
                         172, 247, 333, 116, 311, 602, 99,  434, 467, 404};
    const PerUser kilobits{7.43, 8.11, 4.42, 7.20, 8.03, 3.76, 6.94, 3.24, 6.59, 2.79,
                           6.22, 3.18, 2.65, 9.74, 1.68, 5.73, 6.12, 8.09, 3.03, 9.97};
    constexpr double kHertz = 2e7;
    const double noise = std::pow(10, -20.4) * kHertz;
    const PerUser received = kTransmitWatts / metres.square().square();
    const PerUser bits_per_second = kHertz * (1 + received / (noise + received.sum() - received)).log2();
    upload_seconds_ = 1000 * kilobits / bits_per_second;
    work_ = 0.18 * kilobits;
  }

  double Leader(const Vector& point, Vector& /*constraints*/) const {
    CheckSize(point, 3 * kUsers, "variables");
    return -Profits(Part(point, 0), Part(point, 1), Part(point, 2)).sum();
  }

  double Follower(const Vector& point, Vector& constraints) const {
    CheckSize(point, 3 * kUsers, "variables");
    CheckSize(constraints, 2 * kUsers, "constraints of the follower");
    const PerUser prices = Part(point, 0), shares = Part(point, 1), rates = Part(point, 2);
    const PerUser uploading = shares * upload_seconds_, kept = (1 - shares) * work_;
    constraints.head<kUsers>() = uploading + shares * work_ / rates.max(1e-9) - 1;
    constraints.tail<kUsers>() = kept - 1;
    const PerUser joules = kTransmitWatts * uploading + joules_per_gigacycle_ * kept;
    return (prices * rates + kPricePerJoule * joules - kReward).sum();
  }

  std::optional<Vector> Respond(const Vector& prices) const {
    CheckSize(prices, kUsers, "variables of the leader");
    const PerUser shares = BestShares(prices);
    return (Vector(2 * kUsers) << shares, RatesFor(shares)).finished();
  }

  // Each user's profit depends on one price and has kinks, so ever finer grids find the best.
  Vector BestPrices() const {
    PerUser best = PerUser::Constant(kMaxPrice), most = ProfitsAt(best);
    for (double step = 0.01; step > 1e-9; step /= 1000) {
      const PerUser centre = best;
      for (int k = -2000; k <= 2000; ++k) {
        const PerUser prices = (centre + k * step).max(kMinPrice).min(kMaxPrice);
        const PerUser profits = ProfitsAt(prices);
        best = (profits > most).select(prices, best);
        most = most.max(profits);
      }
    }
    return best;
  }

 private:
  static PerUser Part(const Vector& point, int number) { return point.segment<kUsers>(number * kUsers); }

  PerUser Profits(const PerUser& prices, const PerUser& shares, const PerUser& rates) const {
    return prices * rates - shares * work_;
  }

  PerUser ProfitsAt(const PerUser& prices) const {
    const PerUser shares = BestShares(prices);
    return Profits(prices, shares, RatesFor(shares));
  }

  // Nobody rents more than the deadline demands, and the cost is then convex in the share.
  PerUser RatesFor(const PerUser& shares) const { return shares * work_ / (1 - shares * upload_seconds_); }

  PerUser BestShares(const PerUser& prices) const {
    const PerUser saving =
        kPricePerJoule * (joules_per_gigacycle_ * work_ - kTransmitWatts * upload_seconds_);
    const PerUser wanted = (saving > 0).select((1 - (prices * work_ / saving).sqrt()) / upload_seconds_, 0);
    const PerUser most = (kMaxRate / (work_ + kMaxRate * upload_seconds_)).min(1);
    return wanted.max((1 - 1 / work_).max(0)).min(most);
  }

  double joules_per_gigacycle_;
  // For the whole of each task.
  PerUser upload_seconds_, work_;
};

}  // namespace

BilevelBenchmark MakeEdgePricing(double capacitance) {
  if (!(capacitance >= 0 && capacitance <= 1e-20)) {
    throw InputError(fmt::format("the capacitance must be between 0 and 1e-20, got {}", capacitance));
  }
  const Market market(capacitance);
  const auto each = [](double price, double share, double rate) {
    return Vector(Vector{{price, share, rate}}.transpose().replicate(kUsers, 1).reshaped());
  };
  BilevelBenchmark benchmark = {
      .problem = {.lower = each(kMinPrice, 0, 0),
                  .upper = each(kMaxPrice, 1, kMaxRate),
                  .num_leader_variables = kUsers,
                  .leader = {0, std::bind_front(&Market::Leader, market)},
                  .follower = {2 * kUsers, std::bind_front(&Market::Follower, market)}},
      .response = std::bind_front(&Market::Respond, market)};
  const Vector prices = market.BestPrices();
  benchmark.optimum = (Vector(3 * kUsers) << prices, *market.Respond(prices)).finished();
  Vector constraints(2 * kUsers);
  benchmark.best_known_leader_value = benchmark.leader_optimum =
      market.Leader(benchmark.optimum, constraints);
  benchmark.follower_optimum = market.Follower(benchmark.optimum, constraints);
  for (Index i = 0; i < kUsers; ++i) benchmark.groups.push_back({i, kUsers + i, 2 * kUsers + i});
  return benchmark;
}

}  // namespace sonde::problems
