#include "sonde/gp/internal/ensemble.h"

#include <cmath>
#include <functional>

#include "log_posterior.h"
#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/sampling.h"
#include "sum_fit.h"
#include "sum_posterior.h"

namespace sonde::gp {
namespace {

// A fit's objective and its gradient, as a function of the logarithms of the hyperparameters.
using Objective = std::function<double(const Vector& logs, Vector& gradient)>;

// Laplace's approximation to the posterior of the logarithms of the hyperparameters.
class Laplace {
 public:
  Laplace(Objective objective, Index observations, solvers::Box bounds, Vector mode)
      : objective_(std::move(objective)),
        size_(static_cast<double>(observations)),
        bounds_(std::move(bounds)),
        mode_(std::move(mode)) {
    constexpr double kStep = 0.01;
    const Index count = mode_.size();
    Vector gradient;
    peak_ = size_ * objective_(mode_, gradient);
    Matrix curvature = Matrix::Zero(count, count);
    for (Index j = 0; j < count; ++j) {
      Vector shifted;
      if (std::isfinite(peak_ + objective_(mode_ + kStep * Vector::Unit(count, j), shifted)))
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

  // Up to eight, in opposite pairs.
  std::vector<Vector> Draws() const {
    Rng rng = Rng(static_cast<Index>(size_)).Stream("hyperparameters");
    const Matrix normals = NormalMatrix(mode_.size(), 4, rng);
    std::vector<Vector> draws;
    for (const auto column : normals.colwise()) {
      for (const double sign : {1, -1}) {
        if (std::optional<Vector> draw = Draw(sign * column)) draws.push_back(*std::move(draw));
      }
    }
    return draws;
  }

 private:
  // The draw for these standard normal numbers. Where the posterior falls off much faster than its
  // approximation, the draw is pulled towards the mode.
  std::optional<Vector> Draw(const Vector& normals) const {
    Vector step = SolveLowerTranspose(factor_, normals);
    Vector gradient;
    for (int attempt = 0; attempt < 6; ++attempt, step *= 0.7) {
      Vector logs = (mode_ + step).cwiseMax(bounds_.lower).cwiseMin(bounds_.upper);
      if (size_ * objective_(logs, gradient) > peak_ - 0.5 * normals.squaredNorm() - 2) return logs;
    }
    return std::nullopt;
  }

  Objective objective_;
  double size_;
  solvers::Box bounds_;
  Vector mode_;
  double peak_ = 0;
  Matrix factor_;
};

// With more observations or inputs, the members would cost many times what the fit did.
bool CanAffordMembers(const Observations& observations) {
  return observations.size() <= 300 && observations.points.cols() <= 250;
}

// The factor on the members' variances. The warp and the hyperparameters were chosen to suit these very data,
// which flatters the fit the more, the fewer observations there are for each hyperparameter. The constant was
// set by the coverage of intervals.
double Widening(Index hyperparameters, Index observations) {
  return 1 + 2.5 * static_cast<double>(hyperparameters) / static_cast<double>(observations);
}

}  // namespace

Ensemble::Ensemble(const AdaptiveFit& fit) : center_(fit.process) {
  if (fit.succeeded && CanAffordMembers(fit.latent)) {
    LogPosterior posterior(fit.latent, fit.options);
    const Laplace laplace(
        [&](const Vector& logs, Vector& gradient) {
          return posterior.Evaluate(logs, std::nullopt, gradient).value;
        },
        fit.latent.size(), LogarithmicBounds(posterior.parameters()),
        LogPosterior::Pack(fit.hyperparameters).array().log());
    Vector unused;
    for (const Vector& logs : laplace.Draws()) {
      Hyperparameters draw = LogPosterior::Unpack(logs, posterior.Evaluate(logs, std::nullopt, unused).mean);
      draw.output_scale *= Widening(logs.size(), fit.latent.size());
      draw.noise_variance *= Widening(logs.size(), fit.latent.size());
      members_.push_back(std::make_shared<GaussianProcess>(MakeProcess(fit.latent, draw, fit.options.model)));
    }
  }
  if (members_.empty()) members_.push_back(center_);
}

// The members have the Matérn kernel. The RBF kernel may predict better, but its intervals are too narrow.
Ensemble::Ensemble(const RefinedFit& fit) : center_(fit.process) {
  const auto& [observations, options, mode, objective] = fit.cautious;
  if (CanAffordMembers(observations)) {
    SumLogPosterior posterior(observations, options);
    const Laplace laplace(std::bind_front(&SumLogPosterior::Evaluate, &posterior), observations.size(),
                          posterior.Bounds(), mode);
    for (const Vector& logs : laplace.Draws()) {
      SumKernel kernel(options, observations.points.cols(), logs);
      kernel.Widen(Widening(logs.size(), observations.size()));
      members_.push_back(std::make_shared<SumPosterior>(std::move(kernel), observations));
    }
  }
  if (members_.empty()) members_.push_back(fit.cautious.MakeProcess());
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
