#pragma once

#include <vector>

#include "sonde/search/task.h"

namespace sonde::search {

// The points being suggested, and what may join them. A point is *new* if it repeats nothing that it must
// not. It is *safe* unless the nearest evaluation failed: a search drawn towards a region of failures then
// halves its way to the edge, and a chance failure blocks only its own neighbourhood, which shrinks.
class Batch {
 public:
  Batch(Space space, const History& history, Index size, bool allow_repeats);

  Index missing() const { return size_ - points_.rows(); }
  const Matrix& points() const { return points_; }
  // The features of the pending points and of this batch.
  const Matrix& awaited() const { return awaited_; }

  bool IsNew(const Vector& point) const;
  Eigen::ArrayX<bool> AreSafe(const Matrix& features) const;
  // A decoupled rule also says which level to measure there.
  void Take(const Vector& point, std::optional<Level> level = std::nullopt);
  const std::vector<std::optional<Level>>& levels() const { return levels_; }

  // For a space with candidates: which are new, and which are also safe.
  const Eigen::ArrayX<bool>& new_candidates() const { return is_new_; }
  const Eigen::ArrayX<bool>& open_candidates();
  void TakeCandidate(Index row) { Take(space_.candidates().row(row)); }

  // The open candidate with the largest score. Ties go to the first.
  std::optional<Index> BestOpen(const Vector& scores);

 private:
  void Block(const Matrix& points);

  Space space_;
  Index size_;
  Matrix points_;
  std::vector<std::optional<Level>> levels_;
  Matrix awaited_;
  Matrix succeeded_;
  Matrix failed_;
  Matrix blocked_;  // Features; only without candidates.
  Eigen::ArrayX<bool> is_new_;
  Eigen::ArrayX<bool> is_open_;  // Empty until it is needed.
};

}  // namespace sonde::search
