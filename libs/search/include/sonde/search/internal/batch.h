#pragma once

#include <functional>
#include <memory>
#include <vector>

#include "sonde/gp/surrogate.h"
#include "sonde/search/internal/nearby.h"
#include "sonde/search/task.h"

namespace sonde::search {

// The points being suggested, and what may join them. A point is *new* if the batch Admits it, and it repeats
// nothing that it must not. It is *safe* if an evaluation there is likely enough to work and, unless repeats
// are allowed, it keeps its distance from the awaited points. It is *open* if it is both.
class Batch {
 public:
  Batch(Space space, const History& history, Index size, bool allow_repeats, bool spread = true);

  // For an answer rather than a suggestion: any point is open that has not failed and may well work.
  static Batch OfReachable(Space space, const History& history);

  // Whether its points keep their distance from the awaited ones.
  bool is_spread() const { return is_spread_; }
  Index missing() const { return size_ - points_.rows(); }
  const Matrix& points() const { return points_; }
  // The features of the pending points and of this batch.
  const Matrix& awaited() const { return awaited_; }

  // Whether the point meets the rules, and has the batch's values for the variables that are per_batch.
  bool Admits(const Vector& point) const;
  // Once the first point has settled those values, the space that is left. Null without such variables, and
  // with candidates, which are then no longer new.
  const Space* narrowed() const { return narrowed_ ? &*narrowed_ : nullptr; }
  // Whether the next point will settle them.
  bool will_narrow() const { return !shared_.empty() && points_.rows() == 0; }

  bool IsNew(const Vector& point) const;
  Eigen::ArrayX<bool> AreSafe(const Matrix& features) const;
  bool IsOpen(const Vector& point) const {
    return IsNew(point) && AreSafe(space_.Encode(point.transpose()))[0];
  }
  // The belief about a function that is positive where evaluations can work. Null unless some have worked and
  // some have failed.
  const std::shared_ptr<const gp::Posterior>& viability() const;

  // A decoupled rule also says which level to measure there. Throws NumericalError unless it Admits the
  // point.
  void Take(const Vector& point, std::optional<Level> level = std::nullopt);
  // Is called after each Take.
  void Watch(std::function<void(Index taken)> watcher) { watcher_ = std::move(watcher); }
  const std::vector<std::optional<Level>>& levels() const { return levels_; }

  // For a space with candidates: which are new, and which are also safe.
  const Eigen::ArrayX<bool>& new_candidates() const { return is_new_; }
  const Eigen::ArrayX<bool>& open_candidates();
  void TakeCandidate(Index row) { Take(space_.candidates().row(row)); }

  // The open candidate with the largest score. Ties go to the first.
  std::optional<Index> BestOpen(const Vector& scores);

 private:
  void Block(const Matrix& points);
  // Passes over the values of the shared variables that have too few new candidates to fill the batch.
  void KeepFullGroups();
  void Narrow();
  // Which rows have at least this chance of working.
  Eigen::ArrayX<bool> HaveChance(const Matrix& features, double chance) const;
  // Clears the entries of `is_apart` for the rows of `features` that are near this awaited point.
  void KeepApart(const Matrix& features, Index awaited_row, Eigen::ArrayX<bool>& is_apart) const;

  Space space_;
  // The variables that are per_batch.
  std::vector<Index> shared_;
  std::optional<Space> narrowed_;
  Index size_;
  std::function<void(Index)> watcher_;
  Matrix points_;
  std::vector<std::optional<Level>> levels_;
  Matrix awaited_;
  Matrix succeeded_;
  Matrix failed_;
  mutable std::shared_ptr<const gp::Posterior> viability_;  // Fitted when it is first needed.
  double least_chance_;
  bool is_spread_;
  double spacing_;
  Nearby blocked_;  // Features; only without candidates.
  Eigen::ArrayX<bool> is_new_;
  Eigen::ArrayX<bool> is_open_;  // Empty until it is needed.
};

}  // namespace sonde::search
