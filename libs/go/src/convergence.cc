#include "convergence.h"

#include <algorithm>

namespace sonde::go {

bool Stagnation::Record(const solvers::Fitness& best) {
  const Index size = std::ssize(records_);
  records_[count_++ % size] = best;
  if (count_ < size + num_ignored_) return false;
  solvers::Fitness least = best, most = best;
  for (const solvers::Fitness& record : records_) {
    least = {std::min(least.violation, record.violation), std::min(least.objective, record.objective)};
    most = {std::max(most.violation, record.violation), std::max(most.objective, record.objective)};
    // Nothing but failures gives NaN, which counts as standing still.
    if (most.objective - least.objective >= 1e-6 || most.violation - least.violation >= 1e-6) return false;
  }
  return true;
}

double Deviation(const solvers::Evolution& evolution, solvers::Evolution::Slots slots, Index coordinate) {
  if (slots.size() < 2) return 0;
  const double origin = evolution.point(slots[0])[coordinate];
  double sum = 0, squares = 0;
  for (const Index slot : slots) {
    const double offset = evolution.point(slot)[coordinate] - origin;
    sum += offset;
    squares += offset * offset;
  }
  const auto n = static_cast<double>(slots.size());
  return std::sqrt(std::max(0.0, squares - sum * sum / n) / (n - 1));
}

bool HasContracted(const solvers::Evolution& evolution, Index dimension) {
  const solvers::Evolution::Slots front = evolution.front();
  const double limit = 1e-4 * static_cast<double>(dimension);
  // Any two of n values that are d apart make the deviation at least d / sqrt(2 n), which mostly settles it.
  const double apart =
      (evolution.point(front.front()) - evolution.point(front.back())).head(dimension).lpNorm<1>();
  if (apart * apart > 2 * static_cast<double>(front.size()) * limit * limit) return false;
  double sum = 0;
  for (Index i = 0; i < dimension && sum < limit; ++i) {
    // Samples that all fall beyond a bound are repaired to one point, however wide their distribution is.
    sum += std::max(Deviation(evolution, front, i), evolution.sampling_deviation(i));
  }
  return sum < limit;
}

}  // namespace sonde::go
