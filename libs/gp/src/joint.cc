#include "sonde/gp/internal/joint.h"

#include "state.h"

namespace sonde::gp {

Joint::Joint(const Posterior& posterior, const Matrix& points) : posterior_(posterior), points_(points) {
  constexpr Index kMostKept = 12'000'000;
  const auto* state = GaussianProcess::State::Find(posterior);
  if (state == nullptr || points.rows() * state->inputs.rows() > kMostKept) {
    marginals_ = posterior.Predict(points);
    return;
  }
  state_ = state;
  whitened_.resize(state_->inputs.rows(), points.rows());
  marginals_ = state_->Predict(points, whitened_.rows(), &whitened_);
}

Matrix Joint::Covariance(const std::vector<Index>& these, const std::vector<Index>& those) const {
  const Matrix a = points_(these, Eigen::all);
  const Matrix b = points_(those, Eigen::all);
  if (state_ == nullptr) return posterior_.Covariance(a, b);
  const auto gather = [&](const std::vector<Index>& rows) {
    Matrix columns(whitened_.rows(), std::ssize(rows));
    for (Index j = 0; j < columns.cols(); ++j) columns.col(j) = whitened_.col(rows[j]);
    return columns;
  };
  Matrix covariance;
  state_->Covariance(state_->Scale(a), state_->Scale(b), covariance);
  const double unit = state_->standardization.scale * state_->standardization.scale;
  MultiplyTransposeBy(gather(these), gather(those), covariance, -unit, unit);
  return covariance;
}

Marginals PredictRoughly(const Posterior& posterior, const Matrix& points) {
  const auto* state = GaussianProcess::State::Find(posterior);
  if (state == nullptr) return posterior.Predict(points);
  return state->Predict(points, state->inputs.rows() / 4, nullptr);
}

double MeanAndGradient(const Posterior& posterior, const Vector& point, Vector& gradient) {
  const auto* state = GaussianProcess::State::Find(posterior);
  if (state == nullptr) {
    MarginalWithGradient marginal = posterior.PredictWithGradient(point);
    gradient = std::move(marginal.mean_gradient);
    return marginal.mean;
  }
  const auto [offset, scale] = state->standardization;
  const KernelRow row = state->Row(state->inputs, state->ScalePoint(point));
  gradient = row.Gradient(state->weights).array() * (scale * state->inverse_lengths.array());
  return offset + scale * (state->hyperparameters.mean + row.values().dot(state->weights));
}

}  // namespace sonde::gp
