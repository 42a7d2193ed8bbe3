#include "sonde/problems/internal/hypercube.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include <fmt/format.h>

#include "hypercube_chain.h"
#include "sonde/core/errors.h"

namespace sonde::problems {
namespace {

void CheckZone(const Zone& zone, const QueueOptions& options) {
  constexpr Index kLargestExactZone = 24;
  const Vector& rates = zone.arrival_rates;
  if (rates.size() == 0 || zone.travel_times.rows() != rates.size() ||
      zone.travel_times.cols() != rates.size()) {
    throw InputError(
        fmt::format("a zone needs n > 0 arrival rates and n x n travel times, got {} and {} x {}",
                    rates.size(), zone.travel_times.rows(), zone.travel_times.cols()));
  }
  const double load = rates.sum() / zone.service_rate;
  if (!(rates.minCoeff() >= 0 && load > 0 && std::isfinite(load)) || !zone.travel_times.allFinite()) {
    throw InputError(
        "a zone needs finite travel times, a positive service rate, and arrival rates of at least 0 with a "
        "positive sum");
  }
  if (options.most_exact_units > kLargestExactZone) {
    throw InputError(fmt::format("most_exact_units is {}, beyond the limit of {}", options.most_exact_units,
                                 kLargestExactZone));
  }
}

// These two set the utilisation with losses, and each column of the dispatch fractions up to a factor.

void SolveExactly(const Vector& loads, const Preferences& preferences, double tolerance,
                  QueueSolution& solution) {
  solution.state_probabilities = SolveChain(loads, preferences, tolerance);
  // For each set of units, the probability that at least those are busy.
  Vector all_busy = solution.state_probabilities;
  for (Index bit = 1; bit < all_busy.size(); bit *= 2) {
    for (Index first = 0; first < all_busy.size(); first += 2 * bit) {
      for (Index state = first; state < first + bit; ++state) all_busy[state] += all_busy[state + bit];
    }
  }
  for (Index region = 0; region < loads.size(); ++region) {
    solution.loss.utilization[region] = all_busy[Index{1} << region];
    Index ahead = 0;
    for (const int unit : preferences[region]) {
      const Index with_unit = ahead | Index{1} << unit;
      solution.dispatch_fractions(unit, region) = all_busy[ahead] - all_busy[with_unit];
      ahead = with_unit;
    }
  }
}

// Larson (1975): units are busy independently, but for a correction Q that depends on the place in a list.
void Approximate(const Vector& loads, const Preferences& preferences, QueueSolution& solution) {
  constexpr int kMostRounds = 10000;
  const Index n = loads.size();
  const Vector counts = BusyCountProbabilities(n, loads.sum());
  const double mean = loads.sum() * (1 - counts[n]) / n;
  Vector q = Vector::Zero(n);
  for (Index i = 0; i < n; ++i) {
    double first_are_busy = counts[i] / (1 - mean);
    for (Index j = 0; j <= i; ++j) {
      q[j] += first_are_busy * (n - i) / (n - j);
      first_are_busy *= static_cast<double>(i - j) / (n - j) / mean;
    }
  }

  Vector& busy = solution.loss.utilization;
  busy.setConstant(mean);
  Matrix reaches(n, n);
  double change = HUGE_VAL;
  for (int round = 0;; ++round) {
    for (Index region = 0; region < n; ++region) {
      double product = 1;
      for (Index j = 0; j < n; ++j) {
        reaches(preferences[region][j], region) = q[j] * product;
        product *= busy[preferences[region][j]];
      }
    }
    if (change < 1e-10) break;
    if (round == kMostRounds) throw NumericalError("Larson's approximation did not converge");
    const Eigen::ArrayXd offered = reaches.lazyProduct(loads);
    Vector next = offered / (1 + offered);
    next *= mean / next.mean();
    change = (next - busy).cwiseAbs().maxCoeff();
    busy = next;
  }
  solution.dispatch_fractions = reaches.array().colwise() * (1 - busy.array());
}

// While nobody waits, the states keep the proportions that they have with losses. A call that waits is
// reached from the scene of the call that has just ended.
Service WithQueue(const Zone& zone, const Service& loss) {
  const Vector shares = zone.arrival_rates / zone.arrival_rates.sum();
  const double r = std::min(1.0, zone.arrival_rates.mean() / zone.service_rate);
  const double b = loss.all_busy_probability;
  const double waits = b / (1 - r * (1 - b));
  const double nobody_waits = 1 - r * waits;
  return {.all_busy_probability = waits,
          .utilization = nobody_waits * loss.utilization.array() + (1 - nobody_waits),
          .mean_travel_time = (1 - waits) * loss.mean_travel_time +
                              waits * shares.dot(zone.travel_times.lazyProduct(shares))};
}

}  // namespace

Preferences PreferenceLists(const Matrix& travel_times) {
  Preferences lists(travel_times.cols(), std::vector<int>(travel_times.rows()));
  for (int region = 0; region < travel_times.cols(); ++region) {
    std::iota(lists[region].begin(), lists[region].end(), 0);
    std::ranges::stable_sort(
        lists[region], {}, [&](int unit) { return unit == region ? -HUGE_VAL : travel_times(unit, region); });
  }
  return lists;
}

Vector BusyCountProbabilities(Index units, double offered_load) {
  Eigen::ArrayXd logs = Eigen::ArrayXd::Zero(units + 1);
  for (Index busy = 1; busy <= units; ++busy) logs[busy] = logs[busy - 1] + std::log(offered_load / busy);
  const Vector weights = (logs - logs.maxCoeff()).exp();
  return weights / weights.sum();
}

QueueSolution SolveQueue(const Zone& zone, const QueueOptions& options) {
  CheckZone(zone, options);
  const Index units = zone.arrival_rates.size();
  const Vector loads = zone.arrival_rates / zone.service_rate;
  const Preferences preferences = PreferenceLists(zone.travel_times);
  QueueSolution solution = {.loss = {BusyCountProbabilities(units, loads.sum())[units], Vector(units)},
                            .dispatch_fractions = Matrix(units, units)};
  if (units <= options.most_exact_units) {
    SolveExactly(loads, preferences, options.tolerance, solution);
  } else {
    Approximate(loads, preferences, solution);
  }
  for (Index region = 0; region < units; ++region) {
    auto fractions = solution.dispatch_fractions.col(region);
    fractions *= loads[region] / loads.sum() / fractions.sum();
  }
  solution.loss.mean_travel_time = solution.dispatch_fractions.cwiseProduct(zone.travel_times).sum();
  solution.queue = WithQueue(zone, solution.loss);
  return solution;
}

}  // namespace sonde::problems
