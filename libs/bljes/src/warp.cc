#include "warp.h"

#include <algorithm>
#include <cmath>

namespace sonde::bljes {
namespace {

class WarpedFunction final : public Function {
 public:
  WarpedFunction(std::unique_ptr<Function> inner, const Warp& warp) : inner_(std::move(inner)), warp_(warp) {}

  Vector Values(const PointSet& points) const override { return ValuesOf(warp_, inner_->Values(points)); }

  double ValueAndGradient(const Vector& point, Vector& gradient) const override {
    const Warp::Derivatives warped = warp_.At(inner_->ValueAndGradient(point, gradient));
    gradient *= warped.slope;
    return warped.value;
  }

 private:
  std::unique_ptr<Function> inner_;
  Warp warp_;
};

}  // namespace

Warp::Derivatives Warp::At(double y) const {
  if (bend == 0) return {.value = y};
  const double inside = std::clamp(y, low, high);
  const double u = (inside - low) / (high - low);
  Derivatives unit;
  if (shape == Shape::kExponential) {
    const double slope = bend * std::exp(bend * u) / std::expm1(bend);
    unit = {std::expm1(bend * u) / std::expm1(bend), slope, bend * slope};
  } else {
    const double rate = std::expm1(-bend);
    const double slope = -rate / (1 + rate * u) / bend;
    unit = {-std::log1p(rate * u) / bend, slope, bend * slope * slope};
  }
  return {.value = low + (high - low) * unit.value + unit.slope * (y - inside),
          .slope = unit.slope,
          .curvature = y == inside ? unit.curvature / (high - low) : 0};
}

Warp Warp::Inverse() const {
  return {shape == Shape::kExponential ? Shape::kLogarithm : Shape::kExponential, -bend, low, high};
}

Vector ValuesOf(const Warp& warp, const Vector& y) {
  return y.unaryExpr([&](double entry) { return warp.At(entry).value; });
}

Vector SlopesOf(const Warp& warp, const Vector& y) {
  return y.unaryExpr([&](double entry) { return warp.At(entry).slope; });
}

Vector WarpedPosterior::Mean(const Matrix& points) const { return ValuesOf(inverse_, latent_->Mean(points)); }

gp::Marginals WarpedPosterior::Predict(const Matrix& points) const {
  return Unwarp(latent_->Predict(points));
}

gp::MarginalWithGradient WarpedPosterior::PredictWithGradient(const Vector& point) const {
  const auto [mean, variance, mean_gradient, variance_gradient] = latent_->PredictWithGradient(point);
  const auto [value, slope, curvature] = inverse_.At(mean);
  return {
      .mean = value,
      .variance = slope * slope * variance,
      .mean_gradient = slope * mean_gradient,
      .variance_gradient = slope * (slope * variance_gradient + 2 * curvature * variance * mean_gradient)};
}

Matrix WarpedPosterior::Covariance(const Matrix& a, const Matrix& b) const {
  return SlopesOf(inverse_, latent_->Mean(a)).asDiagonal() * latent_->Covariance(a, b) *
         SlopesOf(inverse_, latent_->Mean(b)).asDiagonal();
}

Matrix WarpedPosterior::CovarianceGradient(const Vector& point, const Matrix& others) const {
  const gp::MarginalWithGradient here = latent_->PredictWithGradient(point);
  const Warp::Derivatives unwarped = inverse_.At(here.mean);
  const Matrix gradient =
      unwarped.slope * latent_->CovarianceGradient(point, others) +
      unwarped.curvature * here.mean_gradient.lazyProduct(latent_->Covariance(point.transpose(), others));
  return gradient * SlopesOf(inverse_, latent_->Mean(others)).asDiagonal();
}

std::unique_ptr<Function> WarpedPosterior::Sample(Rng& rng) const {
  return std::make_unique<WarpedFunction>(latent_->Sample(rng), inverse_);
}

std::unique_ptr<gp::Posterior> WarpedPosterior::Condition(const Matrix& points, const Vector& values) const {
  return std::make_unique<WarpedPosterior>(latent_->Condition(points, ValuesOf(warp_, values)), warp_,
                                           noise_variance_);
}

gp::Marginals WarpedPosterior::LeaveOneOut() const { return Unwarp(latent_->LeaveOneOut()); }

gp::Marginals WarpedPosterior::Unwarp(const gp::Marginals& latent) const {
  return {ValuesOf(inverse_, latent.mean),
          SlopesOf(inverse_, latent.mean).cwiseAbs2().cwiseProduct(latent.variance)};
}

}  // namespace sonde::bljes
