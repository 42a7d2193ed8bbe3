#include "sonde/gp/fit.h"

#include <cmath>
#include <limits>
#include <numbers>

#include <fmt/format.h>

#include "sonde/core/errors.h"
#include "sonde/core/internal/normal.h"
#include "sonde/gp/internal/data.h"
#include "sonde/gp/internal/likelihood.h"
#include "sonde/solvers/internal/lbfgs.h"

namespace sonde::gp {
namespace {

// The log density of t itself, with no Jacobian, and its slope with respect to log t.
ValueAndSlope LogPrior(const Prior& prior, double log_t) {
  const auto [family, a, b] = prior;
  switch (family) {
    case Prior::Family::kGamma: {
      const double decay = b * std::exp(log_t);
      // Not lgamma, which writes to a global variable.
      return {a * std::log(b) - std::log(std::tgamma(a)) + (a - 1) * log_t - decay, a - 1 - decay};
    }
    case Prior::Family::kLogNormal: {
      const double z = (log_t - a) / b;
      return {-log_t - std::log(b) - 0.5 * std::log(2 * std::numbers::pi) - 0.5 * z * z, -1 - z / b};
    }
    case Prior::Family::kFlat:
      break;
  }
  return {};
}

double DrawLogarithm(const Parameter& parameter, Rng& rng) {
  const auto [family, a, b] = parameter.prior;
  if (family == Prior::Family::kGamma) return std::log(rng.Gamma(a, b));
  return family == Prior::Family::kLogNormal ? a + b * rng.Normal()
                                             : std::log(parameter.start) + rng.Normal();
}

Parameter Checked(const Parameter& parameter, std::string_view name) {
  const auto& [start, prior, lower, upper, is_fixed] = parameter;
  if (!(start > 0 && std::isfinite(start) && lower > 0 && lower <= upper)) {
    throw InputError(fmt::format("{}: need start > 0 and 0 < lower <= upper, got {} in [{}, {}]", name, start,
                                 lower, upper));
  }
  const bool is_gamma = prior.family == Prior::Family::kGamma;
  if (prior.family != Prior::Family::kFlat && !(prior.second > 0 && (!is_gamma || prior.first > 0))) {
    throw InputError(fmt::format("{}: ({}, {}) is not a valid prior", name, prior.first, prior.second));
  }
  return parameter;
}

// The objective as a function of the logarithms of the length scales, the output scale and the noise.
class LogPosterior {
 public:
  LogPosterior(const Matrix& points, const Vector& values, const FitOptions& options)
      : likelihood_(options.model.kernel, points,
                    options.model.standardize ? Standardization::Of(values).Apply(values) : values),
        size_(static_cast<double>(values.size())),
        parameters_(points.cols(), Checked(options.length_scale, "length_scale")) {
    parameters_.push_back(Checked(options.output_scale, "output_scale"));
    parameters_.push_back(Checked(options.noise_variance, "noise_variance"));
  }

  template <typename Property>
  Vector Collect(Property property) const {
    Vector collected(parameters_.size());
    std::ranges::transform(parameters_, collected.begin(), property);
    return collected;
  }

  static Vector Pack(const Hyperparameters& h) {
    Vector packed(h.length_scales.size() + 2);
    packed << h.length_scales, h.output_scale, h.noise_variance;
    return packed;
  }

  static Hyperparameters Unpack(const Vector& logs, double mean) {
    const Index dimension = logs.size() - 2;
    return {.length_scales = logs.head(dimension).array().exp(),
            .output_scale = std::exp(logs[dimension]),
            .noise_variance = std::exp(logs[dimension + 1]),
            .mean = mean};
  }

  struct Result {
    double value = 0;
    double mean = 0;
  };

  // An unset mean is the most likely one. The value is NaN where the covariance matrix is singular.
  Result Evaluate(const Vector& logs, std::optional<double> mean, Vector& gradient) {
    const Hyperparameters h = Unpack(logs, mean.value_or(0));
    try {
      const Likelihood::Result likelihood = likelihood_.Evaluate(h, !mean);
      double value = likelihood.value;
      gradient = Pack(likelihood.gradient).cwiseProduct(Pack(h));
      for (Index i = 0; i < logs.size(); ++i) {
        if (parameters_[i].is_fixed) continue;
        const ValueAndSlope prior = LogPrior(parameters_[i].prior, logs[i]);
        value += prior.value;
        gradient[i] += prior.slope;
      }
      gradient /= size_;
      return {value / size_, likelihood.mean};
    } catch (const NumericalError&) {
      return {std::numeric_limits<double>::quiet_NaN(), h.mean};
    }
  }

 private:
  Likelihood likelihood_;
  double size_;
  std::vector<Parameter> parameters_;
};

}  // namespace

FitSummary FitHyperparameters(const Matrix& points, const Vector& values, const FitOptions& options,
                              const std::optional<Hyperparameters>& start) {
  constexpr int kAttempts = 5;
  CheckData(points, values);
  if (start) CheckDimension(points.cols(), start->length_scales.size());
  LogPosterior posterior(points, values, options);
  const solvers::Box box = {
      .lower = posterior.Collect([](const Parameter& p) { return std::log(p.is_fixed ? p.start : p.lower); }),
      .upper =
          posterior.Collect([](const Parameter& p) { return std::log(p.is_fixed ? p.start : p.upper); })};
  const Vector usual = posterior.Collect([](const Parameter& p) { return std::log(p.start); });

  FitSummary summary = {.hyperparameters = LogPosterior::Unpack(usual, options.mean.value_or(0)),
                        .objective = -std::numeric_limits<double>::infinity()};
  const auto objective = [&](const Vector& logs, Vector& gradient) {
    const auto [value, mean] = posterior.Evaluate(logs, options.mean, gradient);
    ++summary.evaluations;
    if (value > summary.objective) {
      summary.hyperparameters = LogPosterior::Unpack(logs, mean);
      summary.objective = value;
      summary.succeeded = true;
    }
    return value;
  };

  Rng rng = Rng(values.size()).Stream("restarts");
  Vector logs = start ? Vector(LogPosterior::Pack(*start).array().log()) : usual;
  for (int attempt = 0; attempt < kAttempts && !summary.succeeded; ++attempt) {
    solvers::MaximizeInBox(objective, logs, box,
                           {.max_iterations = options.max_iterations,
                            .progress_tolerance = options.tolerance,
                            .first_step = start ? 0.1 : 1});
    logs = posterior.Collect([&](const Parameter& p) { return DrawLogarithm(p, rng); });
  }
  return summary;
}

double FitObjective(const Matrix& points, const Vector& values, const FitOptions& options,
                    const Hyperparameters& hyperparameters) {
  CheckDimension(points.cols(), hyperparameters.length_scales.size());
  Vector gradient;
  return LogPosterior(points, values, options)
      .Evaluate(LogPosterior::Pack(hyperparameters).array().log(), hyperparameters.mean, gradient)
      .value;
}

}  // namespace sonde::gp
