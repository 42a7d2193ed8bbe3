#include "sum_posterior.h"

#include <cmath>

#include "sonde/core/sampling.h"
#include "sonde/gp/internal/data.h"
#include "sonde/gp/internal/large_process.h"

namespace sonde::gp {
namespace {

// The prior of one part, on that part's scaled inputs.
GaussianProcess PriorOf(const SumKernel& kernel, const SumKernel::Part& part) {
  const Index inputs = part.inverse_lengths.size();
  return {Matrix(0, inputs),
          Vector(),
          {.length_scales = Vector::Ones(inputs), .output_scale = part.variance},
          {.kernel = kernel.kernel, .paths = {.features = inputs == 1 ? 256 : 1024}}};
}

// A draw of the trend is uᵀ A u, where u is the point with a 1 appended and A has independent entries.
Matrix DrawTrend(const SumKernel& kernel, Index dimension, Rng& rng) {
  return std::sqrt(kernel.trend_variance) * NormalMatrix(dimension + 1, dimension + 1, rng);
}

Vector TrendValues(const Matrix& coefficients, const Matrix& points) {
  Matrix extended(points.rows(), points.cols() + 1);
  extended << points, Vector::Ones(points.rows());
  return extended.lazyProduct(coefficients).cwiseProduct(extended).rowwise().sum();
}

}  // namespace

class SumPosterior::Path final : public Function {
 public:
  Path(SumPosterior posterior, Rng& rng)
      : posterior_(std::move(posterior)),
        trend_(DrawTrend(posterior_.kernel_, posterior_.points_.cols(), rng)) {
    for (const SumKernel::Part& part : parts())
      priors_.push_back(PriorOf(posterior_.kernel_, part).Sample(rng));
    correction_ = posterior_.Correction(PriorValues(posterior_.points_), rng);
  }

  Vector Values(const PointSet& points) const override {
    Vector values = PriorValues(points.points()).array() + posterior_.mean_;
    posterior_.AddExpansion(points.points(), correction_, values);
    return values;
  }

  double ValueAndGradient(const Vector& point, Vector& gradient) const override {
    Matrix gradients;
    double value = posterior_.mean_ + TrendValues(trend_, point.transpose())[0] +
                   posterior_.kernel_.Row(point, posterior_.points_, gradients).dot(correction_);
    const Matrix symmetric = (trend_ + trend_.transpose()).topRows(point.size());
    gradient = gradients.transpose() * correction_ + symmetric.leftCols(point.size()) * point +
               symmetric.rightCols(1);
    Vector own;
    for (std::size_t i = 0; i < priors_.size(); ++i) {
      const SumKernel::Part& part = parts()[i];
      value += priors_[i]->ValueAndGradient(part.Scale(point.transpose()).transpose(), own);
      gradient.segment(part.first_input, own.size()) += own.cwiseProduct(part.inverse_lengths);
    }
    return value;
  }

 private:
  const std::vector<SumKernel::Part>& parts() const { return posterior_.kernel_.parts; }

  Vector PriorValues(const Matrix& points) const {
    Vector values = TrendValues(trend_, points);
    for (std::size_t i = 0; i < priors_.size(); ++i)
      values += priors_[i]->Values(PointSet(parts()[i].Scale(points)));
    return values;
  }

  SumPosterior posterior_;
  Matrix trend_;
  std::vector<std::unique_ptr<Function>> priors_;
  Vector correction_;
};

SumPosterior::SumPosterior(SumKernel kernel, const Observations& observations)
    : kernel_(std::move(kernel)),
      points_(observations.points),
      values_(observations.values),
      noises_(kernel_.noise_variance * observations.NoiseFactors()) {
  Factorize();
  const Vector constant = SolveLower(factor_, Vector::Ones(values_.size()));
  mean_ = constant.dot(SolveLower(factor_, values_)) / constant.squaredNorm();
  weights_ = SolveCholesky(factor_, values_.array() - mean_);
}

std::shared_ptr<const Posterior> SumPosterior::Prior() const {
  auto prior = std::make_shared<SumPosterior>(*this);
  prior->points_.resize(0, points_.cols());
  prior->factor_ = Matrix();
  prior->values_ = prior->noises_ = prior->weights_ = Vector();
  prior->jitter_ = 0;
  return prior;
}

void SumPosterior::Factorize() {
  Matrix covariance = kernel_.Covariance(points_, points_);
  covariance.diagonal() = (1 + kRoundingMargin) * covariance.diagonal() + noises_;
  factor_.setZero(points_.rows(), points_.rows());
  jitter_ = CholeskyWithJitter(covariance, factor_);
}

Matrix SumPosterior::Whiten(ConstMatrixView points) const {
  CheckDimension(points.cols(), points_.cols());
  Matrix whitened = kernel_.Covariance(points, points_);
  SolveRowsInPlace(factor_, whitened);
  return whitened;
}

void SumPosterior::AddExpansion(const Matrix& points, ConstMatrixView coefficients, MatrixView values) const {
  ForEachBlock(points.rows(), [&](Index first, Index rows) {
    CheckDimension(points.cols(), points_.cols());
    Multiply(kernel_.Covariance(points.middleRows(first, rows), points_), coefficients,
             values.middleRows(first, rows), 1, 1);
  });
}

Vector SumPosterior::Correction(const Vector& prior_values, Rng& rng) const {
  const Vector noise = noises_.unaryExpr([&](double variance) { return std::sqrt(variance + jitter_); })
                           .cwiseProduct(NormalMatrix(noises_.size(), 1, rng));
  return weights_ - SolveCholesky(factor_, prior_values + noise);
}

Vector SumPosterior::Mean(const Matrix& points) const {
  Vector mean = Vector::Constant(points.rows(), mean_);
  AddExpansion(points, weights_, mean);
  return mean;
}

Marginals SumPosterior::Predict(const Matrix& points) const {
  Marginals marginals = {Vector::Constant(points.rows(), mean_), kernel_.Variances(points)};
  ForEachBlock(points.rows(), [&](Index first, Index rows) {
    CheckDimension(points.cols(), points_.cols());
    Matrix block = kernel_.Covariance(points.middleRows(first, rows), points_);
    Multiply(block, weights_, marginals.mean.segment(first, rows), 1, 1);
    SolveRowsInPlace(factor_, block);
    for (const auto column : block.colwise()) marginals.variance.segment(first, rows) -= column.cwiseAbs2();
  });
  marginals.variance = marginals.variance.cwiseMax(kSmallestVariance);
  return marginals;
}

MarginalWithGradient SumPosterior::PredictWithGradient(const Vector& point) const {
  CheckDimension(point.size(), points_.cols());
  Matrix gradients;
  const Vector row = kernel_.Row(point, points_, gradients);
  const Vector whitened = SolveLower(factor_, row);
  const double variance = kernel_.Variances(point.transpose())[0] - whitened.squaredNorm();
  MarginalWithGradient result = {.mean = mean_ + row.dot(weights_),
                                 .variance = std::max(variance, kSmallestVariance),
                                 .mean_gradient = gradients.transpose() * weights_,
                                 .variance_gradient = Vector::Zero(point.size())};
  if (variance > kSmallestVariance) {
    result.variance_gradient =
        kernel_.VarianceGradient(point) - 2 * gradients.transpose() * SolveLowerTranspose(factor_, whitened);
  }
  return result;
}

Matrix SumPosterior::Covariance(const Matrix& a, const Matrix& b) const {
  if (points_.rows() == 0) return kernel_.Covariance(a, b);
  const Matrix b_whitened = Whiten(b);
  Matrix covariance(a.rows(), b.rows());
  ForEachBlock(a.rows(), [&](Index first, Index rows) {
    const Matrix a_whitened = Whiten(a.middleRows(first, rows));
    covariance.middleRows(first, rows) = kernel_.Covariance(a.middleRows(first, rows), b);
    MultiplyByTranspose(a_whitened, b_whitened, covariance.middleRows(first, rows), -1, 1);
  });
  return covariance;
}

Matrix SumPosterior::CovarianceGradient(const Vector& point, const Matrix& others) const {
  CheckDimension(point.size(), points_.cols());
  const Matrix others_whitened = Whiten(others);
  Matrix gradients;
  kernel_.Row(point, points_, gradients);
  Matrix whitened = gradients.transpose();
  SolveRowsInPlace(factor_, whitened);
  kernel_.Row(point, others, gradients);
  Matrix gradient = gradients.transpose();
  MultiplyByTranspose(whitened, others_whitened, gradient, -1, 1);
  return gradient;
}

std::unique_ptr<Function> SumPosterior::Sample(Rng& rng) const { return std::make_unique<Path>(*this, rng); }

Matrix SumPosterior::SampleValues(const PointSet& points, Index count, Rng& rng) const {
  Matrix all = points.points();
  AppendRows(all, points_);
  Matrix prior = Matrix::Zero(all.rows(), count);
  for (const SumKernel::Part& part : kernel_.parts)
    prior += PriorOf(kernel_, part).SampleValues(PointSet(part.Scale(all)), count, rng);
  Matrix corrections(points_.rows(), count);
  for (Index j = 0; j < count; ++j) {
    if (kernel_.trend_variance > 0) prior.col(j) += TrendValues(DrawTrend(kernel_, all.cols(), rng), all);
    corrections.col(j) = Correction(prior.col(j).tail(points_.rows()), rng);
  }
  Matrix values = prior.topRows(points.size()).array() + mean_;
  AddExpansion(points.points(), corrections, values);
  return values;
}

std::unique_ptr<Posterior> SumPosterior::Condition(const Matrix& points, const Vector& values) const {
  return Extend(points, values, kernel_.noise_variance);
}

std::unique_ptr<Posterior> SumPosterior::Extend(const Matrix& points, const Vector& values,
                                                double noise) const {
  CheckData(points, values);
  auto extended = std::make_unique<SumPosterior>(*this);
  if (values.size() == 0) return extended;
  CheckDimension(points.cols(), points_.cols());
  AppendRows(extended->points_, points);
  extended->values_ = (Vector(extended->points_.rows()) << values_, values).finished();
  extended->noises_.conservativeResizeLike(Vector::Constant(extended->values_.size(), noise));
  extended->Factorize();
  extended->weights_ = SolveCholesky(extended->factor_, extended->values_.array() - mean_);
  return extended;
}

// Rasmussen and Williams (2006), equation 5.12.
Marginals SumPosterior::LeaveOneOut() const {
  Matrix inverse(factor_.rows(), factor_.rows());
  Matrix scratch(factor_.rows(), factor_.rows());
  InvertCholesky(factor_, inverse, scratch);
  const Eigen::ArrayXd with_noise = inverse.diagonal().cwiseInverse();
  return {values_.array() - weights_.array() * with_noise,
          (with_noise - noises_.array() - jitter_).max(kSmallestVariance)};
}

std::shared_ptr<const Posterior> SumFit::MakeProcess() const {
  const SumKernel kernel(options, observations.points.cols(), logs);
  if (observations.size() <= kMostExactObservations)
    return std::make_shared<SumPosterior>(kernel, observations);
  if (options.has_quadratic_trend) throw std::logic_error("a large process needs a constant variance");
  const SumPosterior sample(kernel, observations.Rows(RowsToFit(observations.size(), 300)));
  return MakeLargeProcess(sample.Prior(), kernel.parts.front().inverse_lengths.cwiseInverse(), observations);
}

}  // namespace sonde::gp
