#pragma once

#include <span>
#include <vector>

#include "sonde/gp/surrogate.h"
#include "sonde/search/internal/pool_belief.h"

namespace sonde::bax {

struct GainOptions {
  double set_noise = 0;      // s²: the variance with which the points of a target set are observed.
  double entropy_noise = 0;  // t.
  bool will_pick = false;    // Whether to keep the factorisations that Pick needs.
};

// Equation 6 of Cheng et al. (2024), with Σₗ the covariance after observing set l:
//
//   ½ log(Σ(x, x) + t) - mean over l of ½ log(Σₗ(x, x) + t).
//
// Drawn sets mostly overlap. So their common core is conditioned on once, then what each half of the sets
// has in common, and so on down to the single sets. That is exact, and makes the cost that of the sets'
// disagreement. The posterior must outlive it.
class InformationGain {
 public:
  // Each set lists rows of `members`.
  InformationGain(const gp::Posterior& posterior, const Matrix& scored, const Matrix& members,
                  const std::vector<std::vector<Index>>& sets, const GainOptions& options);

  // One for each scored point.
  Vector Values() const;

  // Makes the values those of adding one more point to a batch that holds this one (appendix C).
  void Pick(Index row);

 private:
  struct Remainder {
    std::vector<Index> columns;  // Of `disputed_`.
    Matrix factor;
    search::PivotedVariance variance;
  };

  struct Conditioning;

  Matrix Factorize(Matrix covariance) const;
  void ConditionOn(const std::vector<Index>& columns, Conditioning& given, Vector& variance) const;
  // Adds a remainder for each of the sets, which list columns of `disputed_`.
  void AddRemainders(std::span<const std::vector<Index>> sets, Conditioning& given, Vector variance);

  const gp::Posterior& posterior_;
  GainOptions options_;
  Index scored_;
  search::PivotedVariance variance_;
  Matrix points_;    // The scored points, then the disputed ones, which only some of the sets hold.
  Matrix core_;      // V, such that Σ - V Vᵀ is the covariance of the points given the core.
  Matrix disputed_;  // That covariance, between the scored points and the disputed ones.
  std::vector<Remainder> remainders_;
};

// The same gain as a differentiable function, for sets of one point each: the rows of `targets`.
class PointInformationGain final : public Function {
 public:
  PointInformationGain(const gp::Posterior& posterior, Matrix targets, const GainOptions& options);

  Vector Values(const PointSet& points) const override;
  double ValueAndGradient(const Vector& point, Vector& gradient) const override;

 private:
  const gp::Posterior& posterior_;
  Matrix targets_;
  Eigen::ArrayXd precisions_;  // Of an observation of each target.
  double entropy_noise_;
};

}  // namespace sonde::bax
