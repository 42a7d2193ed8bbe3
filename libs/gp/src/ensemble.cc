#include "sonde/gp/internal/ensemble.h"

#include <cmath>

#include "log_posterior.h"
#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/sampling.h"

namespace sonde::gp {
namespace {

// Laplace's approximation to the posterior of the logarithms of the hyperparameters.
class Laplace {
 public:
  explicit Laplace(const AdaptiveFit& fit)
      : posterior_(fit.latent, fit.options),
        size_(static_cast<double>(fit.latent.size())),
        bounds_(posterior_.Bounds()),
        mode_(LogPosterior::Pack(fit.process->hyperparameters()).array().log()) {
    constexpr double kStep = 0.01;
    const Index count = mode_.size();
    Vector gradient;
    peak_ = size_ * posterior_.Evaluate(mode_, std::nullopt, gradient).value;
    Matrix curvature = Matrix::Zero(count, count);
    for (Index j = 0; j < count; ++j) {
      Vector shifted;
      if (std::isfinite(
              peak_ +
              posterior_.Evaluate(mode_ + kStep * Vector::Unit(count, j), std::nullopt, shifted).value))
        curvature.col(j) = size_ / kStep * (gradient - shifted);
    }
    curvature = (curvature + curvature.transpose()).eval() / 2;
    for (Index j = 0; j < count; ++j) {
      if (bounds_.lower[j] < bounds_.upper[j]) continue;
      curvature.row(j).setZero();
      curvature.col(j).setZero();
    }
    // A ridge keeps the deviation finite along directions in which the posterior is flat.
    for (double ridge = 0.25; ridge < 1e12; ridge *= 4) {
      factor_ = curvature + ridge * Matrix::Identity(count, count);
      if (CholeskyInPlace(factor_)) return;
    }
    factor_ = 1e6 * Matrix::Identity(count, count);
  }

  // The draw for these standard normal numbers. Where the posterior falls off much faster than its
  // approximation, the draw is pulled towards the mode.
  std::optional<Hyperparameters> Draw(const Vector& normals) {
    Vector step = SolveLowerTranspose(factor_, normals);
    Vector gradient;
    for (int attempt = 0; attempt < 6; ++attempt, step *= 0.7) {
      const Vector logs = (mode_ + step).cwiseMax(bounds_.lower).cwiseMin(bounds_.upper);
      const auto [value, mean] = posterior_.Evaluate(logs, std::nullopt, gradient);
      if (size_ * value > peak_ - 0.5 * normals.squaredNorm() - 2) return LogPosterior::Unpack(logs, mean);
    }
    return std::nullopt;
  }

  Index dimension() const { return mode_.size(); }

 private:
  LogPosterior posterior_;
  double size_;
  solvers::Box bounds_;
  Vector mode_;
  double peak_ = 0;
  Matrix factor_;
};

}  // namespace

Ensemble::Ensemble(const AdaptiveFit& fit) : center_(fit.process) {
  // Beyond these, the members would cost many times what the fit did.
  constexpr Index kMostObservations = 300;
  constexpr Index kMostInputs = 250;
  const Index size = fit.latent.size();
  std::vector<Hyperparameters> draws;
  if (fit.succeeded && size <= kMostObservations && fit.latent.points.cols() <= kMostInputs) {
    Laplace laplace(fit);
    Rng rng = Rng(size).Stream("hyperparameters");
    const Matrix normals = NormalMatrix(laplace.dimension(), 4, rng);
    for (const auto column : normals.colwise()) {
      for (const double sign : {1, -1}) {
        if (auto draw = laplace.Draw(sign * column)) draws.push_back(*std::move(draw));
      }
    }
  }
  // The warp and the hyperparameters were chosen to suit these very data, which flatters the fit the more,
  // the fewer observations there are for each hyperparameter. The factor was set by the coverage of
  // intervals.
  const double widening =
      1 + 2.5 * static_cast<double>(fit.latent.points.cols() + 2) / static_cast<double>(size);
  for (Hyperparameters& draw : draws) {
    draw.output_scale *= widening;
    draw.noise_variance *= widening;
    members_.push_back(std::make_shared<GaussianProcess>(MakeProcess(fit.latent, draw, fit.options.model)));
  }
  if (members_.empty()) members_.push_back(center_);
}

Marginals Ensemble::Predict(const Matrix& points) const {
  if (members_.front() == center_) return center_->Predict(points);
  Marginals pooled = {center_->Mean(points), Vector::Zero(points.rows())};
  for (const auto& member : members_) {
    const auto [mean, variance] = member->Predict(points);
    pooled.variance += (variance + (mean - pooled.mean).cwiseAbs2()) / static_cast<double>(members_.size());
  }
  return pooled;
}

}  // namespace sonde::gp
