#include "sonde/gp/internal/observations.h"

#include <algorithm>

#include "large_process.h"
#include "sonde/core/sampling.h"
#include "state.h"
#include "sum_posterior.h"

namespace sonde::gp {

Observations Observations::Rows(const std::vector<Index>& rows) const {
  return {points(rows, Eigen::all), values(rows),
          noise_factors.size() > 0 ? Vector(noise_factors(rows)) : Vector()};
}

GaussianProcess MakeProcess(const Observations& observations, const Hyperparameters& hyperparameters,
                            const ModelOptions& options) {
  return GaussianProcess::State::Wrap(GaussianProcess::State::Make(observations, hyperparameters, options));
}

std::unique_ptr<Posterior> ConditionExactly(const Posterior& posterior, const Matrix& points,
                                            const Vector& values) {
  constexpr double kLeastNoise = 1e-8;
  if (const auto* sum = dynamic_cast<const SumPosterior*>(&posterior))
    return sum->Extend(points, values, std::min(sum->noise_variance(), kLeastNoise));
  if (const auto* large = dynamic_cast<const LargeProcess*>(&posterior))
    return large->Extend(points, values, std::min(large->noise_variance(), kLeastNoise));
  const auto* known = GaussianProcess::State::Find(posterior);
  if (known == nullptr) return posterior.Condition(points, values);
  auto state = std::make_shared<GaussianProcess::State>(*known);
  const double noise = std::min(state->hyperparameters.noise_variance, kLeastNoise);
  state->Append(points, values, Vector::Constant(values.size(), noise));
  return std::make_unique<GaussianProcess>(GaussianProcess::State::Wrap(std::move(state)));
}

std::vector<Index> RowsOtherThan(const std::vector<Index>& rows, Index size) {
  std::vector<Index> others;
  for (Index row = 0; row < size; ++row) {
    if (!std::ranges::binary_search(rows, row)) others.push_back(row);
  }
  return others;
}

std::vector<Index> RowsToFit(Index size, Index count) {
  Rng rng = Rng(size).Stream("rows to fit");
  std::vector<Index> rows = SampleWithoutReplacement(size, std::min(size, count), rng);
  std::ranges::sort(rows);
  return rows;
}

}  // namespace sonde::gp
