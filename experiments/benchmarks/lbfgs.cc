// Our bounded L-BFGS against the Fortran L-BFGS-B 3.0, with the same tolerances, on the problem that both
// spend most of their time on: climbing a sample path from many starts.

#include "sonde/solvers/internal/lbfgs.h"

#include <array>

#include <benchmark/benchmark.h>

#include "sonde/core/sampling.h"
#include "sonde/gp/gaussian_process.h"

extern "C" void setulb_(const int* n, const int* m, double* x, const double* lower, const double* upper,
                        const int* bound_kinds, double* f, double* g, const double* factr,
                        const double* pgtol, double* work, int* integer_work, char* task,
                        const int* print_level, char* csave, int* lsave, int* isave, double* dsave,
                        std::size_t task_length, std::size_t csave_length);

namespace sonde::bench {
namespace {

solvers::LocalMaximum FortranMaximize(const solvers::Objective& objective, const Vector& start,
                                      const solvers::Box& box, const solvers::LbfgsOptions& options) {
  const int n = static_cast<int>(start.size());
  const int m = options.memory;
  const int silent = -1;
  const double factr = options.progress_tolerance / std::numeric_limits<double>::epsilon();
  const std::vector<int> both_bounds(n, 2);
  std::vector<double> work(2 * m * n + 5 * n + 11 * m * m + 8 * m);
  std::vector<int> integer_work(3 * n);
  std::string task = "START";
  task.resize(60, ' ');
  std::string csave(60, ' ');
  std::array<int, 4> lsave{};
  std::array<int, 44> isave{};
  std::array<double, 29> dsave{};
  solvers::LocalMaximum result = {.x = start};
  double f = 0;
  Vector g(n);
  do {
    setulb_(&n, &m, result.x.data(), box.lower.data(), box.upper.data(), both_bounds.data(), &f, g.data(),
            &factr, &options.gradient_tolerance, work.data(), integer_work.data(), task.data(), &silent,
            csave.data(), lsave.data(), isave.data(), dsave.data(), task.size(), csave.size());
    if (task.starts_with("FG")) {
      f = -objective(result.x, g);
      g = -g;
      ++result.evaluations;
    }
  } while (task.starts_with("FG") || task.starts_with("NEW_X"));
  result.value = -f;
  return result;
}

void Lbfgs(benchmark::State& state, decltype(&solvers::MaximizeInBox) maximize) {
  Rng rng(1);
  const Matrix points = UniformMatrix(50, 6, rng);
  const gp::GaussianProcess model(points, NormalMatrix(50, 1, rng),
                                  {.length_scales = Vector::Constant(6, 0.4)});
  const auto path = model.Sample(rng);
  const auto objective = [&](const Vector& x, Vector& gradient) {
    return path->ValueAndGradient(x, gradient);
  };
  const Matrix starts = UniformMatrix(200, 6, rng);
  const solvers::Box box = {Vector::Zero(6), Vector::Ones(6)};
  Vector values(starts.rows());
  Vector evaluations(starts.rows());
  for (auto _ : state) {
    for (Index i = 0; i < starts.rows(); ++i) {
      const solvers::LocalMaximum result = maximize(objective, starts.row(i), box, {});
      values[i] = result.value;
      evaluations[i] = result.evaluations;
    }
  }
  state.counters = {
      {"evaluations", evaluations.mean()}, {"mean_value", values.mean()}, {"best", values.maxCoeff()}};
}

BENCHMARK_CAPTURE(Lbfgs, sonde, solvers::MaximizeInBox)->Unit(benchmark::kMillisecond);
BENCHMARK_CAPTURE(Lbfgs, fortran, FortranMaximize)->Unit(benchmark::kMillisecond);

}  // namespace
}  // namespace sonde::bench
