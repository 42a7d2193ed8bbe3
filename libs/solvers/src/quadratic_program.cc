#include "sonde/solvers/internal/quadratic_program.h"

#include <algorithm>
#include <cmath>

namespace sonde::solvers {

QuadraticProgram::QuadraticProgram(Index dimension, Index num_constraints)
    : free_step_(dimension),
      step_(dimension),
      multipliers_(num_constraints),
      curvature_(dimension),
      normals_(dimension, dimension + num_constraints + 1),
      images_(dimension, normals_.cols()),
      factor_(normals_.cols(), normals_.cols()),
      excess_(normals_.cols()),
      duals_(normals_.cols()),
      trial_duals_(normals_.cols()) {
  active_.reserve(normals_.cols());
}

void QuadraticProgram::Solve(const Matrix& h, const Vector& g, const Matrix& j, const Vector& c,
                             const Box& bounds) {
  free_step_.noalias() = -h * g;
  step_ = free_step_;
  active_.clear();
  for (Index round = 0; round < 4 * normals_.cols() && ActivateMostViolated(j, c, bounds); ++round) {
    const Index newest = std::ssize(active_) - 1;
    images_.col(newest).noalias() = h * normals_.col(newest);
    FactorizeFrom(newest);
    SolveActive();
    step_ = free_step_;
    for (Index k = 0; k < std::ssize(active_); ++k) step_ -= duals_[k] * images_.col(k);
  }
  bounds.Clip(step_);

  multipliers_.setZero();
  curvature_ = -g;
  for (Index k = 0; k < std::ssize(active_); ++k) {
    if (active_[k] < c.size()) multipliers_[active_[k]] = duals_[k];
    curvature_ -= duals_[k] * normals_.col(k);
  }
}

bool QuadraticProgram::ActivateMostViolated(const Matrix& j, const Vector& c, const Box& bounds) {
  const Index n = step_.size(), m = c.size(), position = std::ssize(active_);
  Index worst = -1;
  double worst_distance = 1e-12;
  const auto consider = [&](Index number, double distance) {
    if (!(distance > worst_distance) || std::ranges::find(active_, number) != active_.end()) return;
    worst = number;
    worst_distance = distance;
  };
  for (Index k = 0; k < m; ++k) {
    const double length = j.col(k).norm();
    if (length > 0) consider(k, (c[k] + j.col(k).dot(step_)) / length);
  }
  for (Index i = 0; i < n; ++i) {
    consider(m + i, step_[i] - bounds.upper[i]);
    consider(m + n + i, bounds.lower[i] - step_[i]);
  }
  if (worst < 0 || position == normals_.cols()) return false;

  auto normal = normals_.col(position);
  if (worst < m) {
    normal = j.col(worst);
    excess_[position] = c[worst];
  } else {
    const Index i = (worst - m) % n;
    const bool is_upper = worst < m + n;
    normal.setZero();
    normal[i] = is_upper ? 1 : -1;
    excess_[position] = is_upper ? -bounds.upper[i] : bounds.lower[i];
  }
  excess_[position] += normal.dot(free_step_);
  duals_[position] = 0;
  active_.push_back(worst);
  return true;
}

void QuadraticProgram::FactorizeFrom(Index first) {
  // Lets dependent constraints be active together, at the price of missing each by this share of its excess.
  constexpr double kSoftness = 1e-11;
  for (Index k = first; k < std::ssize(active_); ++k) {
    auto column = factor_.col(k);
    for (Index i = 0; i < k; ++i) {
      column[i] =
          (normals_.col(i).dot(images_.col(k)) - factor_.col(i).head(i).dot(column.head(i))) / factor_(i, i);
    }
    const double square = normals_.col(k).dot(images_.col(k));
    column[k] = std::sqrt(std::max(square - column.head(k).squaredNorm(), 0.0) + kSoftness * square);
  }
}

// Moves the duals towards those that meet the active constraints, releasing each that reaches 0 on the way.
void QuadraticProgram::SolveActive() {
  while (!active_.empty()) {
    const Index size = std::ssize(active_);
    auto target = trial_duals_.head(size);
    for (Index k = 0; k < size; ++k) {
      target[k] = (excess_[k] - factor_.col(k).head(k).dot(target.head(k))) / factor_(k, k);
    }
    for (Index k = size - 1; k >= 0; --k) {
      target[k] /= factor_(k, k);
      target.head(k) -= target[k] * factor_.col(k).head(k);
    }
    Index blocking = -1;
    double share = 1;
    for (Index k = 0; k < size; ++k) {
      if (!(target[k] < 0) || duals_[k] / (duals_[k] - target[k]) > share) continue;
      share = duals_[k] / (duals_[k] - target[k]);
      blocking = k;
    }
    duals_.head(size) += share * (target - duals_.head(size));
    if (blocking < 0) return;
    Release(blocking);
  }
}

void QuadraticProgram::Release(Index position) {
  const Index last = std::ssize(active_) - 1;
  active_[position] = active_[last];
  active_.pop_back();
  normals_.col(position) = normals_.col(last);
  images_.col(position) = images_.col(last);
  excess_[position] = excess_[last];
  duals_[position] = duals_[last];
  FactorizeFrom(position);
}

}  // namespace sonde::solvers
