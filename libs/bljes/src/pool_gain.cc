#include "pool_gain.h"

#include <map>

#include "sonde/core/internal/normal.h"
#include "sonde/gp/internal/joint.h"
#include "term.h"

namespace sonde::bljes {
namespace {

// Stands for the z of an objective whose optimum is minus infinity.
constexpr double kHopeless = -1e100;

// The points that share this level's choice share their truncation point, which is one of them: the reply to
// the leader's choice, or the follower's choice against the optimal leader. So the work goes group by group,
// and needs only each group's covariances with its own t and with o.
class GroupScorer {
 public:
  GroupScorer(const Pool& pool, Level level, const Player& player, const std::vector<Draws>& draws,
              const std::vector<Solution>& solutions)
      : pool_(pool),
        level_(level),
        quantities_(player.constraints),
        draws_(draws),
        solutions_(solutions),
        samples_(std::ssize(solutions)),
        members_(pool.size() / pool.count(level)) {
    quantities_.insert(quantities_.begin(), player.objective);
    for (const Quantity& quantity : quantities_)
      joints_.try_emplace(quantity.output, *draws[quantity.output].posterior, pool.features().points());
    ratios_.resize(members_, samples_);
    surprises_.resize(members_, samples_);
    before_.resize(samples_, std::ssize(quantities_));
    after_.resize(members_ * samples_, std::ssize(quantities_));
  }

  void Score(Index group, Vector& gains) {
    Locate(group);
    for (Index j = std::ssize(quantities_) - 1; j >= 0; --j) Condition(j);  // The objective's gauss is kept.
    const Eigen::ArrayXd log_before = LogChanceOfAny(before_);
    const Eigen::ArrayXd log_after = LogChanceOfAny(after_);
    Eigen::ArrayXd sum = Eigen::ArrayXd::Zero(members_);
    for (Index k = 0; k < samples_; ++k) {
      sum += 0.5 * ratios_.col(k).log() + surprises_.col(k);
      if (truncations_[k]) sum += log_after.segment(k * members_, members_) - log_before[k];
    }
    gains(rows_) = sum / static_cast<double>(samples_);
  }

 private:
  // The member that is the truncation point, unless there is none or it is the optimum.
  std::optional<Index> Truncation(const Solution& solution, Index group) const {
    std::optional<Index> row = level_ == Level::kLeader ? solution.replies[group] : solution.optimum;
    if (!row) return std::nullopt;
    const Index member = pool_.Choice(level_ == Level::kLeader ? Level::kFollower : Level::kLeader, *row);
    if (rows_[member] == solution.optimum || !pool_.is_allowed()[rows_[member]]) return std::nullopt;
    return member;
  }

  // The samples mostly agree, so each point that serves as a t or an o gets one column.
  Index ColumnOf(Index row) {
    const Index column = std::ranges::find(column_rows_, row) - column_rows_.begin();
    if (column == std::ssize(column_rows_)) column_rows_.push_back(row);
    return column;
  }

  void Locate(Index group) {
    rows_.clear();
    for (Index member = 0; member < members_; ++member)
      rows_.push_back(level_ == Level::kLeader ? pool_.Row(group, member) : pool_.Row(member, group));
    truncations_.clear();
    column_rows_.clear();
    t_columns_.clear();
    o_columns_.clear();
    for (const Solution& solution : solutions_) {
      truncations_.push_back(Truncation(solution, group));
      t_columns_.push_back(ColumnOf(rows_[truncations_.back().value_or(0)]));
    }
    for (const Solution& solution : solutions_)
      o_columns_.push_back(ColumnOf(solution.optimum.value_or(rows_[0])));
  }

  void Condition(Index j) {
    const Quantity& quantity = quantities_[j];
    const gp::Joint& joint = joints_.at(quantity.output);
    const Draws& draws = draws_[quantity.output];
    const Matrix covariance = joint.Covariance(rows_, column_rows_);
    const Vector mean = quantity.Of(joint.mean()(rows_));
    const Vector variance = joint.variance()(rows_);
    const Vector unrelated = Vector::Zero(members_);
    Vector y(members_);
    for (Index k = 0; k < samples_; ++k) {
      const std::optional<Index> o = j == 0 ? solutions_[k].optimum : std::nullopt;
      Known known = {.noise_variance = draws.posterior->noise_variance()};
      if (o) {
        known.value = quantity.Of(draws.values(*o, k));
        known.mean_o = quantity.Of(joint.mean()[*o]);
        known.variance_o = joint.variance()[*o];
      }
      for (Index i = 0; i < members_; ++i) y[i] = quantity.Of(draws.values(rows_[i], k) + draws.noises[k]);

      const double* with_t = &covariance(0, t_columns_[k]);
      const double* with_o = o ? &covariance(0, o_columns_[k]) : unrelated.data();
      const Index t = truncations_[k].value_or(0);
      const Moments<double> at_t = {.mean_t = mean[t], .variance_t = variance[t], .covariance_to = with_o[t]};
      double* ratio = &ratios_(0, k);
      double* surprise = &surprises_(0, k);
      double* after = &after_(k * members_, j);
#pragma omp simd
      for (Index i = 0; i < members_; ++i) {
        const TermParts<double> parts = PartsOf<double>({mean[i], variance[i], at_t.mean_t, at_t.variance_t,
                                                         with_t[i], with_o[i], at_t.covariance_to, y[i]},
                                                        known);
        ratio[i] = parts.variance_ratio;
        surprise[i] = parts.surprise;
        after[i] = parts.z_after;
      }
      before_(k, j) = PartsOf(at_t, known).z_before;
      if (j == 0 && !o) {
        before_(k, 0) = kHopeless;
        std::fill_n(after, members_, kHopeless);
      }
    }
  }

  const Pool& pool_;
  Level level_;
  std::vector<Quantity> quantities_;  // The objective, then the constraints.
  const std::vector<Draws>& draws_;
  const std::vector<Solution>& solutions_;
  Index samples_;
  Index members_;
  std::map<Index, gp::Joint> joints_;

  // Of the group being scored.
  std::vector<Index> rows_;
  std::vector<std::optional<Index>> truncations_;
  std::vector<Index> column_rows_, t_columns_, o_columns_;
  Eigen::ArrayXXd ratios_, surprises_, before_, after_;
};

}  // namespace

std::vector<Solution> SolveSamples(const Pool& pool, const Game& game, const std::vector<Draws>& draws) {
  std::vector<Solution> solutions;
  Matrix outputs(pool.size(), std::ssize(draws));
  for (Index k = 0; k < draws[0].values.cols(); ++k) {
    for (Index output = 0; output < outputs.cols(); ++output)
      outputs.col(output) = draws[output].values.col(k);
    solutions.push_back(pool.Solve(game, outputs));
  }
  return solutions;
}

Vector PoolGain(const Pool& pool, Level level, const Player& player, const std::vector<Draws>& draws,
                const std::vector<Solution>& solutions) {
  GroupScorer scorer(pool, level, player, draws, solutions);
  Vector gains(pool.size());
  for (Index group = 0; group < pool.count(level); ++group) scorer.Score(group, gains);
  return gains;
}

// The first event happens, or else it does not and a later one does.
Eigen::ArrayXd LogChanceOfAny(const Eigen::ArrayXXd& z) {
  Eigen::ArrayXd later = LogNormalCdfs(z.rightCols(1));
  for (Index j = z.cols() - 2; j >= 0; --j) {
    const Eigen::ArrayXd first = LogNormalCdfs(z.col(j));
    later += LogNormalCdfs(-z.col(j));
    later = first.max(later) + (1 + (-(first - later).abs()).max(-80).exp()).log();
  }
  return later;
}

}  // namespace sonde::bljes
