#include "trials.h"

#include "sonde/core/errors.h"
#include "sonde/core/sampling.h"
#include "sonde/lookahead/internal/baselines.h"
#include "sonde/problems/test_functions.h"
#include "sonde/search/loop.h"
#include "sonde/study/methods.h"

namespace sonde::mlmc_paper {
namespace {

using problems::TestFunction;

// Fits in the problem's own units, on which the prior of the length scales is stated.
class RawSurrogate final : public gp::Surrogate {
 public:
  explicit RawSurrogate(Vector widths) : widths_(std::move(widths)) {}

  gp::FittedModel Fit(const Matrix& points, const Vector& values,
                      const gp::FitRequest& /*request*/) const override {
    gp::Hyperparameters fit =
        gp::FitHyperparameters(points * widths_.asDiagonal(), values, RawModel()).hyperparameters;
    fit.length_scales.array() /= widths_.array();
    return {.posterior = std::make_shared<gp::GaussianProcess>(points, values, fit, RawModel().model)};
  }

 private:
  Vector widths_;
};

search::StrategyOptions ModelOptions(const std::string& model, const TestFunction& function) {
  search::StrategyOptions options = {.initial_points = 0};
  if (model == "sonde") return options;
  options.warp_objective = false;
  options.standardize_outputs = model == "scaled";
  if (model == "raw") {
    options.surrogate = std::make_shared<RawSurrogate>(function.upper - function.lower);
  } else if (model == "scaled") {
    options.surrogate = gp::MakeSurrogate(RawModel());
  } else if (model == "fixed") {
    options.surrogate = gp::MakeSurrogate({.model = {.kernel = gp::Kernel::kRbf},
                                           .length_scale = gp::Parameter::Fixed(0.1),
                                           .output_scale = gp::Parameter::Fixed(4),
                                           .noise_variance = gp::Parameter::Fixed(1e-3),
                                           .mean = 0});
  } else {
    throw InputError(UnknownNameMessage("model", model, {"raw", "scaled", "fixed", "sonde"}));
  }
  return options;
}

TestFunction Scaled(TestFunction function, double factor) {
  function.value = [value = function.value, factor](const Vector& x) { return factor * value(x); };
  function.optimum = factor * function.optimum.value();
  return function;
}

// Names that end in "-wf" are Wu and Frazier's versions.
TestFunction FunctionNamed(std::string name) {
  std::ranges::replace(name, '-', '_');
  TestFunction function =
      problems::MakeTestFunction(name.ends_with("_wf") ? name.substr(0, name.size() - 3) : name);
  if (name == "branin_wf") {
    function.lower = Vector{{0, -5}};
    function.upper.setConstant(15);
  }
  if (name == "ackley5_wf") {
    function.lower.setConstant(-20);
    function.upper.setConstant(20);
    return Scaled(function, 1.0 / 6);
  }
  return name == "cosine8_wf" ? Scaled(function, 0.5) : function;
}

search::Task TaskOf(const TestFunction& function) {
  return {search::Space::Box(function.lower, function.upper), {.minimize = !function.maximize}};
}

std::unique_ptr<search::Strategy> StrategyOf(const repro::Trial& trial, const TestFunction& function) {
  const search::Task task = TaskOf(function);
  const search::StrategyOptions options =
      ModelOptions(std::get<std::string>(trial.settings.at("model")), function);
  if (trial.method == "kg") return lookahead::MakeKnowledgeGradient(task, options);
  if (trial.method == "2-opt") return lookahead::MakeTwoOpt(task, options);
  if (trial.method == "rollout") {
    return lookahead::MakeRollout(
        task, options,
        {.horizon = static_cast<int>(trial.Number("horizon")),
         .discount = trial.Number("discount"),
         .budget = std::lround(trial.Number("initial") + trial.Number("iterations"))});
  }
  const bool is_lookahead = trial.method.starts_with("mc") || trial.method.starts_with("mlmc");
  return study::MakeStrategy({is_lookahead ? "lookahead" : trial.method, trial.method_options}, task,
                             options);
}

search::History Start(const TestFunction& function, Index count, bool is_latin, Rng rng) {
  Matrix uniform = UniformMatrix(count, function.lower.size(), rng);
  for (Index j = 0; is_latin && j < uniform.cols(); ++j) {
    const std::vector<Index> cells = SampleWithoutReplacement(count, count, rng);
    for (Index i = 0; i < count; ++i)
      uniform(i, j) = (uniform(i, j) + static_cast<double>(cells[i])) / static_cast<double>(count);
  }
  search::History history;
  const Matrix points = TaskOf(function).space.FromUniform(uniform);
  for (const Vector point : points.rowwise()) history.Record(point, Vector{{function.value(point)}});
  return history;
}

}  // namespace

gp::FitOptions RawModel() {
  gp::FitOptions options = gp::GammaPreset();
  options.model.standardize = false;
  options.noise_variance = gp::Parameter::Fixed(1e-4);
  return options;
}

repro::TrialResult RunSearch(const repro::Trial& trial) {
  const TestFunction function = FunctionNamed(trial.problem);
  const Index initial = std::lround(trial.Number("initial"));
  search::History history =
      Start(function, initial, trial.settings.contains("latin"), trial.rng().Stream("initial design"));
  const auto regret = [&] { return (history.outputs.array() - function.optimum.value()).abs().minCoeff(); };
  const double first_regret = regret();

  repro::TrialResult result;
  double seconds = 0;
  double iteration = 0;
  const auto record = [&](const search::History&, const search::Suggestion& suggestion) {
    if (!suggestion.remarks.empty()) throw std::runtime_error(suggestion.remarks.front());
    seconds += suggestion.choice_seconds;
    result.Record("regret", iteration, regret());
    result.Record("nmse", iteration, std::pow(regret() / first_regret, 2));
    result.Record("gap", iteration, 1 - regret() / first_regret);
    result.Record("seconds", iteration++, seconds);
  };
  record(history, {});
  const auto variant = trial.method_options.find("variant");
  const Index batch =
      variant != trial.method_options.end() && variant->second == repro::Setting("2ei+2ei") ? 2 : 1;
  search::RunLoop(
      *StrategyOf(trial, function), [&](const Vector& x) { return Vector{{function.value(x)}}; },
      {initial + batch * std::lround(trial.Number("iterations")), batch, record},
      trial.rng().Stream("search"), history);
  return result;
}

repro::TrialResult TimeSuggestions(const repro::Trial& trial) {
  const TestFunction toy = FunctionNamed(trial.problem);
  const auto seconds = [&](double accuracy, Index observations) {
    repro::Trial changed = trial;
    changed.method_options["accuracy"] = accuracy;
    const search::History history = Start(toy, observations, false, trial.rng().Stream("initial design"));
    return StrategyOf(changed, toy)->Suggest(history, 1, trial.rng().Stream("search")).choice_seconds;
  };
  repro::TrialResult result;
  for (const double accuracy : {0.05, 0.08, 0.1, 0.15, 0.2, 0.25, 0.35, 0.4})
    result.Record("by_accuracy", accuracy, seconds(accuracy, 6));
  for (Index observations = 2; observations <= 30; observations += 4)
    result.Record("by_observations", static_cast<double>(observations), seconds(0.2, observations));
  return result;
}

}  // namespace sonde::mlmc_paper
