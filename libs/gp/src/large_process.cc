#include "large_process.h"

#include <cmath>
#include <map>

#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/internal/parallel.h"
#include "sonde/core/sampling.h"
#include "sonde/gp/internal/data.h"

namespace sonde::gp {
namespace {

Index CellOf(const Backbone& backbone, const Vector& point) {
  CheckDimension(point.size(), backbone.inverse_lengths.size());
  return backbone.partition.CellOf(point.cwiseProduct(backbone.inverse_lengths));
}

std::map<Index, std::vector<Index>> RowsByCell(const Backbone& backbone, const Matrix& points) {
  std::map<Index, std::vector<Index>> rows;
  for (Index row = 0; row < points.rows(); ++row) rows[CellOf(backbone, points.row(row))].push_back(row);
  return rows;
}

// Calls body(cell, rows) for each cell that holds some of the points, as tasks.
void ForEachCell(const Backbone& backbone, const Matrix& points,
                 const std::function<void(Index, const std::vector<Index>&)>& body) {
  const std::map<Index, std::vector<Index>> by_cell = RowsByCell(backbone, points);
  const std::vector<std::pair<Index, std::vector<Index>>> groups(by_cell.begin(), by_cell.end());
  ForEachTask(std::ssize(groups), [&](Index i) { body(groups[i].first, groups[i].second); });
}

// k(points, centers) weights.
Matrix Expand(const Backbone& backbone, const Matrix& points, const Matrix& centers, const Matrix& weights) {
  Matrix values(points.rows(), weights.cols());
  ForEachBlock(points.rows(), [&](Index first, Index rows) {
    Multiply(backbone.prior->Covariance(points.middleRows(first, rows), centers), weights,
             values.middleRows(first, rows));
  });
  return values;
}

// Points as one expert sees them, a row each. The covariance of two is k - φ·φ' - w·w' + g·g'. That of points
// of different cells is g·g' alone.
struct Projection {
  // `covariances` are those with the expert's centres.
  Projection(const Backbone& backbone, const Expert& expert, const Matrix& covariances)
      : features(covariances.rightCols(backbone.inducing.rows())),
        whitened(covariances.leftCols(expert.data.size())) {
    Solve(backbone.inducing_factor, features);
    Solve(expert.factor, whitened);
    Multiply(features, expert.coupling, whitened, -1, 1);
    shared = features;
    MultiplyByTranspose(whitened, expert.coupling, shared, -1, 1);
    Solve(backbone.precision_factor, shared);
  }

  static void Solve(const Matrix& factor, Matrix& rows) {
    if (rows.rows() > 1) return SolveRowsInPlace(factor, rows);
    rows = SolveLower(factor, rows.transpose()).transpose();
  }

  Vector Variances(const Backbone& backbone) const {
    const Vector of_rest =
        backbone.variance - (features.rowwise().squaredNorm() + whitened.rowwise().squaredNorm()).array();
    return (of_rest.cwiseMax(0) + shared.rowwise().squaredNorm()).cwiseMax(kSmallestVariance);
  }

  Matrix features;  // φ.
  Matrix whitened;  // w: the covariances of r with the expert's observations, times R⁻ᵀ.
  Matrix shared;    // g: how f depends on u, times the root of u's covariance.
};

Projection Project(const Backbone& backbone, const Expert& expert, const Matrix& points) {
  return {backbone, expert, backbone.prior->Covariance(points, expert.centers)};
}

// The derivatives of -φ·φ' - w·w' + g·g' by a point's covariances with the centres, for the primed vectors
// given.
Vector PullBack(const Backbone& backbone, const Expert& expert, const Vector& features,
                const Vector& whitened, const Vector& shared) {
  const Vector by_dependence = SolveLowerTranspose(backbone.precision_factor, shared);
  const Vector by_whitened = -whitened - expert.coupling.transpose() * by_dependence;
  Vector derivatives(expert.centers.rows());
  derivatives << SolveLowerTranspose(expert.factor, by_whitened),
      SolveLowerTranspose(backbone.inducing_factor, by_dependence - features - expert.coupling * by_whitened);
  return derivatives;
}

Matrix SharedParts(const Experts& experts, const Matrix& points) {
  const Backbone& backbone = experts.backbone();
  Matrix shared(points.rows(), backbone.inducing.rows());
  ForEachCell(backbone, points, [&](Index cell, const std::vector<Index>& rows) {
    shared(rows, Eigen::all) = Project(backbone, *experts.ExpertOf(cell), points(rows, Eigen::all)).shared;
  });
  return shared;
}

// Matheron's rule turns paths of the prior into paths of the posterior, a column each. All cells share a draw
// of u, and each corrects the paths at its own observations.
class Corrections {
 public:
  // Values of prior paths include the mean.
  Corrections(const Backbone& backbone, const Matrix& prior_at_inducing, Rng& rng)
      : inducing_values_(NormalMatrix(prior_at_inducing.rows(), prior_at_inducing.cols(), rng)),
        noises_(rng.Stream("noises", rng.Below(Index{1} << 62))) {
    const Matrix jitters = std::sqrt(backbone.inducing_jitter) *
                           NormalMatrix(prior_at_inducing.rows(), prior_at_inducing.cols(), rng);
    for (Index j = 0; j < jitters.cols(); ++j) {
      inducing_values_.col(j) =
          backbone.inducing_mean + SolveLowerTranspose(backbone.precision_factor, inducing_values_.col(j)) -
          SolveLower(backbone.inducing_factor,
                     (prior_at_inducing.col(j) + jitters.col(j)).array() - backbone.mean);
    }
  }

  Matrix Weights(const Backbone& backbone, Index cell, const Expert& expert,
                 const Matrix& prior_at_data) const {
    Rng rng = noises_.Stream("cell", cell);
    const Vector deviations = expert.data.noises.unaryExpr([](double noise) { return std::sqrt(noise); });
    const Matrix noisy =
        prior_at_data + deviations.asDiagonal() * NormalMatrix(deviations.size(), prior_at_data.cols(), rng);
    return expert.Weights(backbone, inducing_values_,
                          ((-noisy).colwise() + expert.data.values).array() + backbone.mean);
  }

 private:
  // The drawn u, less that of the prior path.
  Matrix inducing_values_;
  Rng noises_;
};

class LargePath final : public Function {
 public:
  LargePath(std::shared_ptr<const Experts> experts, Rng& rng)
      : experts_(std::move(experts)),
        backbone_(experts_->backbone()),
        prior_(backbone_.prior->Sample(rng)),
        corrections_(backbone_, prior_->Values(PointSet(backbone_.inducing)), rng) {}

  Vector Values(const PointSet& points) const override {
    Vector values = prior_->Values(points);
    ForEachCell(backbone_, points.points(), [&](Index cell, const std::vector<Index>& rows) {
      const auto& [centers, weights] = PieceOf(cell);
      values(rows) += Expand(backbone_, points.points()(rows, Eigen::all), centers, weights);
    });
    return values;
  }

  double ValueAndGradient(const Vector& point, Vector& gradient) const override {
    const auto& [centers, weights] = PieceOf(CellOf(backbone_, point));
    const double value = prior_->ValueAndGradient(point, gradient);
    gradient += backbone_.prior->CovarianceGradient(point, centers) * weights;
    return value + backbone_.prior->Covariance(centers, point.transpose()).col(0).dot(weights);
  }

 private:
  // The centres and the weights of the correction in a cell.
  const std::pair<Matrix, Vector>& PieceOf(Index cell) const {
    std::unique_lock lock(mutex_);
    if (const auto found = pieces_.find(cell); found != pieces_.end()) return found->second;
    lock.unlock();
    const std::shared_ptr<const Expert> expert = experts_->ExpertOf(cell);
    Vector weights =
        corrections_.Weights(backbone_, cell, *expert, prior_->Values(PointSet(expert->data.points)));
    lock.lock();
    return pieces_.try_emplace(cell, expert->centers, std::move(weights)).first->second;
  }

  std::shared_ptr<const Experts> experts_;
  const Backbone& backbone_;
  std::unique_ptr<Function> prior_;
  Corrections corrections_;
  mutable std::mutex mutex_;
  mutable std::map<Index, std::pair<Matrix, Vector>> pieces_;
};

}  // namespace

Vector LargeProcess::Mean(const Matrix& points) const {
  const Backbone& backbone = experts_->backbone();
  Vector mean = Vector::Constant(points.rows(), backbone.mean);
  ForEachCell(backbone, points, [&](Index cell, const std::vector<Index>& rows) {
    const std::shared_ptr<const Summary> summary = experts_->SummaryOf(cell);
    Matrix centers = experts_->PointsAt(summary->rows);
    AppendRows(centers, backbone.inducing);
    mean(rows) += Expand(backbone, points(rows, Eigen::all), centers, summary->weights);
  });
  return mean;
}

Marginals LargeProcess::Predict(const Matrix& points) const {
  const Backbone& backbone = experts_->backbone();
  Marginals marginals = {Vector(points.rows()), Vector(points.rows())};
  ForEachCell(backbone, points, [&](Index cell, const std::vector<Index>& rows) {
    const std::shared_ptr<const Expert> expert = experts_->ExpertOf(cell);
    const std::shared_ptr<const Summary> summary = experts_->SummaryOf(cell);
    ForEachBlock(std::ssize(rows), [&](Index first, Index count) {
      const std::vector<Index> some(rows.begin() + first, rows.begin() + first + count);
      const Matrix covariances = backbone.prior->Covariance(points(some, Eigen::all), expert->centers);
      marginals.mean(some) = Vector(covariances * summary->weights).array() + backbone.mean;
      marginals.variance(some) = Projection(backbone, *expert, covariances).Variances(backbone);
    });
  });
  return marginals;
}

MarginalWithGradient LargeProcess::PredictWithGradient(const Vector& point) const {
  const Backbone& backbone = experts_->backbone();
  const Index cell = CellOf(backbone, point);
  const std::shared_ptr<const Expert> expert = experts_->ExpertOf(cell);
  const std::shared_ptr<const Summary> summary = experts_->SummaryOf(cell);
  const Vector covariances = backbone.prior->Covariance(expert->centers, point.transpose());
  const Matrix jacobian = backbone.prior->CovarianceGradient(point, expert->centers);
  const Projection own(backbone, *expert, covariances.transpose());
  const double variance = own.Variances(backbone)[0];
  const Vector pulled =
      PullBack(backbone, *expert, own.features.row(0), own.whitened.row(0), own.shared.row(0));
  return {.mean = backbone.mean + covariances.dot(summary->weights),
          .variance = variance,
          .mean_gradient = jacobian * summary->weights,
          .variance_gradient = (variance > kSmallestVariance ? 2 : 0) * Vector(jacobian * pulled)};
}

Matrix LargeProcess::Covariance(const Matrix& a, const Matrix& b) const {
  const Backbone& backbone = experts_->backbone();
  const Matrix b_shared = SharedParts(*experts_, b);
  const std::map<Index, std::vector<Index>> b_rows = RowsByCell(backbone, b);
  Matrix covariance(a.rows(), b.rows());
  ForEachCell(backbone, a, [&](Index cell, const std::vector<Index>& rows) {
    const std::shared_ptr<const Expert> expert = experts_->ExpertOf(cell);
    const std::vector<Index> columns = b_rows.contains(cell) ? b_rows.at(cell) : std::vector<Index>();
    const Matrix others = b(columns, Eigen::all);
    std::optional<Projection> theirs;
    if (!columns.empty()) theirs = Project(backbone, *expert, others);
    ForEachBlock(std::ssize(rows), [&](Index first, Index count) {
      const std::vector<Index> some(rows.begin() + first, rows.begin() + first + count);
      const Projection own = Project(backbone, *expert, a(some, Eigen::all));
      Matrix block(count, b.rows());
      MultiplyByTranspose(own.shared, b_shared, block);
      if (theirs) {
        Matrix of_rest = backbone.prior->Covariance(a(some, Eigen::all), others);
        MultiplyByTranspose(own.features, theirs->features, of_rest, -1, 1);
        MultiplyByTranspose(own.whitened, theirs->whitened, of_rest, -1, 1);
        block(Eigen::all, columns) += of_rest;
      }
      covariance(some, Eigen::all) = block;
    });
  });
  return covariance;
}

Matrix LargeProcess::CovarianceGradient(const Vector& point, const Matrix& others) const {
  const Backbone& backbone = experts_->backbone();
  const Index cell = CellOf(backbone, point);
  const std::shared_ptr<const Expert> expert = experts_->ExpertOf(cell);
  const Matrix jacobian = backbone.prior->CovarianceGradient(point, expert->centers);
  Matrix gradient = backbone.prior->CovarianceGradient(point, others);
  for (const auto& [their_cell, rows] : RowsByCell(backbone, others)) {
    const Projection theirs = Project(backbone, *experts_->ExpertOf(their_cell), others(rows, Eigen::all));
    const bool is_same_cell = their_cell == cell;
    for (Index i = 0; i < std::ssize(rows); ++i) {
      if (!is_same_cell) gradient.col(rows[i]).setZero();
      gradient.col(rows[i]) +=
          jacobian *
          PullBack(backbone, *expert,
                   is_same_cell ? Vector(theirs.features.row(i)) : Vector::Zero(backbone.inducing.rows()),
                   is_same_cell ? Vector(theirs.whitened.row(i)) : Vector::Zero(expert->data.size()),
                   theirs.shared.row(i));
    }
  }
  return gradient;
}

std::unique_ptr<Function> LargeProcess::Sample(Rng& rng) const {
  return std::make_unique<LargePath>(experts_, rng);
}

Matrix LargeProcess::SampleValues(const PointSet& points, Index count, Rng& rng) const {
  const Backbone& backbone = experts_->backbone();
  Matrix all = backbone.data.points;
  for (const Matrix* more : {&experts_->further().points, &backbone.inducing, &points.points()})
    AppendRows(all, *more);
  const Matrix prior = backbone.prior->SampleValues(PointSet(all), count, rng);
  const Corrections corrections(
      backbone, prior.middleRows(backbone.data.size() + experts_->further().size(), backbone.inducing.rows()),
      rng);
  Matrix values = prior.bottomRows(points.size());
  ForEachCell(backbone, points.points(), [&](Index cell, const std::vector<Index>& rows) {
    const std::shared_ptr<const Expert> expert = experts_->ExpertOf(cell);
    const Matrix weights =
        corrections.Weights(backbone, cell, *expert, prior(experts_->SummaryOf(cell)->rows, Eigen::all));
    values(rows, Eigen::all) += Expand(backbone, points.points()(rows, Eigen::all), expert->centers, weights);
  });
  return values;
}

std::unique_ptr<Posterior> LargeProcess::Condition(const Matrix& points, const Vector& values) const {
  return Extend(points, values, noise_variance());
}

std::unique_ptr<Posterior> LargeProcess::Extend(const Matrix& points, const Vector& values,
                                                double noise) const {
  CheckData(points, values);
  if (values.size() == 0) return std::make_unique<LargeProcess>(experts_);
  const Backbone& backbone = experts_->backbone();
  CheckDimension(points.cols(), backbone.inverse_lengths.size());
  const Residuals more = {points, values.array() - backbone.mean, Vector::Constant(values.size(), noise)};
  return std::make_unique<LargeProcess>(std::make_shared<Experts>(experts_, more));
}

Marginals LargeProcess::LeaveOneOut() const {
  const Backbone& backbone = experts_->backbone();
  return LeaveOneOutIn(RowsOtherThan({}, backbone.partition.size()));
}

Marginals LargeProcess::LeaveOneOutAround(const Matrix& points) const {
  std::vector<Index> cells;
  for (const auto& [cell, rows] : RowsByCell(experts_->backbone(), points)) cells.push_back(cell);
  return LeaveOneOutIn(cells);
}

Marginals LargeProcess::LeaveOneOutIn(const std::vector<Index>& cells) const {
  const Backbone& backbone = experts_->backbone();
  const Vector unknown = Vector::Constant(backbone.data.size(), std::nan(""));
  Marginals marginals = {unknown, unknown};
  ForEachTask(std::ssize(cells), [&](Index i) {
    const Index cell = cells[i];
    const std::shared_ptr<const Summary> summary = experts_->SummaryOf(cell);
    marginals.mean(backbone.partition.RowsOf(cell)) = summary->held_out.mean;
    marginals.variance(backbone.partition.RowsOf(cell)) = summary->held_out.variance;
  });
  return marginals;
}

std::shared_ptr<const Posterior> MakeLargeProcess(std::shared_ptr<const Posterior> prior,
                                                  const Vector& length_scales,
                                                  const Observations& observations,
                                                  const LargeOptions& options) {
  CheckData(observations.points, observations.values);
  return std::make_shared<LargeProcess>(std::make_shared<Experts>(
      std::make_shared<Backbone>(std::move(prior), length_scales, observations, options)));
}

std::shared_ptr<const Posterior> MakeProcessOfAnySize(const Observations& observations,
                                                      const Hyperparameters& hyperparameters,
                                                      const ModelOptions& options) {
  if (observations.size() <= kMostExactObservations)
    return std::make_shared<GaussianProcess>(MakeProcess(observations, hyperparameters, options));
  return MakeLargeProcess(std::make_shared<GaussianProcess>(Matrix(), Vector(), hyperparameters, options),
                          hyperparameters.length_scales, observations);
}

}  // namespace sonde::gp
