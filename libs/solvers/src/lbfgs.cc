#include "sonde/solvers/internal/lbfgs.h"

#include <algorithm>
#include <cmath>
#include <limits>

#include <fmt/format.h>

#include "sonde/core/errors.h"
#include "sonde/core/internal/linear_algebra.h"

// Inside this file the objective is negated and minimised, as in the textbooks (Nocedal and Wright 2006).
namespace sonde::solvers {
namespace {

constexpr double kInfinity = std::numeric_limits<double>::infinity();

struct Iterate {
  Vector x;
  Vector gradient;
  double value = 0;
};

// The recent steps and changes of gradient, in a ring.
class Curvature {
 public:
  Curvature(Index dimension, int memory)
      : steps_(dimension, memory), changes_(dimension, memory), products_(memory), weights_(memory) {}

  bool empty() const { return count_ == 0; }
  void Clear() { count_ = 0; }

  void Add(const Iterate& from, const Iterate& to) {
    const Index slot = count_++ % steps_.cols();
    steps_.col(slot) = to.x - from.x;
    changes_.col(slot) = to.gradient - from.gradient;
  }

  // The two-loop recursion within the coordinates where `is_free` is 1. Pairs that show no positive
  // curvature there are left out, and false is returned if that leaves none.
  bool ApplyInverse(const Vector& is_free, Vector& direction) {
    const Index oldest = std::max<Index>(0, count_ - steps_.cols());
    double scale = 0;
    for (Index age = count_ - 1; age >= oldest; --age) {
      const Index slot = age % steps_.cols();
      const auto change = changes_.col(slot).cwiseProduct(is_free);
      const double product = steps_.col(slot).dot(change);
      const double norm = change.squaredNorm();
      products_[slot] = product > 1e-15 * norm ? product : 0;
      if (products_[slot] == 0) continue;
      if (scale == 0) scale = product / norm;
      weights_[slot] = steps_.col(slot).dot(direction) / product;
      direction -= weights_[slot] * change;
    }
    if (scale == 0) return false;
    direction *= scale;
    for (Index age = oldest; age < count_; ++age) {
      const Index slot = age % steps_.cols();
      if (products_[slot] == 0) continue;
      const double weight = weights_[slot] - changes_.col(slot).dot(direction) / products_[slot];
      direction += weight * steps_.col(slot).cwiseProduct(is_free);
    }
    return true;
  }

 private:
  Matrix steps_;
  Matrix changes_;
  Vector products_;
  Vector weights_;
  Index count_ = 0;
};

// The objective along the search path.
struct Probe {
  double step = 0;
  double value = 0;
  double slope = 0;
};

// The minimiser of the cubic through two probes, kept well inside the interval between them.
double Interpolate(const Probe& low, const Probe& high) {
  const double width = high.step - low.step;
  const double d1 = low.slope + high.slope - 3 * (high.value - low.value) / width;
  const double d2 = std::sqrt(d1 * d1 - low.slope * high.slope);
  const double fraction = 1 - (high.slope + d2 - d1) / (high.slope - low.slope + 2 * d2);
  return low.step + width * (std::isfinite(fraction) ? std::clamp(fraction, 0.05, 0.8) : 0.25);
}

class Solver {
 public:
  Solver(const Objective& objective, const Vector& start, const Box& box, const LbfgsOptions& options)
      : objective_(objective),
        box_(box),
        options_(options),
        curvature_(start.size(), options.memory),
        current_{.x = start.cwiseMax(box.lower).cwiseMin(box.upper), .gradient = Vector(start.size())},
        trial_(current_),
        accepted_(current_) {}

  LocalMaximum Run() {
    const Termination termination = Evaluate(current_) ? Descend() : Termination::kBadStart;
    return {std::move(current_.x), -current_.value, evaluations_, termination};
  }

 private:
  Termination Descend() {
    for (int iteration = 0; iteration < options_.max_iterations; ++iteration) {
      const auto target = (current_.x - current_.gradient).cwiseMax(box_.lower).cwiseMin(box_.upper);
      if ((target - current_.x).lpNorm<Eigen::Infinity>() <= options_.gradient_tolerance) {
        return Termination::kConverged;
      }
      // The gain of a Newton step is known well enough before it is taken.
      if (ChooseDirection() && iteration > 0 && -current_.gradient.dot(direction_) <= LeastGain())
        return Termination::kConverged;
      const double first_bound = StepToFirstBound();
      const double step = SearchLine(first_bound);
      if (step == 0) {
        if (curvature_.empty() || options_.curvature) return Termination::kStalled;
        curvature_.Clear();
        continue;
      }
      curvature_.Add(current_, accepted_);
      const double gain = current_.value - accepted_.value;
      std::swap(current_, accepted_);
      // A step that a bound cut short says nothing about convergence.
      if (step < first_bound && gain <= LeastGain()) {
        return Termination::kConverged;
      }
    }
    return Termination::kIterationLimit;
  }

  double LeastGain() const { return options_.progress_tolerance * std::max(1.0, std::abs(current_.value)); }

  bool Evaluate(Iterate& iterate) {
    ++evaluations_;
    iterate.value = -objective_(iterate.x, iterate.gradient);
    iterate.gradient = -iterate.gradient;
    return std::isfinite(iterate.value) && iterate.gradient.allFinite();
  }

  // Where a bound stops x from moving the way of `direction`.
  template <typename Direction>
  auto Blocked(const Vector& x, const Direction& direction) const {
    return (x.array() <= box_.lower.array() && direction.array() <= 0) ||
           (x.array() >= box_.upper.array() && direction.array() >= 0);
  }

  // Turns the direction into a Newton step within the free coordinates, if the options allow. A coordinate
  // that the step would push against its bound is held too.
  bool ApplyEstimate() {
    if (!options_.curvature) return false;
    Vector is_free = is_free_;
    for (Index round = 0; round < is_free.size(); ++round) {
      Matrix factor = is_free.asDiagonal() * options_.curvature() * is_free.asDiagonal();
      factor.diagonal().array() += 1 - is_free.array();
      if (!CholeskyInPlace(factor)) return false;
      const Vector step = SolveCholesky(factor, direction_.cwiseProduct(is_free));
      const Vector still_free = Blocked(current_.x, step).select(0, is_free);
      if (still_free == is_free) {
        direction_ = step;
        return true;
      }
      is_free = still_free;
    }
    return false;
  }

  // True if it is a Newton step.
  bool ChooseDirection() {
    is_free_ = (!Blocked(current_.x, -current_.gradient)).cast<double>();
    direction_ = -current_.gradient.cwiseProduct(is_free_);
    if (ApplyEstimate()) return true;
    if (!curvature_.ApplyInverse(is_free_, direction_)) direction_ *= options_.first_step / direction_.norm();
    direction_ = Blocked(current_.x, direction_).select(0, direction_);
    return false;
  }

  double StepToFirstBound() const {
    double step = kInfinity;
    for (Index i = 0; i < direction_.size(); ++i) {
      if (direction_[i] == 0) continue;
      const double bound = direction_[i] > 0 ? box_.upper[i] : box_.lower[i];
      step = std::min(step, (bound - current_.x[i]) / direction_[i]);
    }
    return step * (1 + 1e-12);  // So that rounding cannot leave the point just short of it.
  }

  // Leaves the point found in `accepted_` and returns its step, or 0 if nothing was gained.
  double SearchLine(double first_bound) {
    constexpr double kSufficientDecrease = 1e-4;
    constexpr double kFlatEnough = 0.9;
    const double first_slope = current_.gradient.dot(direction_);
    if (!(first_slope < 0)) return 0;

    Probe low = {.step = 0, .value = current_.value, .slope = first_slope};
    Probe high = {.step = kInfinity};
    double step = 1;
    for (int probes = 0; probes < options_.max_probes; ++probes) {
      trial_.x = (current_.x + step * direction_).cwiseMax(box_.lower).cwiseMin(box_.upper);
      const bool is_finite = Evaluate(trial_);
      const Probe probe = {.step = step,
                           .value = trial_.value,
                           .slope = Blocked(trial_.x, direction_).select(0, direction_).dot(trial_.gradient)};
      const double promised = std::min(0.0, current_.gradient.dot(trial_.x - current_.x));
      if (is_finite && probe.value <= std::min(low.value, current_.value + kSufficientDecrease * promised)) {
        low = probe;
        std::swap(accepted_, trial_);
        if (probe.slope >= kFlatEnough * first_slope || step == first_bound) break;
      } else {
        high = probe;
      }
      step = high.step == kInfinity ? 4 * step : Interpolate(low, high);
      // The path bends at the first bound. Creeping up to it from below would never make it active.
      if (step < first_bound && first_bound < high.step) step = first_bound;
    }
    return low.step;
  }

  const Objective& objective_;
  const Box& box_;
  const LbfgsOptions& options_;
  Curvature curvature_;
  Iterate current_;
  Iterate trial_;
  Iterate accepted_;
  Vector is_free_;
  Vector direction_;
  int evaluations_ = 0;
};

}  // namespace

LocalMaximum MaximizeInBox(const Objective& objective, const Vector& start, const Box& box,
                           const LbfgsOptions& options) {
  if (box.lower.size() != start.size() || box.upper.size() != start.size()) {
    throw InputError(fmt::format("the start has {} coordinates, but the bounds have {} and {}", start.size(),
                                 box.lower.size(), box.upper.size()));
  }
  for (Index i = 0; i < start.size(); ++i) {
    if (!(box.lower[i] <= box.upper[i])) {
      throw InputError(
          fmt::format("coordinate {}: need lower <= upper, got [{}, {}]", i, box.lower[i], box.upper[i]));
    }
  }
  if (options.memory < 1) throw InputError(fmt::format("memory must be at least 1, got {}", options.memory));
  return Solver(objective, start, box, options).Run();
}

}  // namespace sonde::solvers
