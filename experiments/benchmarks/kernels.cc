// The rates of the main kernels with 1,000 observations, against that of a matrix product, and how a
// suggestion grows with the number of variables. `flops` counts only the leading cubic term of each kernel.

#include <benchmark/benchmark.h>

#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/sampling.h"
#include "sonde/gp/gaussian_process.h"
#include "sonde/gp/internal/likelihood.h"
#include "sonde/search/optimizers.h"
#include "sonde/solvers/internal/small_algebra.h"

namespace sonde::bench {
namespace {

constexpr Index kOrder = 1000;

template <typename Work>
void ReportRate(benchmark::State& state, double share_of_cube, Work work) {
  for (auto _ : state) work();
  state.counters["flops"] = {share_of_cube * kOrder * kOrder * kOrder,
                             benchmark::Counter::kIsIterationInvariantRate};
}

struct KernelInputs {
  Rng rng{1};
  Matrix points = UniformMatrix(kOrder, 6, rng);
  Vector values = points.rowwise().squaredNorm();
  gp::Hyperparameters hyperparameters = {.length_scales = Vector::Constant(6, 0.4)};
  gp::GaussianProcess process = {points, values, hyperparameters};
};

// sonde's product is Eigen's, except with AVX-512.
void KernelProduct(benchmark::State& state, bool is_eigen) {
  Rng rng(1);
  const Matrix a = NormalMatrix(kOrder, kOrder, rng);
  Matrix product(kOrder, kOrder);
  ReportRate(state, 2, [&] {
    if (is_eigen) {
      product.noalias() = a * a;
    } else {
      Multiply(a, a, product);
    }
    benchmark::ClobberMemory();
  });
}

// The two Cholesky factorisations: that of the GP core, and that of the solvers, for matrices that fit in the
// cache.
void CholeskyBySize(benchmark::State& state, bool is_small) {
  Rng rng(1);
  const Matrix root = NormalMatrix(state.range(0), 2 * state.range(0), rng);
  Matrix square(root.rows(), root.rows());
  MultiplyByTranspose(root, root, square);
  Matrix factor = square;
  for (auto _ : state) {
    factor = square;
    if (is_small) {
      solvers::small::Cholesky(factor, factor);
    } else {
      benchmark::DoNotOptimize(CholeskyInPlace(factor));
    }
    benchmark::ClobberMemory();
  }
}

void KernelCholesky(benchmark::State& state) {
  const KernelInputs inputs;
  const Matrix covariance =
      gp::GaussianProcess({}, {}, inputs.hyperparameters).Covariance(inputs.points, inputs.points);
  Matrix factor(kOrder, kOrder);
  ReportRate(state, 1.0 / 3, [&] { CholeskyWithJitter(covariance, factor); });
}

void KernelLikelihood(benchmark::State& state) {
  const KernelInputs inputs;
  gp::Likelihood likelihood(gp::Kernel::kMatern52, inputs.points, inputs.values);
  ReportRate(state, 1, [&] { benchmark::DoNotOptimize(likelihood.Evaluate(inputs.hyperparameters)); });
}

void KernelPrediction(benchmark::State& state) {
  const KernelInputs inputs;
  ReportRate(state, 1, [&] { benchmark::DoNotOptimize(inputs.process.Predict(inputs.points)); });
}

// LogEI after a cold fit to 200 observations of a bowl with ripples.
void SuggestionInVariables(benchmark::State& state) {
  const Index dimension = state.range();
  Rng rng(1);
  const Matrix points = UniformMatrix(200, dimension, rng);
  const Vector values = ((9 * points.array()).sin() - 9 * (points.array() - 0.4).square()).rowwise().sum();
  const search::Task task = {search::Space::Box(Vector::Zero(dimension), Vector::Ones(dimension))};
  for (auto _ : state) search::MakeOptimizer(task)->Suggest({.points = points, .outputs = values}, 1, rng);
}

BENCHMARK_CAPTURE(KernelProduct, eigen, true)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(KernelProduct, sonde, false)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(CholeskyBySize, core, false)->Arg(5)->Arg(20)->Arg(50)->Arg(200)->Arg(1000)->Arg(3000);
BENCHMARK_CAPTURE(CholeskyBySize, small, true)->Arg(5)->Arg(20)->Arg(50)->Arg(200)->Arg(1000)->Arg(3000);
BENCHMARK(KernelCholesky)->Unit(benchmark::kMillisecond);
BENCHMARK(KernelLikelihood)->Unit(benchmark::kMillisecond);
BENCHMARK(KernelPrediction)->Unit(benchmark::kMillisecond);
BENCHMARK(SuggestionInVariables)->Arg(2)->Arg(6)->Arg(20)->Arg(60)->Arg(200)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace sonde::bench
