#pragma once

#include <algorithm>
#include <cmath>
#include <functional>
#include <limits>

#include "noise.h"
#include "sonde/solvers/internal/fitness.h"

namespace sonde::go {

// A point of the unit cube with its values. Until it is evaluated it counts as failed.
struct Sample {
  bool has_failed() const { return fitness.has_failed(); }
  double objective() const { return fitness.objective; }

  Vector x;
  Vector constraints;
  solvers::Fitness fitness;
  // The follower's, if the point is a choice of the leader.
  Vector response;
};

inline double Distance(const Vector& a, const Vector& b) { return (a - b).lpNorm<Eigen::Infinity>(); }

// A function to minimise on the unit cube, with what is known of its precision.
struct Landscape {
  // A probe serves a finite difference, so it should stay on the same smooth piece as its neighbour. A survey
  // only ranks starts, and may be rough.
  enum class Purpose { kTrial, kProbe, kSurvey };

  Index num_constraints() const { return noise.constraints.size(); }
  Sample Blank() const { return {Vector::Constant(dimension, 0.5), Vector::Zero(num_constraints())}; }

  // Fills in the sample at its `x`. The function may start from what it found at `neighbor`.
  void Evaluate(Sample& sample, const Sample& neighbor, Purpose purpose = Purpose::kTrial) {
    ++effort;
    function(sample, neighbor, purpose);
  }

  double NoiseAt(const Sample& sample) const {
    const double magnitude = sample.has_failed() ? 0 : std::abs(sample.objective());
    return noise.objective + std::numeric_limits<double>::epsilon() * (magnitude + scale);
  }

  // Whether `a` is better by more than noise and the ends of two searches explain, or by a share of that.
  bool Beats(const Sample& a, const Sample& b, double share = 1) const {
    if (!a.fitness.is_feasible() || !b.fitness.is_feasible()) {
      return a.fitness.violation < 0.999 * b.fitness.violation;
    }
    return a.objective() < b.objective() - share * (6 * NoiseAt(b) + 1e-8 * scale);
  }
  bool Differ(const Sample& a, const Sample& b) const { return Beats(a, b) || Beats(b, a); }

  Index dimension = 0;
  Noise noise;
  std::function<void(Sample& sample, const Sample& neighbor, Purpose purpose)> function;
  // How much the objective varies among good points. Every tolerance is relative to it.
  double scale = 1;
  // One for each evaluation. The function may add to it for those that were unusually dear.
  double effort = 0;
};

}  // namespace sonde::go
