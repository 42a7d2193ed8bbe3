#include "expected_gain.h"

#include <algorithm>
#include <cmath>

#include "smooth_merit.h"
#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/internal/statistics.h"
#include "sonde/core/internal/vector_math.h"
#include "sonde/core/sampling.h"
#include "sonde/gp/internal/large_process.h"
#include "sonde/search/internal/goal.h"
#include "sonde/search/internal/maximize.h"

namespace sonde::search {
namespace {

// The models from which problems are drawn, and the height that a drawn problem gives a point: the model's z
// for a plain optimum, and otherwise a SmoothMerit.
class Source {
 public:
  explicit Source(const Evidence& evidence) : models_(evidence.models), objective_(models_.ForGain()) {
    if (!SeeksExtreme(evidence.goal)) merit_.emplace(evidence.goal, models_, /*reached=*/Matrix());
    for (const Objective& objective : TraitsOf(evidence.goal).objectives)
      outputs_.push_back(objective.output);
  }

  // Those of the objectives.
  const std::vector<Index>& outputs() const { return outputs_; }
  // The part of the height that comes from the z of one objective, and its slope.
  ValueAndSlope Term(std::size_t objective, double z) const {
    return merit_ ? merit_->Term(objective, z) : ValueAndSlope{z, 1};
  }
  Matrix Terms(std::size_t objective, const Matrix& z) const {
    return z.unaryExpr([&](double one) { return Term(objective, one).value; });
  }
  // Between two heights, in the user's units.
  double Gain(double at_answer, double at_optimum) const {
    if (!(at_optimum > at_answer)) return 0;
    if (merit_) return merit_->ToMerit(at_optimum) - merit_->ToMerit(at_answer);
    const OutputModel& model = objective_.first;
    const double lowest = model.floor ? 0 : -HUGE_VAL;
    return std::abs(std::max(model.ToUser(at_optimum), lowest) - std::max(model.ToUser(at_answer), lowest));
  }

  OutputModel ModelOf(Index output) const { return output == 0 ? objective_.first : models_.Of(output); }
  const gp::Posterior& Member(Index output, Index number) const {
    return (output == 0 ? objective_.second : models_.EnsembleOf(output)).member(number);
  }

 private:
  Models& models_;
  std::pair<OutputModel, gp::Ensemble> objective_;
  std::optional<SmoothMerit> merit_;
  std::vector<Index> outputs_;
};

// A drawn height, less a steep penalty wherever a drawn constraint is broken. All are in the models'
// units.
class DrawnProblem final : public Function {
 public:
  DrawnProblem(const Goal& goal, const Source& source, Index number, Rng& rng) : source_(source) {
    const auto draw = [&](Index output) { return source.Member(output, number).Sample(rng); };
    for (const Index output : source.outputs()) paths_[output] = draw(output);
    for (const auto& [output, lower, upper, level] : goal.constraints) {
      if (!paths_.contains(output)) paths_[output] = draw(output);
      const auto [low, high] = source.ModelOf(output).RangeOf(lower, upper);
      limits_.push_back({paths_[output].get(), low, high});
    }
  }

  Vector Heights(const PointSet& points) const {
    Vector heights = Vector::Zero(points.size());
    for (std::size_t i = 0; i < source_.outputs().size(); ++i)
      heights += source_.Terms(i, paths_.at(source_.outputs()[i])->Values(points));
    return heights;
  }

  Vector Values(const PointSet& points) const override {
    Vector values = Heights(points);
    for (const auto& [path, low, high] : limits_) {
      const Vector drawn = path->Values(points);
      values -= kPenalty * (drawn - drawn.cwiseMax(low).cwiseMin(high)).cwiseAbs2();
    }
    return values;
  }

  double ValueAndGradient(const Vector& point, Vector& gradient) const override {
    double value = 0;
    gradient.setZero(point.size());
    Vector slope;
    for (std::size_t i = 0; i < source_.outputs().size(); ++i) {
      const ValueAndSlope term =
          source_.Term(i, paths_.at(source_.outputs()[i])->ValueAndGradient(point, slope));
      value += term.value;
      gradient += term.slope * slope;
    }
    for (const auto& [path, low, high] : limits_) {
      const double drawn = path->ValueAndGradient(point, slope);
      const double excess = drawn - std::clamp(drawn, low, high);
      value -= kPenalty * excess * excess;
      gradient -= 2 * kPenalty * excess * slope;
    }
    return value;
  }

 private:
  static constexpr double kPenalty = 1e4;

  struct Limit {
    const Function* path;
    double low;
    double high;
  };

  const Source& source_;
  std::map<Index, std::unique_ptr<Function>> paths_;
  std::vector<Limit> limits_;
};

std::vector<double> GainsByClimbing(const Evidence& evidence, const Vector& answer, Rng& rng) {
  constexpr Index kDraws = 48;
  const Space& space = evidence.space;
  const Source source(evidence);
  const PointSet at_answer(space.Encode(answer.transpose()));
  // What lies in a region of failures cannot be gained.
  const Batch reachable = Batch::OfReachable(space, evidence.history);
  const MaximizeOptions options = {.raw_samples = 256,
                                   .starts = 4,
                                   .max_iterations = 30,
                                   .anchor = at_answer.points().row(0),
                                   .batch = &reachable};
  std::vector<double> gains;
  for (Index draw = 0; draw < kDraws; ++draw) {
    const DrawnProblem problem(evidence.goal, source, draw, rng);
    const std::optional<Vector> optimum = Maximize(problem, space, options, rng);
    gains.push_back(optimum ? source.Gain(problem.Heights(at_answer)[0],
                                          problem.Values(PointSet(space.Encode(optimum->transpose())))[0])
                            : 0);
  }
  return gains;
}

// The optimum is sought among these points, of which one is the answer and some are `barred`.
std::vector<double> GainsAmong(const Evidence& evidence, const PointSet& points, Index answer_row,
                               const std::vector<Index>& barred, Index rounds, Index draws_per_round,
                               Rng& rng) {
  const Source source(evidence);
  std::vector<double> gains;
  for (Index round = 0; round < rounds; ++round) {
    const auto draw = [&](Index output) {
      return source.Member(output, round).SampleValues(points, draws_per_round, rng);
    };
    std::map<Index, Matrix> draws;
    Matrix heights = Matrix::Zero(points.size(), draws_per_round);
    for (std::size_t i = 0; i < source.outputs().size(); ++i)
      heights += source.Terms(i, draws[source.outputs()[i]] = draw(source.outputs()[i]));
    Matrix feasible = heights;
    feasible(barred, Eigen::all).setConstant(-HUGE_VAL);
    for (const auto& [output, lower, upper, level] : evidence.goal.constraints) {
      const auto [low, high] = source.ModelOf(output).RangeOf(lower, upper);
      const Matrix drawn = draws.contains(output) ? draws[output] : draw(output);
      feasible = (drawn.array() >= low && drawn.array() <= high).select(feasible, -HUGE_VAL);
    }
    for (Index j = 0; j < draws_per_round; ++j)
      gains.push_back(source.Gain(heights(answer_row, j), feasible.col(j).maxCoeff()));
  }
  return gains;
}

std::vector<double> GainsAmongCandidates(const Evidence& evidence, const Vector& answer, Rng& rng) {
  const Space& space = evidence.space;
  const Index candidates = space.candidates().rows();
  // An answer from earlier data need not be a candidate.
  const Index answer_row = space.FindCandidate(answer).value_or(candidates);
  std::optional<PointSet> with_answer;
  if (answer_row == candidates) {
    Matrix features = space.candidate_features().points();
    AppendRows(features, space.Encode(answer.transpose()));
    with_answer.emplace(std::move(features));
  }
  return GainsAmong(evidence, with_answer ? *with_answer : space.candidate_features(), answer_row,
                    FailedCandidates(evidence), RoundsOfDraws(candidates, evidence.history.observed()), 16,
                    rng);
}

// Climbing each draw of a large model would visit its experts again and again. So the draws share a pool,
// which is dense around the answer and around the peaks of a few of them.
std::vector<double> GainsInPool(const Evidence& evidence, const Vector& answer, Rng& rng) {
  constexpr Index kPeaks = 3;
  const Space& space = evidence.space;
  const Source source(evidence);
  const Batch reachable = Batch::OfReachable(space, evidence.history);
  const Vector anchor = space.Encode(answer.transpose()).transpose();
  Matrix features = SampleAround(anchor, 512, rng);
  for (Index draw = 0; draw < kPeaks; ++draw) {
    const std::optional<Vector> peak = Maximize(
        DrawnProblem(evidence.goal, source, draw, rng), space,
        {.raw_samples = 48, .starts = 4, .max_iterations = 30, .anchor = anchor, .batch = &reachable}, rng);
    if (peak) AppendRows(features, SampleAround(space.Encode(peak->transpose()).transpose(), 128, rng));
  }
  Matrix points = answer.transpose();
  AppendRows(points, space.Decode(features));
  AppendRows(points, space.FromUniform(SobolPoints(32, space.dimension(), rng)));
  const PointSet pool(space.Encode(points));
  const Eigen::ArrayX<bool> is_safe = reachable.AreSafe(pool.points());
  std::vector<Index> barred;
  for (Index row = 1; row < is_safe.size(); ++row) {
    if (!is_safe[row]) barred.push_back(row);
  }
  return GainsAmong(evidence, pool, 0, barred, 1, 48, rng);
}

}  // namespace

std::optional<double> ExpectedGain(const Evidence& evidence, const Vector& answer, Rng& rng) {
  constexpr Index kFewestObservations = 3;
  const Vector readings = evidence.history.outputs(evidence.history.RowsWith({0}), 0);
  if (readings.size() < kFewestObservations || !HasSpread(Entries(readings))) return std::nullopt;
  if (evidence.space.has_candidates()) return Mean(GainsAmongCandidates(evidence, answer, rng));
  const bool is_large = readings.size() > gp::kMostExactObservations;
  return Mean(is_large ? GainsInPool(evidence, answer, rng) : GainsByClimbing(evidence, answer, rng));
}

}  // namespace sonde::search
