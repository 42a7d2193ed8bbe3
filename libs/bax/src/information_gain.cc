#include "information_gain.h"

#include <algorithm>
#include <numeric>

#include "sonde/core/internal/linear_algebra.h"
#include "sonde/gp/internal/joint.h"

namespace sonde::bax {
namespace {

constexpr double kVarianceFloor = 1e-12;

std::vector<Index> Span(Index first, Index count) {
  std::vector<Index> rows(count);
  std::iota(rows.begin(), rows.end(), first);
  return rows;
}

}  // namespace

// The disputed points that have been conditioned on. They form a stack, so that sets can share its bottom.
struct InformationGain::Conditioning {
  Matrix covariance;           // Of all the disputed points given the core. Only the lower triangle is set.
  std::vector<Index> columns;  // The stack.
  Matrix factor;               // Its first rows hold the Cholesky factor L of the stack's covariance.
  Matrix whitened;  // Its first columns hold the scored points' covariance with the stack, times L⁻ᵀ.
};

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
  const Index count = std::ssize(disputed_rows);
  AppendRows(points_, members(disputed_rows, Eigen::all));
  Matrix with_core = points_;
  AppendRows(with_core, members(core_rows, Eigen::all));
  const gp::Joint joint(posterior, with_core);

  const std::vector<Index> core = Span(points_.rows(), std::ssize(core_rows));
  core_ = joint.Covariance(Span(0, points_.rows()), core);
  SolveRowsInPlace(Factorize(joint.Covariance(core, core)), core_);
  disputed_ = joint.Covariance(Span(0, scored_), Span(scored_, count));
  MultiplyByTranspose(core_.topRows(scored_), core_.bottomRows(count), disputed_, -1, 1);

  std::vector<std::vector<Index>> remainders;
  for (const std::vector<Index>& set : sets) {
    std::vector<Index>& columns = remainders.emplace_back();
    for (const Index row : set) {
      if (holders[row] < sets.size()) columns.push_back(column_of[row]);
    }
  }
  // Sets of a like size tend to have more in common.
  std::ranges::stable_sort(remainders, {}, &std::vector<Index>::size);
  const Index largest = std::ssize(remainders.back());
  Conditioning given = {.covariance = Matrix::Zero(count, count),
                        .factor = Matrix(largest, largest),
                        .whitened = Matrix(scored_, largest)};
  constexpr Index kStrip = 192;
  for (Index first = 0; first < count; first += kStrip) {
    const Index width = std::min(kStrip, count - first);
    given.covariance.block(first, first, count - first, width) =
        joint.Covariance(Span(scored_ + first, count - first), Span(scored_ + first, width));
  }
  SubtractGram(core_.bottomRows(count), given.covariance);
  AddRemainders(remainders, given, variance_.variance() - core_.topRows(scored_).rowwise().squaredNorm());
}

Matrix InformationGain::Factorize(Matrix covariance) const {
  covariance.diagonal().array() += options_.set_noise;
  Matrix factor(covariance.rows(), covariance.cols());
  CholeskyWithJitter(covariance, factor);
  return factor;
}

// One step of a blocked Cholesky factorisation, and of the triangular solve that goes with it.
void InformationGain::ConditionOn(const std::vector<Index>& columns, Conditioning& given,
                                  Vector& variance) const {
  const Index old = std::ssize(given.columns);
  const Index size = std::ssize(columns);
  given.columns.insert(given.columns.end(), columns.begin(), columns.end());
  auto rows = given.factor.block(old, 0, size, old + size);
  for (Index j = 0; j < rows.cols(); ++j) {
    for (Index i = std::max<Index>(j - old, 0); i < size; ++i) {
      const auto [low, high] = std::minmax(columns[i], given.columns[j]);
      rows(i, j) = given.covariance(high, low);
    }
  }
  SolveRowsInPlace(given.factor.topLeftCorner(old, old), rows.leftCols(old));
  Matrix schur = rows.rightCols(size).triangularView<Eigen::Lower>();
  SubtractGram(rows.leftCols(old), schur);
  rows.rightCols(size) = Factorize(std::move(schur));

  auto whitened = given.whitened.middleCols(old, size);
  for (Index j = 0; j < size; ++j) whitened.col(j) = disputed_.col(columns[j]);
  MultiplyByTranspose(given.whitened.leftCols(old), rows.leftCols(old), whitened, -1, 1);
  SolveRowsInPlace(rows.rightCols(size), whitened);
  for (const auto column : whitened.colwise()) variance -= column.cwiseAbs2();
}

void InformationGain::AddRemainders(std::span<const std::vector<Index>> sets, Conditioning& given,
                                    Vector variance) {
  std::vector<std::size_t> holders(disputed_.cols());
  for (const std::vector<Index>& set : sets) {
    for (const Index column : set) ++holders[column];
  }
  for (const Index column : given.columns) holders[column] = 0;
  std::vector<Index> shared;
  for (Index column = 0; column < disputed_.cols(); ++column) {
    if (holders[column] == sets.size()) shared.push_back(column);
  }
  if (!shared.empty()) ConditionOn(shared, given, variance);

  const Index size = std::ssize(given.columns);
  if (sets.size() == 1) {
    remainders_.push_back({given.columns,
                           options_.will_pick ? Matrix(given.factor.topLeftCorner(size, size)) : Matrix(),
                           search::PivotedVariance(variance.cwiseMax(kVarianceFloor))});
  } else {
    AddRemainders(sets.first(sets.size() / 2), given, variance);
    AddRemainders(sets.subspan(sets.size() / 2), given, std::move(variance));
  }
  given.columns.resize(size - shared.size());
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
    for (Index j = 0; j < weights.size(); ++j) given_set -= weights[j] * disputed_.col(columns[j]);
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
