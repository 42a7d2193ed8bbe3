#include "sum_fit.h"

#include <cmath>
#include <numbers>

#include "log_posterior.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/vector_math.h"
#include "sonde/gp/internal/data.h"
#include "sonde/solvers/internal/lbfgs.h"

namespace sonde::gp {

SumLogPosterior::SumLogPosterior(const Observations& observations, const SumOptions& options)
    : observations_(observations),
      options_(options),
      parameters_(SumKernel::Parameters(options, observations.points.cols())),
      noise_factors_(observations.NoiseFactors()) {
  for (Matrix* square : {&factor_, &inverse_, &scratch_})
    square->setZero(observations.size(), observations.size());
}

Vector SumLogPosterior::Start() const { return StartLogarithms(parameters_); }

solvers::Box SumLogPosterior::Bounds() const { return LogarithmicBounds(parameters_); }

double SumLogPosterior::Evaluate(const Vector& logs, Vector& gradient) try {
  gradient.setZero(logs.size());
  const double likelihood = LogLikelihood(SumKernel(options_, observations_.points.cols(), logs), gradient);
  const double value = AddLogPriors(parameters_, logs, likelihood, gradient);
  gradient /= static_cast<double>(observations_.size());
  return value / static_cast<double>(observations_.size());
} catch (const NumericalError&) {
  return std::nan("");
}

double SumLogPosterior::LogLikelihood(const SumKernel& kernel, Vector& gradient) {
  const Matrix& points = observations_.points;
  const Index size = points.rows();
  covariances_.resize(kernel.parts.size(), scratch_);
  slopes_.resize(kernel.parts.size(), scratch_);
  const Matrix trend = kernel.TrendCovariance(points, points);
  inverse_ = trend;
  for (std::size_t i = 0; i < kernel.parts.size(); ++i) {
    const Matrix inputs = kernel.parts[i].Scale(points);
    SquaredDistances(inputs, inputs, covariances_[i]);
    ApplyKernel(kernel.kernel, kernel.parts[i].variance, Entries(covariances_[i]), Entries(slopes_[i]));
    inverse_ += covariances_[i];
  }
  inverse_.diagonal() = (1 + kRoundingMargin) * inverse_.diagonal() + kernel.noise_variance * noise_factors_;
  CholeskyWithJitter(inverse_, factor_);

  const Vector constant = SolveLower(factor_, Vector::Ones(size)).normalized();
  Vector whitened = SolveLower(factor_, observations_.values);
  whitened -= whitened.dot(constant) * constant;
  const Vector weights = SolveLowerTranspose(factor_, whitened);

  // ∂/∂θ = Σ W ∘ ∂K/∂θ with W = (a aᵀ - K⁻¹) / 2.
  InvertCholesky(factor_, inverse_, scratch_);
  Matrix& w = scratch_;
  w = inverse_.selfadjointView<Eigen::Lower>();
  w = 0.5 * (weights.lazyProduct(weights.transpose()) - w);
  for (std::size_t i = 0; i < kernel.parts.size(); ++i) {
    const SumKernel::Part& part = kernel.parts[i];
    gradient[part.variance_position] += w.cwiseProduct(covariances_[i]).sum();
    // For a symmetric M, Σ Mᵢⱼ (xᵢ - xⱼ)² = 2 Σ xᵢ (xᵢ Σⱼ Mᵢⱼ - (M x)ᵢ).
    Matrix& m = slopes_[i];
    m.array() *= w.array();
    m.diagonal().setZero();
    const Matrix inputs = part.Scale(points);
    Matrix differences = m.colwise().sum().asDiagonal() * inputs;
    Multiply(m, inputs, differences, -1, 1);
    gradient.segment(part.first_length_position, inputs.cols()) =
        2 * inputs.cwiseProduct(differences).colwise().sum();
  }
  gradient[points.cols() + 1] = kernel.noise_variance * w.diagonal().dot(noise_factors_);
  if (kernel.trend_variance > 0) gradient[gradient.size() - 1] = w.cwiseProduct(trend).sum();
  return -0.5 * whitened.squaredNorm() - factor_.diagonal().array().log().sum() -
         0.5 * static_cast<double>(size) * std::log(2 * std::numbers::pi);
}

SumFit FitSum(Observations observations, const SumOptions& options, const Vector& start) {
  CheckData(observations.points, observations.values);
  SumFit fit = {std::move(observations), options};
  SumLogPosterior posterior(fit.observations, options);
  const solvers::Box bounds = posterior.Bounds();
  const bool is_warm = start.size() == bounds.lower.size() && start.allFinite();
  const Vector first = (is_warm ? start : posterior.Start()).cwiseMax(bounds.lower).cwiseMin(bounds.upper);
  fit.logs = first;
  const auto objective = [&](const Vector& logs, Vector& gradient) {
    const double value = posterior.Evaluate(logs, gradient);
    if (value > fit.objective) std::tie(fit.logs, fit.objective) = std::pair(logs, value);
    return value;
  };
  solvers::MaximizeInBox(objective, first, bounds,
                         {.max_iterations = options.fit.max_iterations,
                          .progress_tolerance = options.fit.tolerance,
                          .first_step = is_warm ? 0.1 : 1});
  return fit;
}

}  // namespace sonde::gp
