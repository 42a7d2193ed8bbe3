#include "sonde/search/internal/batch.h"

#include "sonde/core/internal/linear_algebra.h"
#include "sonde/gp/internal/data.h"

namespace sonde::search {
namespace {

// The squared distance from each row of `features` to the nearest of `others`.
Vector NearestDistances(const Matrix& features, const Matrix& others) {
  Vector nearest = Vector::Constant(features.rows(), HUGE_VAL);
  Matrix block;
  gp::ForEachBlock(features.rows(), [&](Index first, Index rows) {
    block.resize(rows, others.rows());
    SquaredDistances(features.middleRows(first, rows), others, block);
    auto part = nearest.segment(first, rows);
    for (const auto column : block.colwise()) part = part.cwiseMin(column);
  });
  return nearest;
}

}  // namespace

Batch::Batch(Space space, const History& history, Index size, bool allow_repeats)
    : space_(std::move(space)),
      size_(size),
      points_(0, space_.dimension()),
      awaited_(space_.Encode(history.pending)),
      succeeded_(space_.Encode(history.points)),
      failed_(space_.Encode(history.failed)),
      blocked_(0, space_.feature_count()),
      is_new_(Eigen::ArrayX<bool>::Constant(space_.candidates().rows(), true)) {
  for (const Index row : space_.repeated_candidates()) is_new_[row] = false;
  Block(history.failed);
  if (allow_repeats) return;
  Block(history.points);
  Block(history.pending);
}

void Batch::Block(const Matrix& points) {
  if (!space_.has_candidates()) return AppendRows(blocked_, space_.Encode(points));
  for (const Vector point : points.rowwise()) {
    if (const std::optional<Index> row = space_.FindCandidate(point)) {
      is_new_[*row] = false;
      if (is_open_.size() > 0) is_open_[*row] = false;
    }
  }
}

bool Batch::IsNew(const Vector& point) const {
  if (space_.has_candidates()) {
    const std::optional<Index> row = space_.FindCandidate(point);
    return row && is_new_[*row];
  }
  // A millionth of the range: closer points tell a model nothing more, and print alike.
  constexpr double kSameWithin = 1e-6;
  Vector distances(blocked_.rows());
  SquaredDistances(blocked_, space_.Encode(point.transpose()), distances);
  return (distances.array() > kSameWithin * kSameWithin).all();
}

Eigen::ArrayX<bool> Batch::AreSafe(const Matrix& features) const {
  if (failed_.rows() == 0 || succeeded_.rows() == 0)
    return Eigen::ArrayX<bool>::Constant(features.rows(), true);
  return NearestDistances(features, succeeded_).array() <= NearestDistances(features, failed_).array();
}

void Batch::Take(const Vector& point, std::optional<Level> level) {
  levels_.push_back(level);
  AppendRows(points_, point.transpose());
  AppendRows(awaited_, space_.Encode(point.transpose()));
  Block(point.transpose());
}

const Eigen::ArrayX<bool>& Batch::open_candidates() {
  if (is_open_.size() == 0) is_open_ = is_new_ && AreSafe(space_.candidate_features().points());
  return is_open_;
}

std::optional<Index> Batch::BestOpen(const Vector& scores) {
  const Eigen::ArrayX<bool>& is_open = open_candidates();
  std::optional<Index> best;
  for (Index row = 0; row < scores.size(); ++row) {
    if (is_open[row] && !std::isnan(scores[row]) && (!best || scores[row] > scores[*best])) best = row;
  }
  return best;
}

}  // namespace sonde::search
