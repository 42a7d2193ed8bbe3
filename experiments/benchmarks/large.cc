// The model for large studies against the exact one and against its own halves, and a fit on one and two
// threads.

#include <array>
#include <cmath>

#include <benchmark/benchmark.h>

#include "sonde/core/internal/parallel.h"
#include "sonde/core/sampling.h"
#include "sonde/gp/internal/data.h"
#include "sonde/gp/internal/large_process.h"
#include "sonde/problems/test_functions.h"
#include "sonde/search/internal/default_model.h"

namespace sonde::bench {
namespace {

// Standardised readings of a test function at uniform points, and its true values at others.
struct HeldOutProblem {
  HeldOutProblem(std::string_view name, Index size, double noise) {
    constexpr Index kHeldOut = 2000;
    const problems::TestFunction function = problems::MakeTestFunction(name);
    const Vector width = function.upper - function.lower;
    Rng rng(1);
    const Matrix points = UniformMatrix(size + kHeldOut, width.size(), rng);
    Vector values(points.rows());
    for (Index i = 0; i < values.size(); ++i)
      values[i] = function.value(function.lower + width.cwiseProduct(points.row(i).transpose()));
    values = gp::Standardization::Of(values).Apply(values);
    data = {points.topRows(size), values.head(size) + noise * NormalMatrix(size, 1, rng)};
    others = points.bottomRows(kHeldOut);
    truth = values.tail(kHeldOut);
    options = search::DefaultFitOptions(width.size());
    options.model.standardize = false;
  }

  gp::Observations data;
  Matrix others;
  Vector truth;
  gp::FitOptions options;
};

// Making the posterior from 5,000 observations and predicting 2,000 other points. The argument is 0 for the
// exact one, then the large one, then that with only its experts, and with only its inducing points but twice
// as many.
void LargeModel(benchmark::State& state, std::string_view name, double noise) {
  const HeldOutProblem problem(name, 5000, noise);
  const gp::Hyperparameters fitted =
      gp::FitHyperparameters(problem.data.Rows(gp::RowsToFit(5000, 1000)), problem.options).hyperparameters;
  const auto prior = std::make_shared<gp::GaussianProcess>(Matrix(), Vector(), fitted);
  const std::array<gp::LargeOptions, 3> kinds = {{{}, {.inducing = 1}, {.inducing = 512, .neighbors = 0}}};
  gp::Marginals belief;
  for (auto _ : state) {
    belief = state.range() == 0 ? gp::MakeProcess(problem.data, fitted, {}).Predict(problem.others)
                                : gp::MakeLargeProcess(prior, fitted.length_scales, problem.data,
                                                       kinds.at(state.range() - 1))
                                      ->Predict(problem.others);
  }
  const Eigen::ArrayXd errors = belief.mean - problem.truth;
  state.counters = {
      {"error", std::sqrt(errors.square().mean())},
      {"covered", (errors.abs() < 1.96 * belief.variance.array().sqrt()).cast<double>().mean()}};
}

// The default model's cold fit to 1,000 observations, on as many threads as the argument says.
void FitOnThreads(benchmark::State& state, std::string_view name, double noise) {
  const HeldOutProblem problem(name, 1000, noise);
  const ThreadAllowance threads(static_cast<int>(state.range()));
  gp::FitSummary fit;
  for (auto _ : state) fit = gp::FitHyperparameters(problem.data, problem.options);
  state.counters = {{"evaluations", fit.evaluations}, {"objective", fit.objective}};
}

void AllKinds(benchmark::internal::Benchmark* benchmark) {
  benchmark->DenseRange(0, 3)->Unit(benchmark::kMillisecond);
}
void OneAndTwo(benchmark::internal::Benchmark* benchmark) {
  benchmark->Arg(1)->Arg(2)->UseRealTime()->Unit(benchmark::kMillisecond);
}

BENCHMARK_CAPTURE(LargeModel, hartmann6, "hartmann6", 0)->Apply(AllKinds);
BENCHMARK_CAPTURE(LargeModel, noisy_hartmann6, "hartmann6", 0.2)->Apply(AllKinds);
BENCHMARK_CAPTURE(LargeModel, noisy_branin, "branin", 0.2)->Apply(AllKinds);
BENCHMARK_CAPTURE(LargeModel, ackley2, "ackley2", 0)->Apply(AllKinds);
BENCHMARK_CAPTURE(LargeModel, ackley10, "ackley10", 0)->Apply(AllKinds);
BENCHMARK_CAPTURE(FitOnThreads, hartmann6, "hartmann6", 0)->Apply(OneAndTwo);
BENCHMARK_CAPTURE(FitOnThreads, noisy_hartmann6, "hartmann6", 0.2)->Apply(OneAndTwo);
BENCHMARK_CAPTURE(FitOnThreads, ackley10, "ackley10", 0)->Apply(OneAndTwo);

}  // namespace
}  // namespace sonde::bench
