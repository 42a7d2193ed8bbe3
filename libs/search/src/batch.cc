#include "sonde/search/internal/batch.h"

#include <algorithm>
#include <cmath>
#include <numbers>

#include "sonde/core/errors.h"
#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/internal/normal.h"
#include "sonde/core/internal/stop_check.h"
#include "sonde/gp/internal/classifier.h"
#include "sonde/search/internal/default_model.h"
#include "sonde/search/internal/region.h"
#include "sonde/search/internal/row_index.h"
#include "sonde/search/internal/variable.h"

namespace sonde::search {
namespace {

// A point with less chance of working is a gamble.
constexpr double kGoodChance = 0.7;

// The chance of working that a safe point needs. A search learns nothing of its objective where evaluations
// fail, and so stays drawn there: with one low bar most evaluations would fail, and one high bar would ban
// the surroundings of a chance failure. So the bar moves from turn to turn, in steps of the golden ratio.
double LeastChance(Index turn) {
  constexpr double kLowest = 0.1;
  return std::lerp(kLowest, kGoodChance, std::fmod(std::numbers::phi * static_cast<double>(turn), 1));
}

// Two awaited points differ by at least this much in some feature. A crowd in few variables stands closer.
double Spacing(const Space& space, Index awaited) {
  constexpr double kWidest = 0.025;
  const auto numeric = std::ranges::count_if(space.variables(), IsFreeNumber);
  if (numeric == 0) return 0;
  return std::min(kWidest, 0.25 * std::pow(static_cast<double>(awaited), -1 / static_cast<double>(numeric)));
}

}  // namespace

Batch::Batch(Space space, const History& history, Index size, bool allow_repeats, bool spread)
    : space_(std::move(space)),
      size_(size),
      points_(0, space_.dimension()),
      awaited_(space_.Encode(history.pending)),
      succeeded_(space_.Encode(history.points)),
      failed_(space_.Encode(history.failed)),
      least_chance_(LeastChance(history.tried())),
      is_spread_(spread && !allow_repeats),
      spacing_(is_spread_ ? Spacing(space_, history.pending.rows() + size) : 0),
      blocked_(space_.feature_count()),
      is_new_(Eigen::ArrayX<bool>::Constant(space_.candidates().rows(), true)) {
  for (const Index row : space_.repeated_candidates()) is_new_[row] = false;
  Block(history.failed);
  if (!allow_repeats) {
    Block(history.points);
    Block(history.pending);
  }
  for (Index j = 0; j < space_.dimension(); ++j) {
    if (space_.variables()[j].per_batch) shared_.push_back(j);
  }
  if (!shared_.empty() && size > 1) KeepFullGroups();
}

void Batch::KeepFullGroups() {
  const RowIndex groups(space_.candidates().rows() > 0 ? Matrix(space_.candidates()(Eigen::all, shared_))
                                                       : Matrix());
  std::vector<Index> firsts(is_new_.size());
  std::vector<Index> counts(is_new_.size());
  Index largest = 0;
  for (Index row = 0; row < is_new_.size(); ++row) {
    firsts[row] = *groups.Find(groups.rows().row(row));
    if (is_new_[row]) largest = std::max(largest, ++counts[firsts[row]]);
  }
  for (Index row = 0; row < is_new_.size(); ++row)
    is_new_[row] &= counts[firsts[row]] >= std::min(largest, size_);
}

bool Batch::Admits(const Vector& point) const {
  if (space_.region().BrokenRule(point)) return false;
  if (shared_.empty() || points_.rows() == 0) return true;
  const Expression::Presence presence = space_.region().PresenceAt(point);
  return std::ranges::all_of(
      shared_, [&](Index j) { return point[j] == points_(0, j) || (presence.size() > 0 && !presence[j]); });
}

void Batch::Narrow() {
  if (!space_.has_candidates()) narrowed_ = space_.ForBatchOf(points_.row(0));
  for (Index row = 0; row < is_new_.size(); ++row)
    is_new_[row] = is_new_[row] && Admits(space_.candidates().row(row));
  if (is_open_.size() > 0) is_open_ = is_open_ && is_new_;
}

Batch Batch::OfReachable(Space space, const History& history) {
  Batch batch(std::move(space), history, 1, /*allow_repeats=*/true);
  batch.least_chance_ = 0.25;
  return batch;
}

void Batch::Block(const Matrix& points) {
  if (!space_.has_candidates()) return blocked_.Add(space_.Encode(points));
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
  if (!Admits(point)) return false;
  // A millionth of the range: closer points tell a model nothing more, and print alike.
  constexpr double kSameWithin = 1e-6;
  return !blocked_.HasWithin(kSameWithin, space_.Encode(point.transpose()).transpose());
}

Eigen::ArrayX<bool> Batch::HaveChance(const Matrix& features, double chance) const {
  if (!viability()) return Eigen::ArrayX<bool>::Constant(features.rows(), true);
  const auto [mean, variance] = viability_->Predict(features);
  return mean.array() >= NormalQuantile(chance) * variance.array().sqrt();
}

Eigen::ArrayX<bool> Batch::AreSafe(const Matrix& features) const {
  Eigen::ArrayX<bool> is_safe = HaveChance(features, least_chance_);
  for (Index row = 0; row < awaited_.rows(); ++row) KeepApart(features, row, is_safe);
  return is_safe;
}

void Batch::KeepApart(const Matrix& features, Index awaited_row, Eigen::ArrayX<bool>& is_apart) const {
  for (Index row = 0; spacing_ > 0 && row < features.rows(); ++row) {
    Index near = 0;
    while (near < features.cols() && std::abs(features(row, near) - awaited_(awaited_row, near)) < spacing_)
      ++near;
    if (near == features.cols()) is_apart[row] = false;
  }
}

const std::shared_ptr<const gp::Posterior>& Batch::viability() const {
  if (!viability_ && failed_.rows() > 0 && succeeded_.rows() > 0 && space_.feature_count() > 0)
    viability_ = gp::FitViability(succeeded_, failed_, DefaultFitOptions(space_.feature_count()));
  return viability_;
}

void Batch::Take(const Vector& point, std::optional<Level> level) {
  if (!Admits(point)) throw NumericalError("it chose a point that the rules do not allow");
  levels_.push_back(level);
  AppendRows(points_, point.transpose());
  if (!shared_.empty() && points_.rows() == 1 && missing() > 0) Narrow();
  AppendRows(awaited_, space_.Encode(point.transpose()));
  Block(point.transpose());
  StopCheck::Poll();
  if (watcher_) watcher_(points_.rows());
  if (is_open_.size() > 0) KeepApart(space_.candidate_features().points(), awaited_.rows() - 1, is_open_);
  // A batch takes one gamble, since its points cannot learn from each other's failures.
  if (!viability_ || least_chance_ == kGoodChance || HaveChance(awaited_.bottomRows(1), kGoodChance)[0])
    return;
  least_chance_ = kGoodChance;
  if (is_open_.size() > 0 && missing() > 0)
    is_open_ = is_open_ && HaveChance(space_.candidate_features().points(), kGoodChance);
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
