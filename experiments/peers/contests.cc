#include "contests.h"

#include <fmt/format.h>

#include "sonde/core/sampling.h"
#include "sonde/gp/fit.h"
#include "sonde/lookahead/internal/planner.h"
#include "sonde/lookahead/lookahead.h"
#include "sonde/problems/test_functions.h"
#include "sonde/search/internal/acquisition.h"
#include "sonde/search/internal/maximize.h"
#include "sonde/search/loop.h"
#include "sonde/search/optimizers.h"
#include "sonde/solvers/internal/cma_es.h"

namespace sonde::peers {
namespace {

nlohmann::json ToJson(const Vector& numbers) { return std::vector<double>(numbers.begin(), numbers.end()); }

nlohmann::json RowsToJson(const Matrix& points) {
  nlohmann::json rows = nlohmann::json::array();
  for (const Vector row : points.rowwise()) rows.push_back(ToJson(row));
  return rows;
}

// Uniform points of the unit cube, and a negated test function at them.
struct Observed {
  Observed(const std::string& name, Index size, int a_seed)
      : function(problems::MakeTestFunction(name)), seed(a_seed) {
    Rng rng = Rng(seed).Stream("design");
    points = UniformMatrix(size, function.lower.size(), rng);
    values.resize(size);
    for (Index i = 0; i < size; ++i) values[i] = At(points.row(i));
  }

  double At(const Vector& x) const {
    return -function.value(function.lower + x.cwiseProduct(function.upper - function.lower));
  }
  search::Space space() const {
    return search::Space::Box(Vector::Zero(points.cols()), Vector::Ones(points.cols()));
  }
  nlohmann::json inputs() const {
    return {{"seed", seed}, {"points", RowsToJson(points)}, {"values", ToJson(values)}};
  }

  // BoTorch's default model.
  gp::FitOptions model() const { return gp::LogNormalPreset(points.cols()); }
  std::shared_ptr<const gp::Posterior> Fitted() const {
    return gp::MakeSurrogate(model())->Fit(points, values, {}).posterior;
  }

  problems::TestFunction function;
  int seed;
  Matrix points;
  Vector values;
};

// Everyone uses their own default model.
Case Loop(int seed) {
  constexpr Index kSteps = 30;
  const Observed start("hartmann6", 14, seed);
  nlohmann::json inputs = start.inputs();
  inputs["steps"] = kSteps;
  const auto work = [=] {
    search::History history = {.points = start.points, .outputs = start.values};
    search::RunLoop(
        *search::MakeGlobalLocal({start.space()}), [&](const Vector& x) { return Vector{{start.At(x)}}; },
        {.budget = history.tried() + kSteps}, Rng(seed), history);
    return Vector{{history.outputs.maxCoeff()}};
  };
  return {inputs, work, [=](const Vector& best) {
            return std::log10(std::max(-start.function.optimum.value() - best[0], 1e-10));
          }};
}

// The result is the length scales, the noise variance and the mean.
Case Fit(Index size, int seed) {
  const Observed data("hartmann6", size, seed);
  const auto work = [=] {
    const gp::Hyperparameters fit =
        gp::FitHyperparameters(data.points, data.values, data.model()).hyperparameters;
    return (Vector(8) << fit.length_scales, fit.noise_variance, fit.mean).finished();
  };
  return {data.inputs(), work, [=](const Vector& fit) {
            return gp::FitObjective(data.points, data.values, data.model(), {fit.head(6), 1, fit[6], fit[7]});
          }};
}

Case LogEi(int seed) {
  const Observed data("hartmann6", 50, seed);
  const search::Acquisition acquisition(
      {{data.Fitted(), search::LogExpectedImprovement(data.values.maxCoeff())}});
  const auto work = [=] {
    Rng rng(seed);
    return search::Maximize(acquisition, data.space(), {.raw_samples = 512, .starts = 10}, rng).value();
  };
  return {data.inputs(), work,
          [=](const Vector& x) { return acquisition.Values(PointSet(x.transpose()))[0]; }};
}

// A path is good if it strays from the mean by one standard deviation, as a root mean square.
Case Path(bool is_grid, int seed) {
  const Observed data("branin", 100, seed);
  Rng rng = Rng(seed).Stream("targets");
  const PointSet targets = is_grid
                               ? PointSet::Grid({Vector::LinSpaced(87, 0, 1), Vector::LinSpaced(61, 0, 1)})
                               : PointSet(UniformMatrix(5307, 2, rng));
  nlohmann::json inputs = data.inputs();
  inputs["targets"] = RowsToJson(targets.points());
  const auto posterior = data.Fitted();
  const auto work = [=] {
    Rng stream(seed);
    return posterior->Sample(stream)->Values(targets);
  };
  return {inputs, work, [=](const Vector& path) {
            const auto [mean, variance] = posterior->Predict(targets.points());
            return std::abs(std::log(((path - mean).array().square() / variance.array()).mean())) / 2;
          }};
}

// 1EI+2EI with N = M = 25. The judge has a quadrature and 2,000 samples.
Case Lookahead(int seed) {
  constexpr Index kSize = 25;
  const Observed data("ackley2", 30, seed);
  nlohmann::json inputs = data.inputs();
  inputs["fantasies"] = inputs["samples"] = kSize;

  // The peers' fits are not timed, so this one is done beforehand too.
  struct Prefitted final : gp::Surrogate {
    explicit Prefitted(gp::Hyperparameters given) : fit(std::move(given)) {}
    gp::FittedModel Fit(const Matrix& points, const Vector& values, const gp::FitRequest&) const override {
      return {std::make_shared<gp::GaussianProcess>(points, values, fit, gp::LogNormalPreset(2).model)};
    }
    gp::Hyperparameters fit;
  };
  const search::StrategyOptions options = {
      .surrogate = std::make_shared<Prefitted>(
          gp::FitHyperparameters(data.points, data.values, data.model()).hyperparameters)};
  const auto work = [=] {
    const auto strategy = lookahead::MakeLookahead(
        {data.space()}, options,
        {.estimator = lookahead::Estimator::kNested, .fantasies = kSize, .samples = kSize});
    return Vector(
        strategy->Suggest({.points = data.points, .outputs = data.values}, 1, Rng(seed)).points.row(0));
  };
  const auto quality = [=](const Vector& x) {
    Rng rng = Rng(seed).Stream("judge");
    const lookahead::Region region = {{Vector::Zero(2), Vector::Ones(2)},
                                      SobolPoints(1024, 2, rng),
                                      Eigen::ArrayX<bool>::Constant(2, true)};
    lookahead::Draws draws = lookahead::Quadrature(41, 4);
    for (Matrix& samples : draws.inner) samples = NormalMatrix(2000, 2, rng);
    lookahead::Stage root = Grow(lookahead::Variant::kOneTwo, draws);
    return std::log(
        lookahead::Planner({data.Fitted(), data.values.maxCoeff(), region, region}).Value(root, x));
  };
  return {inputs, work, quality};
}

// An ellipsoid in 10 variables with a condition number of 1,000.
Case Cma(int seed) {
  constexpr Index kEvaluations = 3000;
  const Vector weights = Vector::LinSpaced(10, 0, std::log(1000)).array().exp();
  const solvers::Box box = {Vector::Constant(10, -5), Vector::Constant(10, 5)};
  Rng first(seed);
  const solvers::SearchDistribution start = solvers::CmaEs(box, first).distribution();
  const auto work = [=] {
    Rng rng(seed);
    solvers::CmaEs search(box, rng);
    search.RestartFrom(start);
    for (Index evaluations = 0; evaluations < kEvaluations;) {
      search.Step(
          [&](Index slot) {
            ++evaluations;
            return solvers::Fitness{0, weights.dot(search.point(slot).cwiseAbs2())};
          },
          rng);
    }
    return Vector{{weights.dot(search.point(search.best()).cwiseAbs2())}};
  };
  return {{{"seed", seed},
           {"points", RowsToJson(start.mean.transpose())},
           {"values", ToJson(weights)},
           {"step_size", start.step_size},
           {"evaluations", kEvaluations}},
          work,
          [](const Vector& best) { return std::log10(best[0]); }};
}

}  // namespace

std::vector<Contest> AllContests() {
  std::vector<Contest> contests = {
      {"loop", "loop", "Hartmann-6: 30 steps of the default method", "log₁₀ regret", -1, 0, 20, Loop}};
  for (const auto& [size, cases] : {std::pair{100, 10}, {300, 5}, {1000, 3}}) {
    contests.push_back({fmt::format("fit-{}", size), "fit", fmt::format("GP fit, n = {}", size), "objective",
                        1, 1e-4, cases, [n = size](int seed) { return Fit(n, seed); }});
  }
  contests.push_back({"logei", "logei", "Maximise LogEI, n = 50", "LogEI", 1, 1e-3, 20, LogEi});
  for (const bool is_grid : {true, false}) {
    contests.push_back({is_grid ? "path-grid" : "path-scattered", "path",
                        is_grid ? "A path on a grid of 5,307" : "A path on 5,307 scattered points",
                        "|log RMS z|", -1, 0, 20, [=](int seed) { return Path(is_grid, seed); }});
  }
  contests.push_back(
      {"lookahead", "lookahead", "Two-step look-ahead, N = M = 25", "log value", 1, 1e-3, 10, Lookahead});
  contests.push_back({"cma", "cma", "CMA-ES: 3,000 evaluations, d = 10", "log₁₀ best", -1, 0, 10, Cma});
  return contests;
}

}  // namespace sonde::peers
