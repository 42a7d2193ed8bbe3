// The hypercube queue of a zone of grid cells, against plain Gauss-Seidel at the same tolerance. Both report
// the probability that only unit 0 is busy, to show that they agree.

#include "sonde/problems/internal/hypercube.h"

#include <bit>

#include <benchmark/benchmark.h>

#include "sonde/core/sampling.h"
#include "sonde/problems/internal/districting.h"

namespace sonde::bench {
namespace {

problems::Zone FirstCells(Index units) {
  Rng rng(1);
  const problems::Zone grid = problems::GridTerritory(6, UniformMatrix(36, 1, rng)).demand;
  return {grid.arrival_rates.head(units), 1, grid.travel_times.topLeftCorner(units, units)};
}

// In place, by rising bit mask, with no matrix. The service rate is 1.
Vector PlainGaussSeidel(const problems::Zone& zone, double tolerance) {
  const Vector& rates = zone.arrival_rates;
  const auto units = static_cast<int>(rates.size());
  const double total = rates.sum();
  const problems::Preferences lists = problems::PreferenceLists(zone.travel_times);
  const Vector counts = problems::BusyCountProbabilities(units, total);
  Vector pi = Vector::Ones(1 << units);
  const auto match_counts = [&] {
    Vector sums = Vector::Zero(units + 1);
    for (unsigned state = 0; state < pi.size(); ++state) sums[std::popcount(state)] += pi[state];
    const Vector factors = counts.cwiseQuotient(sums);
    for (unsigned state = 0; state < pi.size(); ++state) pi[state] *= factors[std::popcount(state)];
  };
  for (double change = HUGE_VAL; change >= tolerance;) {
    match_counts();
    change = 0;
    for (unsigned state = 1; state + 1 < pi.size(); ++state) {
      double inflow = 0;
      for (int i = 0; i < units; ++i) {
        if ((state >> i & 1) == 0) inflow += pi[state | 1U << i];
        for (const int unit : lists[i]) {
          if ((state >> unit & 1) == 0) break;
          inflow += rates[i] * pi[state ^ 1U << unit];
        }
      }
      const double balanced = inflow / (total + std::popcount(state));
      change += std::abs(balanced - pi[state]);
      pi[state] = balanced;
    }
  }
  match_counts();
  return pi;
}

void QueueExact(benchmark::State& state) {
  const problems::Zone zone = FirstCells(state.range(0));
  for (auto _ : state) state.counters["p1"] = problems::SolveQueue(zone).state_probabilities[1];
}

void QueuePlain(benchmark::State& state) {
  const problems::Zone zone = FirstCells(state.range(0));
  for (auto _ : state) state.counters["p1"] = PlainGaussSeidel(zone, problems::QueueOptions().tolerance)[1];
}

void QueueLarson(benchmark::State& state) {
  const problems::Zone zone = FirstCells(state.range(0));
  for (auto _ : state) benchmark::DoNotOptimize(problems::SolveQueue(zone, {.most_exact_units = 0}));
}

BENCHMARK(QueueExact)->Arg(9)->Arg(13)->Arg(16)->Arg(20)->Unit(benchmark::kMillisecond);
BENCHMARK(QueuePlain)->Arg(9)->Arg(13)->Arg(16)->Arg(20)->Unit(benchmark::kMillisecond);
BENCHMARK(QueueLarson)->Arg(9)->Arg(13)->Arg(16)->Arg(20)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace sonde::bench
