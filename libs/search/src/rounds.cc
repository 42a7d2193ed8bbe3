#include "rounds.h"

#include <algorithm>
#include <cmath>
#include <utility>

#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/sampling.h"
#include "sonde/gp/internal/joint.h"
#include "sonde/gp/internal/observations.h"
#include "sonde/search/internal/maximize.h"
#include "sonde/search/internal/pool_belief.h"
#include "sonde/solvers/internal/starts.h"

namespace sonde::search {
namespace {

constexpr Index kMostPicksInRound = 64;
constexpr Index kShortlistedPerPick = 8;

Matrix DrawPool(const Space& space, const Matrix& hints, Index picks, Rng& rng) {
  Matrix pool = space.FromUniform(SobolPoints(64 + 3 * picks, space.dimension(), rng));
  Matrix near(hints.rows() > 0 ? 128 + 14 * picks : 0, hints.cols());
  for (Index row = 0; row < near.rows(); ++row)
    near.row(row) = SampleAround(hints.row(row % hints.rows()), 1, rng);
  if (near.rows() > 0) AppendRows(pool, space.Decode(near));
  return pool;
}

// The open points of the pool with the highest values.
struct Shortlist {
  Shortlist(const Space& space, const Matrix& hints, const Function& acquisition, Index picks, Batch& batch,
            Rng& rng) {
    const Matrix drawn = space.has_candidates() ? Matrix() : DrawPool(space, hints, picks, rng);
    const Matrix& pool = space.has_candidates() ? space.candidates() : drawn;
    const Eigen::ArrayX<bool> is_open =
        space.has_candidates() ? batch.open_candidates() : batch.AreSafe(space.Encode(pool));
    std::vector<Index> rows;
    for (Index row = 0; row < pool.rows(); ++row) {
      if (is_open[row]) rows.push_back(row);
    }
    const Matrix open = pool(rows, Eigen::all);
    const Vector all = acquisition.Values(PointSet(space.Encode(open)));
    const std::vector<Index> best =
        solvers::Largest(all, std::min(kShortlistedPerPick * picks, all.array().isFinite().count()));
    points = open(best, Eigen::all);
    values = all(best);
  }

  Matrix points;
  Vector values;
};

}  // namespace

bool NeedsRounds(Index observations, const Batch& batch) {
  constexpr Index kFewestKnown = 200;
  constexpr Index kFewestMissing = 5;
  return observations + batch.awaited().rows() >= kFewestKnown && batch.missing() >= kFewestMissing;
}

Index TakeRound(const Space& whole, const Matrix& hints, const RoundScore& score, Index most, Batch& batch,
                Rng& rng) {
  const Space& space = batch.narrowed() != nullptr ? *batch.narrowed() : whole;
  const Index picks = std::min(most, kMostPicksInRound);
  auto [points, values] = Shortlist(space, hints, score.acquisition, picks, batch, rng);
  const Index size = points.rows();
  if (size == 0) return 0;

  const Matrix features = space.Encode(points);
  const std::vector<Index> every = gp::RowsOtherThan({}, size);
  Matrix means(score.posteriors.size(), size);
  std::vector<Matrix> covariances;
  std::vector<PivotedVariance> variances;
  for (const auto& posterior : score.posteriors) {
    const gp::Joint joint(*posterior, features);
    means.row(std::ssize(variances)) = joint.mean();
    variances.emplace_back(joint.variance());
    covariances.push_back(joint.Covariance(every, every));
  }
  const auto criterion_at = [&](Index row) {
    Vector own(variances.size());
    for (Index j = 0; j < own.size(); ++j) own[j] = variances[j].variance()[row];
    return score.criterion(means.col(row), own);
  };
  Vector rests(size);
  for (Index row = 0; row < size; ++row) rests[row] = values[row] - criterion_at(row);

  // Values only fall, so a stale one is an upper bound, and only the highest has to be brought up to date.
  std::vector<Index> picks_when_scored(size, 0);
  Index taken = 0;
  for (Index best = 0; taken < picks && values.maxCoeff(&best) > -HUGE_VAL;) {
    if (std::exchange(picks_when_scored[best], taken) != taken) {
      const double fresh = rests[best] + criterion_at(best);
      values[best] = std::isnan(fresh) ? -HUGE_VAL : fresh;
      continue;
    }
    values[best] = -HUGE_VAL;
    if (!batch.IsOpen(points.row(best))) continue;
    batch.Take(points.row(best));
    ++taken;
    for (std::size_t j = 0; j < variances.size(); ++j)
      variances[j].Pick(best, covariances[j].col(best),
                        score.with_noise ? score.posteriors[j]->noise_variance() : 0);
    score.on_pick();
  }
  return taken;
}

}  // namespace sonde::search
