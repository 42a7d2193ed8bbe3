#include "feature_posterior.h"

#include "sonde/core/sampling.h"

namespace sonde::neural {
namespace {

class FeaturePath final : public Function {
 public:
  FeaturePath(std::shared_ptr<const Network> network, double intercept, Vector weights)
      : network_(std::move(network)), intercept_(intercept), weights_(std::move(weights)) {}

  Vector Values(const PointSet& points) const override {
    return intercept_ + (network_->Features(points.points()) * weights_).array();
  }

  double ValueAndGradient(const Vector& point, Vector& gradient) const override {
    gradient = network_->Jacobian(point).transpose() * weights_;
    return Values(PointSet(point.transpose()))[0];
  }

 private:
  std::shared_ptr<const Network> network_;
  double intercept_;
  Vector weights_;
};

}  // namespace

FeaturePosterior::FeaturePosterior(std::shared_ptr<const Network> network, double noise,
                                   gp::Standardization standardization)
    : network_(std::move(network)),
      noise_(noise),
      standardization_(standardization),
      features_(0, network_->widths.back()) {
  Solve();
}

void FeaturePosterior::Solve() {
  const Index width = features_.cols();
  Matrix precision = Matrix::Identity(width, width) / network_->weight_variance();
  MultiplyTransposeBy(features_, features_, precision, 1 / noise_, 1);
  factor_.resize(width, width);
  CholeskyWithJitter(precision, factor_);
  weights_ = SolveCholesky(factor_, features_.transpose() * Vector((values_.array() - Intercept()) / noise_));
}

double FeaturePosterior::Intercept() const {
  return standardization_.offset + standardization_.scale * network_->scalar(kConstantMean);
}

Matrix FeaturePosterior::Whiten(Matrix features) const {
  SolveRowsInPlace(factor_, features);
  return standardization_.scale * features;
}

gp::Marginals FeaturePosterior::MarginalsOf(const Matrix& features) const {
  const double floor = gp::kSmallestVariance * standardization_.scale * standardization_.scale;
  return {Intercept() + (features * weights_).array(),
          Whiten(features).rowwise().squaredNorm().cwiseMax(floor)};
}

Vector FeaturePosterior::DrawWeights(Rng& rng) const {
  return weights_ +
         standardization_.scale * SolveLowerTranspose(factor_, NormalMatrix(weights_.size(), 1, rng));
}

Vector FeaturePosterior::Mean(const Matrix& points) const {
  return FeaturePath(network_, Intercept(), weights_).Values(PointSet(points));
}

gp::Marginals FeaturePosterior::Predict(const Matrix& points) const {
  return MarginalsOf(network_->Features(points));
}

gp::MarginalWithGradient FeaturePosterior::PredictWithGradient(const Vector& point) const {
  const auto [mean, variance] = Predict(point.transpose());
  return {.mean = mean[0],
          .variance = variance[0],
          .mean_gradient = network_->Jacobian(point).transpose() * weights_,
          .variance_gradient = 2 * CovarianceGradient(point, point.transpose())};
}

Matrix FeaturePosterior::Covariance(const Matrix& a, const Matrix& b) const {
  Matrix covariance(a.rows(), b.rows());
  if (b.rows() > 0)
    MultiplyByTranspose(Whiten(network_->Features(a)), Whiten(network_->Features(b)), covariance);
  return covariance;
}

Matrix FeaturePosterior::CovarianceGradient(const Vector& point, const Matrix& others) const {
  gp::CheckDimension(point.size(), network_->widths.front());
  Matrix gradient(point.size(), others.rows());
  MultiplyByTranspose(Whiten(network_->Jacobian(point).transpose()), Whiten(network_->Features(others)),
                      gradient);
  return gradient;
}

std::unique_ptr<Function> FeaturePosterior::Sample(Rng& rng) const {
  return std::make_unique<FeaturePath>(network_, Intercept(), DrawWeights(rng));
}

Matrix FeaturePosterior::SampleValues(const PointSet& points, Index count, Rng& rng) const {
  Matrix weights(weights_.size(), count);
  for (auto column : weights.colwise()) column = DrawWeights(rng);
  Matrix values = Matrix::Constant(points.size(), count, Intercept());
  Multiply(network_->Features(points.points()), weights, values, 1, 1);
  return values;
}

std::unique_ptr<gp::Posterior> FeaturePosterior::Condition(const Matrix& points, const Vector& values) const {
  gp::CheckData(points, values);
  auto conditioned = std::make_unique<FeaturePosterior>(*this);
  AppendRows(conditioned->features_, network_->Features(points));
  conditioned->values_.conservativeResize(values_.size() + values.size());
  conditioned->values_.tail(values.size()) = values;
  conditioned->Solve();
  return conditioned;
}

// The network has still seen every observation, so this flatters the model.
gp::Marginals FeaturePosterior::LeaveOneOut() const {
  const auto [mean, variance] = MarginalsOf(features_);
  const Eigen::ArrayXd from_others = (1 - variance.array() / noise_variance()).max(1e-12);
  return {values_.array() - (values_ - mean).array() / from_others, variance.array() / from_others};
}

}  // namespace sonde::neural
