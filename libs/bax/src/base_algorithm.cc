#include "sonde/bax/base_algorithm.h"

#include <algorithm>
#include <numeric>
#include <tuple>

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

// A row's gain only falls as the set grows, so an old one bounds it, and few need refreshing (Minoux 1978).
std::vector<Index> DiverseSet(const Vector& values, const Matrix& disturbances, Index k) {
  CheckScenarios(values, disturbances);
  k = std::min(k, values.size());
  if (k <= 0) return {};
  const auto outcomes = [&](Index row) { return values[row] + disturbances.row(row).array(); };
  Vector gains = Vector::Zero(values.size());
  for (const auto scenario : disturbances.colwise()) gains += values + scenario;
  std::vector<Index> rows = TopK((gains.array() == gains.maxCoeff()).select(values, -HUGE_VAL), 1);
  Eigen::Array<double, 1, Eigen::Dynamic> best = outcomes(rows[0]);  // In each scenario, so far.

  gains.setZero();
  for (Index h = 0; h < best.size(); ++h)
    gains.array() += ((values + disturbances.col(h)).array() - best[h]).max(0);
  std::vector<Index> heap(values.size());
  std::iota(heap.begin(), heap.end(), 0);
  std::erase(heap, rows[0]);
  // Once nothing adds anything, the best values are the sensible reserves.
  const auto rank = [&](Index row) { return std::tuple(gains[row], values[row], -row); };
  std::ranges::make_heap(heap, {}, rank);
  while (std::ssize(rows) < k) {
    std::ranges::pop_heap(heap, {}, rank);
    const Index row = heap.back();
    gains[row] = std::min(gains[row], (outcomes(row) - best).max(0).sum());
    if (rank(row) < rank(heap.front())) {
      std::ranges::push_heap(heap, {}, rank);
      continue;
    }
    heap.pop_back();
    rows.push_back(row);
    best = best.max(outcomes(row));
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
