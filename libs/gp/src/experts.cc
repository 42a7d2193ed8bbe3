#include "experts.h"

#include <algorithm>
#include <atomic>
#include <utility>

#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/internal/parallel.h"
#include "sonde/gp/internal/data.h"

namespace sonde::gp {
namespace {

// In numbers: 400 MB for the experts of all posteriors together.
constexpr Index kRoomForExperts = 50'000'000;
std::atomic<Index> room_in_use = 0;

Index RoomOf(const Expert& expert) {
  return expert.factor.size() + expert.coupling.size() + expert.centers.size();
}

// Each next one is the farthest from those before, among a sample of the rows.
std::vector<Index> SpreadRows(const Matrix& inputs, Index count) {
  const std::vector<Index> sample = RowsToFit(inputs.rows(), 16 * count);
  const Matrix pool = inputs(sample, Eigen::all);
  Vector nearest = Vector::Constant(pool.rows(), HUGE_VAL);
  Vector distances(pool.rows());
  std::vector<Index> rows;
  for (Index next = 0; std::ssize(rows) < count && nearest.maxCoeff(&next) > 1e-12;) {
    rows.push_back(sample[next]);
    SquaredDistances(pool, Matrix(pool.row(next)), distances);
    nearest = nearest.cwiseMin(distances);
  }
  return rows;
}

// The nearest rows outside a cell, and then its own.
Summary ChooseRows(const Backbone& backbone, Index cell) {
  const std::vector<Index>& own = backbone.partition.RowsOf(cell);
  Vector remoteness = backbone.partition.Remoteness(cell, backbone.inputs);
  remoteness(own).setConstant(HUGE_VAL);
  const Index count = std::min(backbone.options.neighbors, remoteness.size() - std::ssize(own));
  // A heap with the most remote at the top. Most rows fail the comparison with that.
  std::vector<std::pair<double, Index>> nearest(count, {HUGE_VAL, 0});
  for (Index row = 0; count > 0 && row < remoteness.size(); ++row) {
    if (!(remoteness[row] < nearest.front().first)) continue;
    std::ranges::pop_heap(nearest);
    nearest.back() = {remoteness[row], row};
    std::ranges::push_heap(nearest);
  }
  Summary summary = {.reach =
                         count > 0 && count == backbone.options.neighbors ? nearest.front().first : HUGE_VAL};
  for (const auto& [distance, row] : nearest) summary.rows.push_back(row);
  std::ranges::sort(summary.rows);
  summary.rows.insert(summary.rows.end(), own.begin(), own.end());
  return summary;
}

// Rasmussen and Williams (2006), equation 5.12, with u held at its mean. The cell's own observations are the
// last, so their precisions need only the corner of the factor.
Marginals HeldOut(const Backbone& backbone, const Expert& expert, const Vector& weights, Index own) {
  Matrix inverse(own, own);
  Matrix scratch(own, own);
  InvertCholesky(expert.factor.bottomRightCorner(own, own), inverse, scratch);
  const Eigen::ArrayXd with_noise = inverse.diagonal().cwiseInverse();
  const Index first = expert.data.size() - own;
  return {
      backbone.mean + expert.data.values.tail(own).array() - weights.segment(first, own).array() * with_noise,
      (with_noise - expert.data.noises.tail(own).array()).max(kSmallestVariance)};
}

}  // namespace

void Residuals::Append(const Residuals& more) {
  AppendRows(points, more.points);
  values = (Vector(points.rows()) << values, more.values).finished();
  noises = (Vector(points.rows()) << noises, more.noises).finished();
}

Backbone::Backbone(std::shared_ptr<const Posterior> a_prior, const Vector& length_scales,
                   const Observations& observations, const LargeOptions& an_options)
    : prior(std::move(a_prior)),
      options(an_options),
      mean(prior->Mean(observations.points.topRows(1))[0]),
      variance(prior->Predict(observations.points.topRows(1)).variance[0]),
      inverse_lengths(length_scales.cwiseInverse()),
      data{observations.points, observations.values.array() - mean,
           prior->noise_variance() * observations.NoiseFactors()},
      inputs(Scale(data.points)),
      partition(inputs, options.cell),
      inducing(data.points(SpreadRows(inputs, options.inducing), Eigen::all)),
      inducing_jitter(1e-9 * variance) {
  const Index count = inducing.rows();
  Matrix covariance = prior->Covariance(inducing, inducing);
  covariance.diagonal().array() += inducing_jitter;
  inducing_factor.setZero(count, count);
  inducing_jitter += CholeskyWithJitter(covariance, inducing_factor, variance);

  // The cells count as independent given u (Quiñonero-Candela and Rasmussen 2005). The last row takes the
  // values, so that one product gives u's precision and its right-hand side, both negated.
  constexpr Index kGroups = 8;
  std::vector<Matrix> sums(kGroups, Matrix::Zero(count + 1, count + 1));
  ForEachTask(kGroups, [&](Index group) {
    for (Index cell = group; cell < partition.size(); cell += kGroups) {
      const Expert expert(*this, data.Rows(partition.RowsOf(cell)));
      Matrix whitened = expert.coupling;
      AppendRows(whitened, SolveLower(expert.factor, expert.data.values).transpose());
      SubtractGram(whitened, sums[group]);
    }
  });
  for (Index group = 1; group < kGroups; ++group) sums[0] += sums[group];
  const Matrix precision = Matrix::Identity(count, count) - sums[0].topLeftCorner(count, count);
  precision_factor.setZero(count, count);
  CholeskyWithJitter(precision, precision_factor, count > 0 ? 1e-6 * precision.diagonal().maxCoeff() : 1);
  inducing_mean = SolveCholesky(precision_factor, -sums[0].row(count).head(count).transpose());
}

Matrix Backbone::Features(const Matrix& points) const {
  Matrix features = prior->Covariance(points, inducing);
  SolveRowsInPlace(inducing_factor, features);
  return features;
}

Matrix Backbone::CovarianceOfRest(const Residuals& some, const Matrix& features) const {
  constexpr Index kPanel = 96;
  Matrix covariance = Matrix::Zero(some.size(), some.size());
  for (Index first = 0; first < some.size(); first += kPanel) {
    const Index columns = std::min(kPanel, some.size() - first);
    covariance.block(first, first, some.size() - first, columns) = prior->Covariance(
        some.points.bottomRows(some.size() - first), some.points.middleRows(first, columns));
  }
  SubtractGram(features, covariance);
  covariance.diagonal() += some.noises;
  return covariance;
}

Expert::Expert(const Backbone& backbone, Residuals observations)
    : data(std::move(observations)), centers(data.points), factor(Matrix::Zero(data.size(), data.size())) {
  AppendRows(centers, backbone.inducing);
  const Matrix features = backbone.Features(data.points);
  CholeskyWithJitter(backbone.CovarianceOfRest(data, features), factor, backbone.variance);
  coupling = features.transpose();
  SolveRowsInPlace(factor, coupling);
}

Expert::Expert(const Backbone& backbone, const Expert& base, const Residuals& more) : data(base.data) {
  const Index known = data.size();
  const Index added = more.size();
  data.Append(more);
  centers = data.points;
  AppendRows(centers, backbone.inducing);

  const Matrix features = backbone.Features(more.points);
  Matrix whitened = backbone.prior->Covariance(more.points, base.data.points);
  SolveRowsInPlace(base.factor, whitened);
  Multiply(features, base.coupling, whitened, -1, 1);
  Matrix remainder = backbone.CovarianceOfRest(more, features);
  SubtractGram(whitened, remainder);
  factor.setZero(known + added, known + added);
  factor.topLeftCorner(known, known) = base.factor;
  factor.bottomLeftCorner(added, known) = whitened;
  CholeskyWithJitter(remainder, factor.bottomRightCorner(added, added), backbone.variance);

  coupling.resize(base.coupling.rows(), known + added);
  coupling << base.coupling, features.transpose();
  MultiplyByTranspose(base.coupling, whitened, coupling.rightCols(added), -1, 1);
  SolveRowsInPlace(factor.bottomRightCorner(added, added), coupling.rightCols(added));
}

Matrix Expert::Weights(const Backbone& backbone, const Matrix& inducing_values, const Matrix& targets) const {
  Matrix weights(centers.rows(), targets.cols());
  for (Index j = 0; j < targets.cols(); ++j) {
    const Vector whitened =
        SolveLower(factor, targets.col(j)) - coupling.transpose() * inducing_values.col(j);
    weights.col(j) << SolveLowerTranspose(factor, whitened),
        SolveLowerTranspose(backbone.inducing_factor, inducing_values.col(j) - coupling * whitened);
  }
  return weights;
}

Experts::Experts(std::shared_ptr<const Backbone> backbone)
    : backbone_(std::move(backbone)), slots_(backbone_->partition.size()) {}

Experts::Experts(const std::shared_ptr<const Experts>& base, const Residuals& more)
    : backbone_(base->backbone_),
      root_(base->root_ ? base->root_ : base),
      further_(base->further_),
      slots_(base->slots_.size()) {
  further_.Append(more);
  further_inputs_ = backbone_->Scale(further_.points);
}

Experts::~Experts() {
  for (const Index cell : kept_) room_in_use -= RoomOf(*slots_[cell].expert);
}

std::shared_ptr<const Summary> Experts::SummaryOf(Index cell) const { return Find(cell, false).summary; }
std::shared_ptr<const Expert> Experts::ExpertOf(Index cell) const { return Find(cell, true).expert; }

Matrix Experts::PointsAt(const std::vector<Index>& rows) const {
  const Matrix& own = backbone_->data.points;
  Matrix points(rows.size(), own.cols());
  for (Index i = 0; i < points.rows(); ++i)
    points.row(i) = rows[i] < own.rows() ? own.row(rows[i]) : further_.points.row(rows[i] - own.rows());
  return points;
}

std::vector<Index> Experts::FurtherRowsOf(Index cell) const {
  const double reach = root_->SummaryOf(cell)->reach;
  const Vector remoteness = backbone_->partition.Remoteness(cell, further_inputs_);
  std::vector<Index> rows;
  for (Index row = 0; row < remoteness.size(); ++row) {
    if (remoteness[row] <= reach || backbone_->partition.CellOf(further_inputs_.row(row)) == cell)
      rows.push_back(row);
  }
  return rows;
}

Experts::Slot Experts::Make(Index cell, std::shared_ptr<const Summary> known) const {
  const Backbone& backbone = *backbone_;
  Summary summary = known ? *known : root_ ? *root_->SummaryOf(cell) : ChooseRows(backbone, cell);
  const std::vector<Index> further = root_ ? FurtherRowsOf(cell) : std::vector<Index>();
  const auto expert = root_
                          ? std::make_shared<Expert>(backbone, *root_->ExpertOf(cell), further_.Rows(further))
                          : std::make_shared<Expert>(backbone, backbone.data.Rows(summary.rows));
  if (known) return {std::move(known), expert};
  for (const Index row : further) summary.rows.push_back(backbone.data.size() + row);
  summary.weights = expert->Weights(backbone, backbone.inducing_mean, expert->data.values);
  if (!root_)
    summary.held_out =
        HeldOut(backbone, *expert, summary.weights, std::ssize(backbone.partition.RowsOf(cell)));
  return {std::make_shared<Summary>(std::move(summary)), expert};
}

Experts::Slot Experts::Find(Index cell, bool needs_expert) const {
  // However little room is left, so that a climb does not make its expert at every step.
  constexpr std::size_t kFewestKept = 2;
  std::unique_lock lock(mutex_);
  Slot slot = slots_[cell];
  if (slot.summary && !needs_expert) return slot;
  if (!slot.expert) {
    lock.unlock();
    if (root_ && FurtherRowsOf(cell).empty()) return root_->Find(cell, needs_expert);
    slot = Make(cell, slot.summary);
    lock.lock();
    if (!slots_[cell].expert) room_in_use += RoomOf(*slot.expert);
    slots_[cell] = slot;
  }
  std::erase(kept_, cell);
  kept_.push_back(cell);
  while (room_in_use > kRoomForExperts && kept_.size() > kFewestKept) {
    room_in_use -= RoomOf(*std::exchange(slots_[kept_.front()].expert, nullptr));
    kept_.erase(kept_.begin());
  }
  return slot;
}

}  // namespace sonde::gp
