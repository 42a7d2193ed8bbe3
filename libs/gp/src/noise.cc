// Telling noise from detail that is too fine for the model.

#include <cmath>

#include "kernel.h"
#include "sonde/gp/internal/adaptive.h"

namespace sonde::gp {
namespace {

// Up to a constant, with the covariance scaled by the most likely factor.
double ProfileLikelihood(const Matrix& covariance, const Vector& residuals) {
  Matrix factor(covariance.rows(), covariance.cols());
  CholeskyWithJitter(covariance, factor);
  return -0.5 * static_cast<double>(residuals.size()) *
             std::log(SolveLower(factor, residuals).squaredNorm()) -
         factor.diagonal().array().log().sum();
}

// The log likelihood that is gained if close points share the unexplained part of their values, as they do
// on a rugged function and do not under noise.
double GainFromSharing(const Observations& data, const AdaptiveFit& fit) {
  const Hyperparameters& h = fit.hyperparameters;
  const Vector residuals = data.values.array() - h.mean;
  const Eigen::RowVectorXd origin = fit.latent.points.colwise().mean();
  const Matrix inputs = (data.points.rowwise() - origin) * h.length_scales.cwiseInverse().asDiagonal();
  Matrix smooth;
  KernelMatrix(fit.options.model.kernel, h.output_scale, inputs, inputs, smooth);
  const Matrix identity = Matrix::Identity(data.size(), data.size());
  double best = -HUGE_VAL;
  Matrix rough;
  for (const double length : {0.3, 0.1, 0.03, 0.01, 0.003, 0.001}) {
    KernelMatrix(Kernel::kMatern52, h.noise_variance, data.points / length, data.points / length, rough);
    for (const double factor : {1, 4, 16})
      best = std::max(
          best, ProfileLikelihood(smooth + factor * (rough + 1e-4 * h.noise_variance * identity), residuals));
  }
  return best - ProfileLikelihood(smooth + h.noise_variance * identity, residuals);
}

}  // namespace

bool ShowsNoise(const AdaptiveFit& fit) {
  constexpr Index kMostRows = 300;
  constexpr double kLeastVariance = 1e-6;
  // In log evidence.
  constexpr double kLeastLead = 1;
  constexpr double kLargestLag = 2;
  const Hyperparameters& fitted = fit.hyperparameters;
  if (fitted.noise_variance < kLeastVariance) return false;
  // Close to the pole of a logarithm, a function is so steep that it passes for noise. So if there is a
  // second fit, under another warp, it has to agree.
  if (fit.for_maximizing && !ShowsNoise(*fit.for_maximizing)) return false;

  const Observations data = fit.latent.Rows(RowsToFit(fit.latent.size(), kMostRows));
  FitOptions exact = fit.options;
  exact.noise_variance = Parameter::Fixed(exact.noise_variance.lower);
  const double without_noise =
      std::max(FitHyperparameters(data, exact).objective, FitHyperparameters(data, exact, fitted).objective);
  const double lead = static_cast<double>(data.size()) *
                      (FitHyperparameters(data, fit.options, fitted).objective - without_noise);
  return lead > kLeastLead && GainFromSharing(data, fit) < kLargestLag;
}

}  // namespace sonde::gp
