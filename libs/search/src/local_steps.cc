#include "local_steps.h"

#include <algorithm>
#include <cmath>
#include <numeric>

#include "climb.h"
#include "local_rules.h"
#include "sonde/core/internal/statistics.h"
#include "sonde/core/sampling.h"
#include "sonde/gp/internal/sum_process.h"
#include "sonde/search/internal/default_model.h"
#include "sonde/search/internal/features.h"
#include "sonde/search/internal/variable.h"
#include "sonde/solvers/internal/lbfgs.h"
#include "sonde/solvers/internal/starts.h"
#include "standings.h"
#include "trust_region.h"

namespace sonde::search {
namespace {

// The median or, if that is 0, the largest or, if all are 0, 1.
double Typical(const Vector& sizes) {
  const double median = Median({sizes.begin(), sizes.end()});
  return median > 0 ? median : sizes.maxCoeff() > 0 ? sizes.maxCoeff() : 1;
}

std::vector<Index> FreeNumbers(const Space& space) {
  std::vector<Index> numbers;
  for (Index j = 0; j < space.dimension(); ++j) {
    if (IsFreeNumber(space.variables()[j])) numbers.push_back(j);
  }
  return numbers;
}

// Those of the ranked rows in which the same variables exist as in the first, and which have its context.
std::vector<Index> ComparableRows(const Evidence& evidence, std::vector<Index> ranking) {
  const Matrix& points = evidence.history.points;
  const Index first = ranking.front();
  const Expression::Presence presence = evidence.space.region().PresenceAt(points.row(first));
  std::erase_if(ranking, [&](Index row) {
    for (Index j = 0; j < points.cols(); ++j) {
      const Variable& variable = evidence.space.variables()[j];
      if (CountValues(variable) == 1 && CountFeatures(variable) > 0 && points(row, j) != points(first, j))
        return true;
    }
    return presence.size() > 0 && (evidence.space.region().PresenceAt(points.row(row)) != presence).any();
  });
  return ranking;
}

// The results nearest to the centre of a trust region, and their models.
class Neighborhood {
 public:
  Neighborhood(const Evidence& evidence, const TrustRegion& region, const std::vector<Index>& ranking)
      : evidence_(evidence), region_(region), center_(ranking.front()) {
    constexpr Index kRowsForEachInput = 12;
    constexpr Index kMostRows = 200;
    const Matrix coordinates = region.Coordinates(evidence.models.features()(ranking, Eigen::all));
    const Vector squared_distances = coordinates.rowwise().squaredNorm();
    const std::vector<Index> nearest =
        solvers::Largest(-squared_distances,
                         std::min({coordinates.rows(), kRowsForEachInput * coordinates.cols(), kMostRows}));
    for (const Index position : nearest) rows_.push_back(ranking[position]);
    const double typical = Typical(squared_distances(nearest));
    remoteness_ = squared_distances(nearest) / typical;
    // The typical result then lies as far away as a typical point of the unit cube does from its centre.
    unit_ = std::sqrt(12 * typical / static_cast<double>(coordinates.cols()));
    inputs_ = coordinates(nearest, Eigen::all) / unit_;
  }

  double unit() const { return unit_; }
  Matrix Inputs(const Matrix& features) const { return region_.Coordinates(features) / unit_; }

  AcquisitionState MakeState() const {
    const Goal& goal = evidence_.goal;
    std::vector<Requirement> requirements;
    bool is_feasible = true;
    for (const Constraint& constraint : goal.constraints) {
      const OutputModel model = Fit(constraint.output, 1);
      const auto [lower, upper] = model.RangeOf(constraint.lower, constraint.upper);
      requirements.push_back({model.posterior, lower, upper});
      is_feasible &= lower <= 0 && upper >= 0;
    }
    return {Fit(0, goal.minimize ? -1 : 1).posterior, std::move(requirements),
            Matrix::Zero(is_feasible ? 1 : 0, inputs_.cols())};
  }

 private:
  // Near an optimum a smooth output is close to quadratic, so the model has such a trend and no warp. What a
  // quadratic misses grows with the cube of the distance. Each result therefore counts as noisy in that
  // measure, and also the more its value differs from the centre's, so that remote ones cannot spoil the fit.
  OutputModel Fit(Index output, double sign) const {
    constexpr double kLeastFactor = 1e-6;
    constexpr double kLargestValue = 1e6;
    const Matrix& outputs = evidence_.history.outputs;
    // Halved, so that no difference overflows.
    const Vector differences = outputs(rows_, output).array() / 2 - outputs(center_, output) / 2;
    const double scale = sign * Typical(differences.cwiseAbs());
    const Vector values = (differences / scale).cwiseMax(-kLargestValue).cwiseMin(kLargestValue);
    gp::SumOptions options = {.fit = DefaultFitOptions(inputs_.cols()), .has_quadratic_trend = true};
    options.fit.noise_variance.start = 1e-3;
    options.fit.noise_variance.lower = 1e-10;
    options.fit.tolerance = 1e-5;
    options.fit.max_iterations = 60;
    const Vector noise_factors = values.array().abs().cube() + remoteness_.array().cube() + kLeastFactor;
    return {.posterior = gp::FitSum({inputs_, values, noise_factors}, options).MakeProcess(),
            .offset = outputs(center_, output),
            .scale = 2 * scale};
  }

  const Evidence& evidence_;
  const TrustRegion& region_;
  Index center_;
  std::vector<Index> rows_;
  // Squared distances from the centre, as multiples of the typical one.
  Vector remoteness_;
  double unit_ = 1;
  Matrix inputs_;
};

// The best open point that a few climbs find within two units of the centre.
std::optional<Vector> MaximizeInRegion(const Acquisition& acquisition, const Space& space,
                                       const TrustRegion& region, const Neighborhood& neighborhood,
                                       const Batch& batch, Rng& rng) {
  constexpr double kRadius = 2;
  constexpr Index kSamples = 64;
  constexpr Index kStarts = 2;
  const auto objective = [&](const Vector& step, Vector& gradient) {
    const Vector inputs = neighborhood.Inputs(region.Features(step.transpose())).transpose();
    const double value = acquisition.ValueAndGradient(inputs, gradient);
    gradient = region.GradientOfStep(step, gradient / neighborhood.unit());
    return value;
  };
  const solvers::Box box = {Vector::Constant(region.numbers(), -kRadius),
                            Vector::Constant(region.numbers(), kRadius)};
  const Index discrete = region.numbers() - region.reals();
  const auto climb = [&](const Vector& start) -> Vector {
    Vector step = solvers::MaximizeInBox(objective, start, box, {.max_iterations = 100, .first_step = 0.1}).x;
    if (discrete > 0 && region.reals() > 0) {  // The real variables adjust to the rounding of the others.
      const Matrix rounded =
          region.Coordinates(space.Encode(space.Decode(region.Features(step.transpose()))));
      solvers::Box held = box;
      step.tail(discrete) = rounded.row(0).segment(region.reals(), discrete);
      held.lower.tail(discrete) = held.upper.tail(discrete) = step.tail(discrete);
      step = solvers::MaximizeInBox(objective, step, held, {.max_iterations = 100, .first_step = 0.1}).x;
    }
    return step;
  };
  const auto points_at = [&](const Matrix& steps) { return space.Decode(region.Features(steps)); };
  const auto climb_under_rules = [&](const Vector& start) -> Vector {
    const Matrix jacobian = region.Jacobian();
    const auto by_features = [&](const Vector& features, Vector& gradient) {
      Vector by_inputs;
      const double value =
          acquisition.ValueAndGradient(neighborhood.Inputs(features.transpose()).transpose(), by_inputs);
      gradient = jacobian.transpose().lazyProduct(by_inputs.head(region.numbers())) / neighborhood.unit();
      return value;
    };
    const Vector end = Climb(by_features, space, start, FreeNumbers(space),
                             {.first_step = 0.1, .axes = jacobian / kRadius, .center = region.center()});
    return space.Decode(space.Encode(end.transpose())).transpose();
  };
  const auto rate = [&](const Matrix& points) {
    return acquisition.Values(PointSet(neighborhood.Inputs(space.Encode(points))));
  };

  Matrix samples = kRadius * (2 * UniformMatrix(kSamples, region.numbers(), rng).array() - 1);
  for (auto sample : samples.rowwise()) sample *= std::pow(0.03, rng.Uniform());
  const Matrix sampled = points_at(samples);
  const std::vector<Index> starts = solvers::Largest(rate(sampled), kStarts);
  Matrix points(kStarts, space.dimension());
  if (space.region().ruled().empty() && batch.narrowed() == nullptr) {
    Matrix ends(kStarts, region.numbers());
    for (Index i = 0; i < kStarts; ++i) ends.row(i) = climb(samples.row(starts[i]));
    points = points_at(ends);
  } else {
    for (Index i = 0; i < kStarts; ++i) points.row(i) = climb_under_rules(sampled.row(starts[i]));
  }
  for (const Index row : solvers::Largest(rate(points), kStarts)) {
    if (batch.IsOpen(points.row(row))) return points.row(row);
  }
  return std::nullopt;
}

Matrix CandidatesDifferingInOne(const Matrix& candidates, const Vector& point) {
  Eigen::ArrayXi differences = Eigen::ArrayXi::Zero(candidates.rows());
  for (Index j = 0; j < point.size(); ++j) differences += (candidates.col(j).array() != point[j]).cast<int>();
  std::vector<Index> rows;
  for (Index row = 0; row < differences.size(); ++row) {
    if (differences[row] == 1) rows.push_back(row);
  }
  return candidates(rows, Eigen::all);
}

}  // namespace

void StepInTrustRegion(const Evidence& evidence, const std::vector<Index>& all_ranked, Index count,
                       Batch& batch, Rng& rng) {
  if (count == 0 || evidence.options.surrogate) return;
  const Space& space = batch.narrowed() != nullptr ? *batch.narrowed() : evidence.space;
  const std::vector<Index> ranking = ComparableRows(evidence, all_ranked);
  const Vector center = evidence.history.points.row(ranking.front());
  std::vector<Index> varying(space.dimension());
  std::iota(varying.begin(), varying.end(), 0);
  std::erase_if(varying, [&](Index j) { return CountValues(evidence.space.variables()[j]) == 1; });
  const Index dimension = std::ssize(Present(space.region(), center, varying));
  if (dimension > kMostVariablesInTrustRegion || std::ssize(ranking) < 3 * (dimension + 1)) return;
  const std::vector<Index> best(ranking.begin(), ranking.begin() + 2 * dimension + 1);
  const std::optional<TrustRegion> region =
      TrustRegion::Around(space, evidence.models.features()(best, Eigen::all),
                          Present(space.region(), center, FreeNumbers(evidence.space)));
  if (!region) return;
  const Neighborhood neighborhood(evidence, *region, ranking);
  AcquisitionState state = neighborhood.MakeState();
  state.Await(neighborhood.Inputs(batch.awaited()));
  for (; count > 0; --count) {
    const std::optional<Vector> point =
        MaximizeInRegion(Acquisition(state.Terms()), space, *region, neighborhood, batch, rng);
    if (!point) return;
    batch.Take(*point);
    if (count > 1) state.Await(neighborhood.Inputs(batch.awaited().bottomRows(1)));
  }
}

void StepToNeighbors(const Evidence& evidence, const Vector& best, AcquisitionState& state, Index count,
                     Batch& batch) {
  // In the logarithm of the objective's deviations. A label that is known to be poor is not tried again
  // beside every new best point.
  constexpr double kLeastLogImprovement = -12;
  if (count == 0) return;
  const Space& space = batch.narrowed() != nullptr ? *batch.narrowed() : evidence.space;
  // Earlier data may hold a number that its variable cannot take.
  const Matrix neighbors =
      space.has_candidates()
          ? CandidatesDifferingInOne(space.candidates(), best)
          : space.region().Neighbors(space.Contains(best)
                                         ? best
                                         : Vector(space.Decode(space.Encode(best.transpose())).transpose()));
  if (neighbors.rows() == 0) return;
  const PointSet features(space.Encode(neighbors));
  // Replicates are left to the global step.
  const auto is_untried = [&](Index row) {
    return batch.IsOpen(neighbors.row(row)) && RowsAt(evidence.history.points, neighbors.row(row)).empty() &&
           RowsAt(batch.awaited(), features.points().row(row)).empty();
  };
  for (; count > 0; --count) {
    state.CatchUp(batch);
    const Vector scores = Acquisition(state.Terms()).Values(features);
    const std::vector<Index> order =
        solvers::Largest(scores, (scores.array() > kLeastLogImprovement).count());
    const auto pick = std::ranges::find_if(order, is_untried);
    if (pick == order.end()) return;
    batch.Take(neighbors.row(*pick));
  }
}

}  // namespace sonde::search
