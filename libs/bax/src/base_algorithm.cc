#include "sonde/bax/base_algorithm.h"

#include <algorithm>

#include <fmt/format.h>

#include "sonde/core/errors.h"
#include "sonde/gp/gaussian_process.h"
#include "sonde/solvers/internal/starts.h"

namespace sonde::bax {
namespace {

void CheckScenarios(const Vector& values, const Matrix& disturbances) {
  if (disturbances.rows() != values.size() || disturbances.cols() == 0) {
    throw InputError(
        fmt::format("need at least one scenario with a row for each of {} candidates, got {} x {}",
                    values.size(), disturbances.rows(), disturbances.cols()));
  }
}

}  // namespace

std::vector<Index> LevelSet(const Vector& values, double threshold) {
  std::vector<Index> rows;
  for (Index row = 0; row < values.size(); ++row) {
    if (values[row] > threshold) rows.push_back(row);
  }
  return rows;
}

std::vector<Index> TopK(const Vector& values, Index k) {
  return solvers::Largest(values, std::max<Index>(k, 0));
}

std::vector<Index> DiverseSet(const Vector& values, const Matrix& disturbances, Index k) {
  CheckScenarios(values, disturbances);
  // A row's outcomes, or the best so far if that is more, summed over the scenarios.
  Eigen::ArrayXd totals = Eigen::ArrayXd::Zero(values.size());
  for (const auto scenario : disturbances.colwise()) totals += (values + scenario).array();
  Vector best = Vector::Constant(disturbances.cols(), -HUGE_VAL);
  std::vector<Index> rows;
  while (std::ssize(rows) < std::min(k, values.size())) {
    // Once nothing adds more than rounding, the best values are the sensible reserves.
    const double rounding = rows.empty() ? 0 : 1e-13 * best.lpNorm<1>();
    const Index next = TopK((totals >= totals.maxCoeff() - rounding).select(values, -HUGE_VAL), 1).front();
    // A new row is the best in few scenarios, and the others add the same as before.
    for (Index h = 0; h < best.size(); ++h) {
      const auto outcomes = (values + disturbances.col(h)).array();
      if (outcomes[next] <= best[h]) continue;
      totals += outcomes.max(outcomes[next]) - outcomes.max(best[h]);
      best[h] = outcomes[next];
    }
    totals[next] = -HUGE_VAL;
    rows.push_back(next);
  }
  return rows;
}

double ExpectedBest(const Vector& values, const Matrix& disturbances, const std::vector<Index>& rows) {
  CheckScenarios(values, disturbances);
  if (rows.empty()) return -HUGE_VAL;
  const Matrix outcomes = disturbances(rows, Eigen::all).colwise() + Vector(values(rows));
  return outcomes.colwise().maxCoeff().mean();
}

Matrix StandardDisturbances(const Matrix& features, double length_scale) {
  constexpr Index kScenarios = 100;
  const gp::GaussianProcess prior(Matrix(), Vector(),
                                  {.length_scales = Vector::Constant(features.cols(), length_scale)},
                                  {.kernel = gp::Kernel::kRbf, .paths = {.features = 2048}});
  Rng rng = Rng(0).Stream("disturbances");
  return prior.SampleValues(PointSet(features), kScenarios, rng);
}

double F1Score(std::vector<Index> a, std::vector<Index> b) {
  if (a.empty() && b.empty()) return 1;
  for (std::vector<Index>* rows : {&a, &b}) {
    if (!std::ranges::is_sorted(*rows)) std::ranges::sort(*rows);
  }
  std::vector<Index> common;
  std::ranges::set_intersection(a, b, std::back_inserter(common));
  return 2 * static_cast<double>(common.size()) / static_cast<double>(a.size() + b.size());
}

double JaccardDistance(std::vector<Index> a, std::vector<Index> b) {
  const double f1 = F1Score(std::move(a), std::move(b));
  return 1 - f1 / (2 - f1);
}

}  // namespace sonde::bax
