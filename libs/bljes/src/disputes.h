#pragma once

#include <optional>
#include <vector>

#include "pool_gain.h"

namespace sonde::bljes {

// What stands between drawn bilevel problems and that of the posterior means. Each *dispute* is about the
// sign of one normal quantity: an objective's difference between two points, or a constraint at one.
class Disputes {
 public:
  struct Dispute {
    Level level = Level::kLeader;
    Index output = 0;
    // Positions among the contenders.
    Index first = 0;
    std::optional<Index> second;
  };

  // `means` has a row for each point of the pool and a column for each output, as `draws` has an entry. The
  // posteriors must outlive this.
  Disputes(const Pool& pool, const Game& game, const Matrix& means, const std::vector<Draws>& draws);

  // Rows of the pool: the solution of the means, and all the points in dispute.
  std::optional<Index> answer() const { return answer_; }
  const std::vector<Index>& contenders() const { return contenders_; }

  const std::vector<Dispute>& all() const { return disputes_; }

  // A row for each of these features and a column for each level: the shares of the disputed quantities'
  // variances that measuring that level there would remove, summed.
  Matrix Gains(const Matrix& features) const;

 private:
  Index PositionOf(Index row);

  std::optional<Index> answer_;
  std::vector<Index> contenders_;
  std::vector<Dispute> disputes_;
  Matrix contender_features_;
  std::vector<const gp::Posterior*> posteriors_;
};

}  // namespace sonde::bljes
