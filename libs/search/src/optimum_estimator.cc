#include <algorithm>

#include "sonde/gp/internal/joint.h"
#include "sonde/search/internal/goal.h"
#include "sonde/search/internal/maximize.h"
#include "sonde/search/internal/rule.h"

namespace sonde::search {
namespace {

class PosteriorMean final : public Function {
 public:
  explicit PosteriorMean(const gp::Posterior& posterior) : posterior_(posterior) {}

  Vector Values(const PointSet& points) const override { return posterior_.Mean(points.points()); }

  double ValueAndGradient(const Vector& point, Vector& gradient) const override {
    return gp::MeanAndGradient(posterior_, point, gradient);
  }

 private:
  const gp::Posterior& posterior_;
};

Answer BestPredicted(const Evidence& evidence, const Matrix& points) {
  Index best = 0;
  evidence.models.Of(0).posterior->Mean(evidence.space.Encode(points)).maxCoeff(&best);
  return PredictedAnswer(evidence, points.row(best));
}

Answer FindOptimum(const Evidence& evidence, Rng& rng) {
  const auto& [goal, space, options, history, models] = evidence;
  if (options.predict_optimum) {
    if (space.has_candidates()) return BestPredicted(evidence, space.candidates());
    const auto best = Maximize(PosteriorMean(*models.Of(0).posterior), space, LocalOptimization(space), rng);
    if (best) return PredictedAnswer(evidence, best->transpose());
  }
  const std::vector<Index> rows = FeasibleObservations(evidence);
  if (rows.empty()) return {.points = Matrix(0, space.dimension())};
  // With noise, the best measurement is mostly the luckiest.
  if (options.noise_deviation.value_or(0) > 0)
    return BestPredicted(evidence, history.points(rows, Eigen::all));
  const double sign = goal.minimize ? -1 : 1;
  const Index best = std::ranges::max(rows, {}, [&](Index row) { return sign * history.outputs(row, 0); });
  return {.points = history.points.row(best), .outputs = history.outputs.row(best), .observation = best};
}

class OptimumEstimator final : public Estimator {
 public:
  Answer Estimate(const Evidence& evidence, Detail /*detail*/, Rng& rng) const override {
    Answer answer = FindOptimum(evidence, rng);
    for (const Vector point : answer.points.rowwise()) {
      if (const auto row = evidence.space.FindCandidate(point)) answer.candidate_rows.push_back(*row);
    }
    return answer;
  }
};

}  // namespace

std::vector<Index> FeasibleObservations(const Evidence& evidence) {
  const History& history = evidence.history;
  std::vector<Index> rows;
  for (Index row = 0; row < history.observed(); ++row) {
    const auto is_met = [&](const Constraint& constraint) {
      return IsMet(constraint, history.outputs(row, constraint.output));
    };
    if (evidence.space.IsWithinBounds(history.points.row(row)) &&
        std::ranges::all_of(evidence.goal.constraints, is_met)) {
      rows.push_back(row);
    }
  }
  return rows;
}

Answer PredictedAnswer(const Evidence& evidence, const Matrix& point) {
  Answer answer = {.points = point, .outputs = Matrix(1, evidence.history.outputs.cols())};
  for (Index output = 0; output < answer.outputs.cols(); ++output) {
    const OutputModel model = evidence.models.Of(output);
    answer.outputs.col(output) = model.ToUser(model.posterior->Mean(evidence.space.Encode(point)));
  }
  return answer;
}

std::shared_ptr<const Estimator> MakeOptimumEstimator() { return std::make_shared<OptimumEstimator>(); }

}  // namespace sonde::search
