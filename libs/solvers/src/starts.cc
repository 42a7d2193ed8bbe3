#include "sonde/solvers/internal/starts.h"

#include <algorithm>
#include <cmath>
#include <limits>
#include <numeric>

#include "sonde/core/internal/statistics.h"

namespace sonde::solvers {

std::vector<Index> Largest(const Vector& values, Index count) {
  const Vector keys = values.array().isNaN().select(-std::numeric_limits<double>::infinity(), values);
  std::vector<Index> order(values.size());
  std::iota(order.begin(), order.end(), 0);
  count = std::min(count, values.size());
  std::ranges::partial_sort(order, order.begin() + count, [&](Index a, Index b) {
    return keys[a] > keys[b] || (keys[a] == keys[b] && a < b);
  });
  return {order.begin(), order.begin() + count};
}

std::vector<Index> DrawStarts(const Vector& values, Index count, Rng& rng) {
  std::vector<double> finite;
  std::ranges::copy_if(values, std::back_inserter(finite), [](double value) { return std::isfinite(value); });
  if (finite.empty()) return {};
  const double deviation = HasSpread(finite) ? StandardDeviation(finite) : 1;

  // The largest of the log weights plus Gumbel noise are a weighted sample without replacement.
  Vector keys = values.array().isFinite().select(values / deviation, std::nan(""));
  const Index best = Largest(keys, 1).front();
  for (double& key : keys) key -= std::log(-std::log(rng.Uniform()));
  keys[best] = std::numeric_limits<double>::infinity();
  return Largest(keys, std::min(count, std::ssize(finite)));
}

}  // namespace sonde::solvers
