#include "sonde/gp/fit.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include "log_posterior.h"
#include "sonde/gp/internal/data.h"
#include "sonde/solvers/internal/lbfgs.h"

namespace sonde::gp {
namespace {

// From this size on, an evaluation costs so much more than an estimate of the curvature that Newton's steps
// pay.
constexpr Index kFewestForCurvature = 256;
// From this size on, a fit without a start takes that of the fit to a quarter of the observations.
constexpr Index kFewestForSample = 600;

double DrawLogarithm(const Parameter& parameter, Rng& rng) {
  const auto [family, a, b] = parameter.prior;
  if (family == Prior::Family::kGamma) return std::log(rng.Gamma(a, b));
  return family == Prior::Family::kLogNormal ? a + b * rng.Normal()
                                             : std::log(parameter.start) + rng.Normal();
}

}  // namespace

FitSummary FitHyperparameters(const Matrix& points, const Vector& values, const FitOptions& options,
                              const std::optional<Hyperparameters>& start) {
  return FitHyperparameters(Observations{points, values}, options, start);
}

FitSummary FitHyperparameters(const Observations& observations, const FitOptions& options,
                              const std::optional<Hyperparameters>& start) {
  constexpr int kAttempts = 5;
  CheckData(observations.points, observations.values);
  if (start) CheckDimension(observations.points.cols(), start->length_scales.size());
  LogPosterior posterior(observations, options);
  const solvers::Box box = LogarithmicBounds(posterior.parameters());
  const Vector usual = StartLogarithms(posterior.parameters());

  FitSummary summary = {.hyperparameters = LogPosterior::Unpack(usual, options.mean.value_or(0)),
                        .objective = -std::numeric_limits<double>::infinity()};
  const bool uses_curvature = observations.size() >= kFewestForCurvature;
  Matrix curvature;
  const auto objective = [&](const Vector& logs, Vector& gradient) {
    const auto [value, mean] =
        posterior.Evaluate(logs, options.mean, gradient, uses_curvature ? &curvature : nullptr);
    ++summary.evaluations;
    if (value > summary.objective) {
      summary.hyperparameters = LogPosterior::Unpack(logs, mean);
      summary.objective = value;
      summary.succeeded = true;
    }
    return value;
  };

  Rng rng = Rng(observations.size()).Stream("restarts");
  Vector logs = start ? Vector(LogPosterior::Pack(*start).array().log()) : usual;
  if (!start && observations.size() >= kFewestForSample) {
    FitOptions rough = options;
    rough.tolerance = std::max(options.tolerance, 1e-4);
    const Observations sample = observations.Rows(RowsToFit(observations.size(), observations.size() / 4));
    logs = LogPosterior::Pack(FitHyperparameters(sample, rough).hyperparameters).array().log();
  }
  solvers::LbfgsOptions search = {.max_iterations = options.max_iterations,
                                  .progress_tolerance = options.tolerance,
                                  .first_step = start ? 0.1 : 1};
  if (uses_curvature) search.curvature = [&] { return curvature; };
  for (int attempt = 0; attempt < kAttempts && !summary.succeeded; ++attempt) {
    solvers::MaximizeInBox(objective, logs, box, search);
    for (Index i = 0; i < logs.size(); ++i) logs[i] = DrawLogarithm(posterior.parameters()[i], rng);
  }
  return summary;
}

double FitObjective(const Matrix& points, const Vector& values, const FitOptions& options,
                    const Hyperparameters& hyperparameters) {
  CheckDimension(points.cols(), hyperparameters.length_scales.size());
  Vector gradient;
  return LogPosterior({points, values}, options)
      .Evaluate(LogPosterior::Pack(hyperparameters).array().log(), hyperparameters.mean, gradient)
      .value;
}

}  // namespace sonde::gp
