#include "information_gain.h"

#include "sonde/core/internal/linear_algebra.h"
#include "sonde/gp/internal/data.h"

namespace sonde::bax {
namespace {

constexpr double kVarianceFloor = 1e-12;

}  // namespace

InformationGain::InformationGain(const gp::Posterior& posterior, const Matrix& scored, const Matrix& members,
                                 const std::vector<std::vector<Index>>& sets, const GainOptions& options)
    : posterior_(posterior),
      options_(options),
      scored_(scored.rows()),
      variance_(posterior.Predict(scored).variance),
      points_(scored) {
  std::vector<std::size_t> holders(members.rows());
  for (const std::vector<Index>& set : sets) {
    for (const Index row : set) ++holders[row];
  }
  std::vector<Index> core_rows;
  std::vector<Index> disputed_rows;
  std::vector<Index> column_of(members.rows());
  for (Index row = 0; row < members.rows(); ++row) {
    column_of[row] = std::ssize(disputed_rows);
    if (holders[row] > 0) (holders[row] == sets.size() ? core_rows : disputed_rows).push_back(row);
  }
  const Matrix core = members(core_rows, Eigen::all);
  const Matrix disputed = members(disputed_rows, Eigen::all);
  AppendRows(points_, disputed);

  core_ = posterior.Covariance(points_, core);
  SolveRowsInPlace(Factorize(posterior.Covariance(core, core)), core_);
  const Vector given_core = variance_.variance() - core_.topRows(scored_).rowwise().squaredNorm();
  disputed_ = posterior.Covariance(points_, disputed);
  MultiplyByTranspose(core_, core_.bottomRows(disputed.rows()), disputed_, -1, 1);

  for (const std::vector<Index>& set : sets) {
    std::vector<Index> columns;
    for (const Index row : set) {
      if (holders[row] < sets.size()) columns.push_back(column_of[row]);
    }
    remainders_.push_back(ConditionOn(std::move(columns), given_core));
  }
}

Matrix InformationGain::Factorize(Matrix covariance) const {
  covariance.diagonal().array() += options_.set_noise;
  Matrix factor(covariance.rows(), covariance.cols());
  CholeskyWithJitter(covariance, factor);
  return factor;
}

InformationGain::Remainder InformationGain::ConditionOn(std::vector<Index> columns, Vector variance) const {
  const Index size = std::ssize(columns);
  Matrix covariance(size, size);  // Only the lower triangle is read.
  for (Index j = 0; j < size; ++j) {
    for (Index i = j; i < size; ++i) covariance(i, j) = disputed_(scored_ + columns[i], columns[j]);
  }
  Matrix factor = Factorize(std::move(covariance));
  Matrix block;
  gp::ForEachBlock(scored_, [&](Index first, Index count) {
    block.resize(count, factor.cols());
    for (Index j = 0; j < block.cols(); ++j) block.col(j) = disputed_.col(columns[j]).segment(first, count);
    SolveRowsInPlace(factor, block);
    for (const auto column : block.colwise()) variance.segment(first, count) -= column.cwiseAbs2();
  });
  return {std::move(columns), options_.will_pick ? std::move(factor) : Matrix(),
          search::PivotedVariance(variance.cwiseMax(kVarianceFloor))};
}

Vector InformationGain::Values() const {
  const auto entropy = [&](const search::PivotedVariance& pivoted) {
    return 0.5 * (pivoted.variance().array() + options_.entropy_noise).log();
  };
  Eigen::ArrayXd remaining = Eigen::ArrayXd::Zero(scored_);
  for (const Remainder& remainder : remainders_) remaining += entropy(remainder.variance);
  return entropy(variance_) - remaining / static_cast<double>(remainders_.size());
}

void InformationGain::Pick(Index row) {
  Vector covariance = posterior_.Covariance(points_, points_.row(row));
  variance_.Pick(row, covariance.head(scored_), options_.entropy_noise);
  Multiply(core_, Vector(core_.row(row)), covariance, -1, 1);
  for (auto& [columns, factor, variance] : remainders_) {
    const Vector weights = SolveCholesky(factor, covariance.tail(disputed_.cols())(columns));
    Vector given_set = covariance.head(scored_);
    for (Index j = 0; j < weights.size(); ++j)
      given_set -= weights[j] * disputed_.col(columns[j]).head(scored_);
    variance.Pick(row, std::move(given_set), options_.entropy_noise);
  }
}

PointInformationGain::PointInformationGain(const gp::Posterior& posterior, Matrix targets,
                                           const GainOptions& options)
    : posterior_(posterior),
      targets_(std::move(targets)),
      precisions_((posterior.Predict(targets_).variance.array() + options.set_noise).inverse()),
      entropy_noise_(options.entropy_noise) {}

Vector PointInformationGain::Values(const PointSet& points) const {
  const Eigen::ArrayXd before = posterior_.Predict(points.points()).variance.array() + entropy_noise_;
  const Eigen::ArrayXXd drops =
      posterior_.Covariance(points.points(), targets_).array().square().rowwise() * precisions_.transpose();
  return 0.5 * (before.log() - ((-drops).colwise() + before).max(kVarianceFloor).log().rowwise().mean());
}

double PointInformationGain::ValueAndGradient(const Vector& point, Vector& gradient) const {
  const gp::MarginalWithGradient marginal = posterior_.PredictWithGradient(point);
  const double before = marginal.variance + entropy_noise_;
  const Eigen::ArrayXd covariances = posterior_.Covariance(targets_, point.transpose());
  const Eigen::ArrayXd after = (before - covariances.square() * precisions_).max(kVarianceFloor);
  const Vector weights = covariances * precisions_ / after / static_cast<double>(after.size());
  gradient = 0.5 * (1 / before - after.inverse().mean()) * marginal.variance_gradient +
             posterior_.CovarianceGradient(point, targets_).lazyProduct(weights);
  return 0.5 * (std::log(before) - after.log().mean());
}

}  // namespace sonde::bax
