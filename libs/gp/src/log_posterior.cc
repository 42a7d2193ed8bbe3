#include "log_posterior.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numbers>

#include <fmt/format.h>

#include "sonde/core/errors.h"
#include "sonde/core/internal/normal.h"
#include "sonde/gp/internal/data.h"

namespace sonde::gp {
namespace {

// Not std::lgamma, which writes to a global variable. Where Γ nears overflow, Stirling's series takes over.
double LogGamma(double a) {
  if (a < 1e-300) return -std::log(a);
  if (a < 170) return std::log(std::tgamma(a));
  return (a - 0.5) * std::log(a) - a + 0.5 * std::log(2 * std::numbers::pi) +
         (1 - 1 / (30 * a * a)) / (12 * a);
}

// The log density of t itself, with no Jacobian, and its slope with respect to log t.
ValueAndSlope LogPrior(const Prior& prior, double log_t) {
  const auto [family, a, b] = prior;
  switch (family) {
    case Prior::Family::kGamma: {
      const double log_gamma = LogGamma(a);
      const double decay = b * std::exp(log_t);
      return {a * std::log(b) - log_gamma + (a - 1) * log_t - decay, a - 1 - decay};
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

// The negated second derivative of the same.
double PriorCurvature(const Prior& prior, double log_t) {
  if (prior.family == Prior::Family::kGamma) return prior.second * std::exp(log_t);
  return prior.family == Prior::Family::kLogNormal ? 1 / (prior.second * prior.second) : 0;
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

}  // namespace

Vector StartLogarithms(const std::vector<Parameter>& parameters) {
  Vector logs(parameters.size());
  std::ranges::transform(parameters, logs.begin(), [](const Parameter& p) { return std::log(p.start); });
  return logs;
}

solvers::Box LogarithmicBounds(const std::vector<Parameter>& parameters) {
  solvers::Box box = {StartLogarithms(parameters), StartLogarithms(parameters)};
  for (Index i = 0; i < box.lower.size(); ++i) {
    if (parameters[i].is_fixed) continue;
    box.lower[i] = std::log(parameters[i].lower);
    box.upper[i] = std::log(parameters[i].upper);
  }
  return box;
}

double AddLogPriors(const std::vector<Parameter>& parameters, const Vector& logs, double value,
                    Vector& gradient) {
  for (Index i = 0; i < logs.size(); ++i) {
    if (parameters[i].is_fixed) continue;
    const ValueAndSlope prior = LogPrior(parameters[i].prior, logs[i]);
    value += prior.value;
    gradient[i] += prior.slope;
  }
  return value;
}

std::vector<Parameter> LengthScaleParameters(const FitOptions& options, Index dimension) {
  std::vector<Parameter> parameters(dimension, Checked(options.length_scale, "length_scale"));
  for (const auto& [input, parameter] : options.own_length_scales) {
    if (input < 0 || input >= dimension)
      throw InputError("own_length_scales names an input that the points lack");
    parameters[input] = Checked(parameter, "own_length_scales");
  }
  return parameters;
}

LogPosterior::LogPosterior(const Observations& observations, const FitOptions& options)
    : likelihood_(options.model.kernel, observations.points,
                  options.model.standardize
                      ? Standardization::Of(observations.values).Apply(observations.values)
                      : observations.values,
                  observations.noise_factors),
      size_(static_cast<double>(observations.size())),
      parameters_(LengthScaleParameters(options, observations.points.cols())) {
  parameters_.push_back(Checked(options.output_scale, "output_scale"));
  parameters_.push_back(Checked(options.noise_variance, "noise_variance"));
}

Vector LogPosterior::Pack(const Hyperparameters& h) {
  Vector packed(h.length_scales.size() + 2);
  packed << h.length_scales, h.output_scale, h.noise_variance;
  return packed;
}

Hyperparameters LogPosterior::Unpack(const Vector& logs, double mean) {
  const Index dimension = logs.size() - 2;
  return {.length_scales = logs.head(dimension).array().exp(),
          .output_scale = std::exp(logs[dimension]),
          .noise_variance = std::exp(logs[dimension + 1]),
          .mean = mean};
}

LogPosterior::Result LogPosterior::Evaluate(const Vector& logs, std::optional<double> mean, Vector& gradient,
                                            Matrix* curvature) {
  const Hyperparameters h = Unpack(logs, mean.value_or(0));
  try {
    const Likelihood::Result likelihood = likelihood_.Evaluate(h, !mean, curvature != nullptr);
    gradient = Pack(likelihood.gradient).cwiseProduct(Pack(h));
    const double value = AddLogPriors(parameters_, logs, likelihood.value, gradient);
    if (curvature != nullptr) {
      // A share of the gradient keeps a Newton step within about this much of each logarithm, and vanishes at
      // the optimum.
      constexpr double kLongestStep = 3;
      *curvature = likelihood.information;
      for (Index i = 0; i < logs.size(); ++i)
        (*curvature)(i, i) +=
            PriorCurvature(parameters_[i].prior, logs[i]) + std::abs(gradient[i]) / kLongestStep + 1e-8;
      *curvature /= size_;
    }
    gradient /= size_;
    return {value / size_, likelihood.mean};
  } catch (const NumericalError&) {
    return {std::numeric_limits<double>::quiet_NaN(), h.mean};
  }
}

}  // namespace sonde::gp
