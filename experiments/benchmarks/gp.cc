// The GP core on Hartmann-6, and sample paths on a grid the size of the volcano's.

#include <benchmark/benchmark.h>

#include "plain.h"
#include "sonde/core/sampling.h"
#include "sonde/gp/fit.h"
#include "sonde/gp/internal/data.h"
#include "sonde/gp/internal/likelihood.h"
#include "sonde/problems/test_functions.h"

namespace sonde::bench {
namespace {

struct Sample {
  Sample(std::string_view name, Index size) {
    const problems::TestFunction function = problems::MakeTestFunction(name);
    const Vector width = function.upper - function.lower;
    points = UniformMatrix(size, width.size(), rng);
    values.resize(size);
    for (Index i = 0; i < size; ++i)
      values[i] = function.value(function.lower + width.cwiseProduct(points.row(i).transpose()));
    values = gp::Standardization::Of(values).Apply(values);
    hyperparameters = {.length_scales = Vector::Constant(width.size(), 0.4)};
  }

  Rng rng{1};
  Matrix points;
  Vector values;
  gp::Hyperparameters hyperparameters;
};

void LikelihoodWithGradient(benchmark::State& state) {
  const Sample sample("hartmann6", state.range());
  gp::Likelihood likelihood(gp::Kernel::kMatern52, sample.points, sample.values);
  for (auto _ : state) benchmark::DoNotOptimize(likelihood.Evaluate(sample.hyperparameters));
}

void PlainLikelihoodWithGradient(benchmark::State& state) {
  const Sample sample("hartmann6", state.range());
  gp::Hyperparameters gradient;
  for (auto _ : state)
    benchmark::DoNotOptimize(PlainLikelihood(sample.points, sample.values, sample.hyperparameters, gradient));
}

// Warm, it starts from the fit to all the points but one.
void Fit(benchmark::State& state, bool is_warm) {
  const Index n = state.range();
  const Sample sample("hartmann6", n);
  std::optional<gp::Hyperparameters> start;
  if (is_warm)
    start = gp::FitHyperparameters(sample.points.topRows(n - 1), sample.values.head(n - 1), gp::GammaPreset())
                .hyperparameters;
  gp::FitSummary fit;
  for (auto _ : state) fit = gp::FitHyperparameters(sample.points, sample.values, gp::GammaPreset(), start);
  state.counters = {{"evaluations", fit.evaluations}, {"objective", fit.objective}};
}

void PredictThousandPoints(benchmark::State& state) {
  Sample sample("hartmann6", state.range());
  const gp::GaussianProcess model(sample.points, sample.values, sample.hyperparameters);
  const Matrix points = UniformMatrix(1000, 6, sample.rng);
  for (auto _ : state) benchmark::DoNotOptimize(model.Predict(points));
}

void AddOnePoint(benchmark::State& state) {
  Sample sample("hartmann6", state.range());
  const gp::GaussianProcess model(sample.points, sample.values, sample.hyperparameters);
  const Matrix point = UniformMatrix(1, 6, sample.rng);
  for (auto _ : state) benchmark::DoNotOptimize(model.Condition(point, Vector::Zero(1)));
}

enum class Way { kGrid, kScattered, kPlain };

void PathOn5307Points(benchmark::State& state, Way way) {
  Sample sample("branin", 100);
  const gp::GaussianProcess model(sample.points, sample.values, sample.hyperparameters);
  const PointSet grid = PointSet::Grid({Vector::LinSpaced(87, 0, 1), Vector::LinSpaced(61, 0, 1)});
  const PointSet points = way == Way::kGrid ? grid : PointSet(grid.points());
  for (auto _ : state) {
    benchmark::DoNotOptimize(way == Way::kPlain ? PlainPath(sample.points, sample.values,
                                                            sample.hyperparameters, grid.points(), sample.rng)
                                                : model.Sample(sample.rng)->Values(points));
  }
}

void Sizes(benchmark::internal::Benchmark* benchmark) {
  benchmark->Arg(20)->Arg(100)->Arg(300)->Arg(1000)->Unit(benchmark::kMillisecond);
}

BENCHMARK(LikelihoodWithGradient)->Apply(Sizes);
BENCHMARK(PlainLikelihoodWithGradient)->Apply(Sizes);
BENCHMARK_CAPTURE(Fit, cold, false)->Apply(Sizes);
BENCHMARK_CAPTURE(Fit, warm, true)->Apply(Sizes);
BENCHMARK(PredictThousandPoints)->Apply(Sizes);
BENCHMARK(AddOnePoint)->Apply(Sizes);
BENCHMARK_CAPTURE(PathOn5307Points, grid, Way::kGrid)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(PathOn5307Points, scattered, Way::kScattered)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(PathOn5307Points, plain, Way::kPlain)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace sonde::bench
