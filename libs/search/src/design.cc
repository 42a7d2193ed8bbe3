#include "design.h"

#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/sampling.h"
#include "sonde/search/internal/rule.h"

namespace sonde::search {
namespace {

// Without candidates at most a quarter of a space has been tried, so this many draws find a new point.
constexpr Index kSpareDraws = 256;

void TakeNearestCandidates(const Space& space, const Matrix& targets, bool avoid_failures, Batch& batch) {
  const Matrix& features = space.candidate_features().points();
  Vector distances(features.rows());
  for (const Matrix target : targets.rowwise()) {
    const bool avoid = avoid_failures && batch.open_candidates().any();
    const Eigen::ArrayX<bool>& eligible = avoid ? batch.open_candidates() : batch.new_candidates();
    if (!eligible.any()) return;
    SquaredDistances(features, target, distances);
    Index nearest = 0;
    eligible.select(distances, HUGE_VAL).minCoeff(&nearest);
    batch.TakeCandidate(nearest);
  }
}

class RandomRule final : public Rule {
 public:
  void Choose(const Evidence& evidence, Batch& batch, Memory& /*memory*/, Rng& rng) const override {
    const Space& space = evidence.space;
    if (space.has_candidates()) {
      std::vector<Index> rows;
      for (Index row = 0; row < space.candidates().rows(); ++row) {
        if (batch.new_candidates()[row]) rows.push_back(row);
      }
      const Index count = std::min(batch.missing(), std::ssize(rows));
      for (const Index i : SampleWithoutReplacement(std::ssize(rows), count, rng))
        batch.TakeCandidate(rows[i]);
      return;
    }
    for (Index draws = 2 * batch.missing() + kSpareDraws; draws > 0 && batch.missing() > 0; --draws) {
      const Vector point = space.FromUniform(UniformMatrix(1, space.dimension(), rng)).transpose();
      if (batch.IsNew(point)) batch.Take(point);
    }
  }

  bool needs_model() const override { return false; }
};

}  // namespace

Index CountFreeVariables(const Space& space) {
  Index dimension = 0;
  for (const Variable& variable : space.variables()) {
    if (variable.lower == variable.upper) continue;
    dimension += variable.kind == Variable::Kind::kSequence ? std::ssize(variable.labels.front()) : 1;
  }
  return dimension;
}

void FillSpace(const Space& space, Index first, Index count, const FillOptions& options, const Rng& run,
               Batch& batch) {
  if (count <= 0) return;
  Rng rng = run.Stream("design");
  const Index draws =
      space.has_candidates() ? std::min(count, space.candidates().rows()) : 2 * count + kSpareDraws;
  Matrix uniform = SobolPoints(first + draws, space.dimension(), rng);
  if (options.starts_at_center) {
    const Eigen::ArrayXXd shifted = (uniform.rowwise() - uniform.row(0)).array() + 0.5;
    uniform = shifted - shifted.floor();
  }
  const Matrix points = space.FromUniform(uniform.bottomRows(draws));
  if (space.has_candidates())
    return TakeNearestCandidates(space, space.Encode(points), options.avoid_failures, batch);

  const Index left_over = batch.missing() - count;
  const Eigen::ArrayX<bool> is_safe = batch.AreSafe(space.Encode(points));
  for (const bool only_safe : {options.avoid_failures, false}) {
    for (Index i = 0; i < draws && batch.missing() > left_over; ++i) {
      if ((is_safe[i] || !only_safe) && batch.IsNew(points.row(i))) batch.Take(points.row(i));
    }
  }
}

std::unique_ptr<const Rule> MakeRandomRule() { return std::make_unique<RandomRule>(); }

}  // namespace sonde::search
