// Two-step look-ahead on Branin and Hartmann-6, with 30 observations.

#include "sonde/lookahead/lookahead.h"

#include <benchmark/benchmark.h>

#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/sampling.h"
#include "sonde/gp/fit.h"
#include "sonde/lookahead/internal/planner.h"
#include "sonde/problems/test_functions.h"
#include "sonde/search/internal/acquisition.h"

namespace sonde::bench {
namespace {

// In the unit cube, and to be maximised.
search::History Observations(const std::string& name) {
  const problems::TestFunction function = problems::MakeTestFunction(name);
  Rng rng(1);
  search::History history;
  const Matrix points = UniformMatrix(30, function.lower.size(), rng);
  for (const Vector point : points.rowwise()) {
    const Vector x = function.lower + point.cwiseProduct(function.upper - function.lower);
    history.Record(point, Vector{{-function.value(x)}});
  }
  return history;
}

// 1EI+2EI with N = M = 25, and its inner maximisers at x.
struct SolvedTree {
  SolvedTree() {
    Rng rng(2);
    const lookahead::Region region = {
        {Vector::Zero(2), Vector::Ones(2)}, SobolPoints(256, 2, rng), Eigen::ArrayX<bool>::Constant(2, true)};
    planner.emplace(lookahead::Situation{process, history.outputs.maxCoeff(), region, region});
    root = Grow(lookahead::Variant::kOneTwo, Draw(lookahead::Variant::kOneTwo, 25, 25, rng));
    planner->Value(root, x);
  }

  search::History history = Observations("branin");
  gp::Hyperparameters fit =
      gp::FitHyperparameters(history.points, history.outputs, gp::GammaPreset()).hyperparameters;
  std::shared_ptr<gp::GaussianProcess> process =
      std::make_shared<gp::GaussianProcess>(history.points, history.outputs, fit, gp::GammaPreset().model);
  Vector x{{0.2, 0.7}};
  std::optional<lookahead::Planner> planner;
  lookahead::Stage root;
};

// The gradient is by x and by all the inner points.
void LookaheadValueAndGradient(benchmark::State& state) {
  SolvedTree tree;
  Vector gradient;
  for (auto _ : state)
    benchmark::DoNotOptimize(tree.planner->Value(tree.root, tree.x, lookahead::Effort::kHeld, &gradient));
}

// With a new GP for each fantasy, whose gradient by x takes d forward differences if it is wanted at all.
void LookaheadByRefactorising(benchmark::State& state, bool with_gradient_by_x) {
  const SolvedTree tree;
  const auto second_step = [&](const Vector& x, Vector* gradient) {
    const gp::Marginals here = tree.process->Predict(x.transpose());
    double sum = 0;
    for (const lookahead::Branch& branch : tree.root.branches) {
      search::History imagined = tree.history;
      imagined.Record(
          x, here.mean + branch.normals[0] *
                             (here.variance.array() + tree.process->noise_variance()).sqrt().matrix());
      const search::BatchImprovement improvement(
          std::make_shared<gp::GaussianProcess>(imagined.points, imagined.outputs, tree.fit,
                                                gp::GammaPreset().model),
          imagined.outputs.maxCoeff(), branch.next.samples);
      sum += gradient != nullptr ? improvement.ValueAndGradient(branch.next.choice, *gradient)
                                 : improvement.Values(PointSet(branch.next.choice.transpose()))[0];
    }
    return sum;
  };
  Vector gradient;
  for (auto _ : state) {
    benchmark::DoNotOptimize(second_step(tree.x, &gradient));
    for (Index j = 0; with_gradient_by_x && j < tree.x.size(); ++j)
      benchmark::DoNotOptimize(second_step(tree.x + 1e-6 * Vector::Unit(tree.x.size(), j), nullptr));
  }
}

// The fit is included, and cold.
void LookaheadSuggestion(benchmark::State& state, const char* name,
                         const lookahead::LookaheadOptions& options) {
  const search::History history = Observations(name);
  const Index dimension = history.points.cols();
  const search::Task task = {search::Space::Box(Vector::Zero(dimension), Vector::Ones(dimension))};
  std::uint64_t seed = 0;
  for (auto _ : state) lookahead::MakeLookahead(task, {}, options)->Suggest(history, 1, Rng(++seed));
}

using lookahead::Estimator;
using lookahead::Variant;

BENCHMARK(LookaheadValueAndGradient)->Unit(benchmark::kMicrosecond);
BENCHMARK_CAPTURE(LookaheadByRefactorising, whole, true)->Unit(benchmark::kMicrosecond);
BENCHMARK_CAPTURE(LookaheadByRefactorising, without_x, false)->Unit(benchmark::kMicrosecond);
BENCHMARK_CAPTURE(LookaheadSuggestion, mlmc_d2, "branin", {})->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(LookaheadSuggestion, mlmc_d6, "hartmann6", {})->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(LookaheadSuggestion, mlmc_005_d2, "branin", {.accuracy = 0.05})
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(LookaheadSuggestion, nested_d2, "branin", {.estimator = Estimator::kNested})
    ->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(LookaheadSuggestion, three_step_d2, "branin", {.variant = Variant::kThreeStep})
    ->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace sonde::bench
