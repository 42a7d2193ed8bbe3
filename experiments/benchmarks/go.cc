// The CPU time of one evaluation of SMD1 with all of the optimiser's overhead, for each algorithm and size,
// without GO and with it. `GoObjective` is the function alone.

#include "sonde/go/go.h"

#include <benchmark/benchmark.h>

#include "sonde/problems/bilevel.h"

namespace sonde::bench {
namespace {

const std::vector<std::int64_t> kSmdSizes = {10, 25, 50, 100};

void ReportEach(benchmark::State& state, std::int64_t evaluations) {
  state.counters["each"] = {static_cast<double>(evaluations),
                            benchmark::Counter::kIsRate | benchmark::Counter::kInvert};
}

void GoObjective(benchmark::State& state) {
  const problems::BilevelBenchmark smd = problems::MakeSmd(1, state.range(0), state.range(0));
  const Vector point = 0.3 * smd.problem.upper;
  Vector none;
  for (auto _ : state) benchmark::DoNotOptimize(smd.problem.follower.evaluate(point, none));
  ReportEach(state, state.iterations());
}

void GoEvaluation(benchmark::State& state) {
  const BilevelProblem problem = problems::MakeSmd(1, state.range(0), state.range(0)).problem;
  go::Options options = {.algorithm = static_cast<go::Algorithm>(state.range(1)),
                         .grouping = {state.range(2) != 0 ? go::Detection::kCentral : go::Detection::kNone},
                         .budget = go::PaperBudget(problem.num_variables())};
  options.budget->total.follower = 300000;
  std::int64_t evaluations = 0;
  for (auto _ : state) evaluations += go::Solve(problem, options, Rng(1)).evaluations.total();
  ReportEach(state, evaluations);
  state.SetLabel((state.range(2) != 0 ? "go-" : "") + go::AlgorithmNames()[state.range(1)]);
}

BENCHMARK(GoObjective)->ArgsProduct({kSmdSizes});
BENCHMARK(GoEvaluation)
    ->ArgsProduct({kSmdSizes, {0, 1, 2, 3, 4}, {0, 1}})
    ->Iterations(1)
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace sonde::bench
