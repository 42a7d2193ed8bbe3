#include "evolution_step.h"

#include <algorithm>
#include <cmath>

#include "local_steps.h"
#include "sonde/search/internal/variable.h"

namespace sonde::search {

bool SuitsEvolution(const Space& space, const Batch& batch) {
  constexpr Index kSmallestGeneration = 10;
  return !space.has_candidates() && batch.missing() >= kSmallestGeneration &&
         std::ranges::count_if(space.variables(), IsFreeNumber) > kMostVariablesInTrustRegion;
}

// The mean is that of CMA-ES. In place of its evolution path, the spread of a longer list of good results
// sets the step size: that spread stays large while the mean moves, and needs no state between batches.
void StepByEvolution(const Evidence& evidence, const std::vector<Index>& ranking, Batch& batch, Rng& rng) {
  constexpr Index kMostParents = 25;
  constexpr double kShareOfSpread = 0.55;
  const Space& space = batch.narrowed() != nullptr ? *batch.narrowed() : evidence.space;
  std::vector<Index> numbers;
  for (Index feature = 0; feature < space.feature_count(); ++feature) {
    if (IsFreeNumber(space.variables()[space.feature_owners()[feature]])) numbers.push_back(feature);
  }
  const Index parents = std::min(kMostParents, std::ssize(ranking) / 2);
  if (parents < 2 || numbers.empty()) return;
  const Index good = std::min(2 * std::ssize(numbers) + 1, std::ssize(ranking));
  const Matrix ranked = evidence.models.features()(
      std::vector(ranking.begin(), ranking.begin() + std::max(good, parents)), Eigen::all);

  const Eigen::ArrayXd ranks = Eigen::ArrayXd::LinSpaced(parents, 1, static_cast<double>(parents));
  const Vector weights = ((static_cast<double>(parents) + 0.5) / ranks).log();
  const Matrix amounts = ranked(Eigen::all, numbers);
  const Vector mean = amounts.topRows(parents).transpose().lazyProduct(weights) / weights.sum();
  const double step_size =
      kShareOfSpread * std::sqrt((amounts.rowwise() - mean.transpose()).array().square().mean());

  for (Index draws = 2 * batch.missing(); draws > 0 && batch.missing() > 0; --draws) {
    Matrix child = ranked.row(rng.Below(parents));  // It keeps this parent's labels.
    for (Index i = 0; i < mean.size(); ++i) child(0, numbers[i]) = mean[i] + step_size * rng.Normal();
    const Vector point = space.Decode(child).transpose();
    if (batch.IsOpen(point)) batch.Take(point);
  }
}

}  // namespace sonde::search
