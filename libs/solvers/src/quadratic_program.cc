#include "sonde/solvers/internal/quadratic_program.h"

#include <algorithm>
#include <cmath>

#include "sonde/core/internal/vector_math.h"
#include "sonde/solvers/internal/small_algebra.h"

namespace sonde::solvers {

QuadraticProgram::QuadraticProgram(Index dimension, Index num_constraints)
    : free_step_(dimension),
      step_(dimension),
      multipliers_(num_constraints),
      curvature_(dimension),
      lengths_(num_constraints),
      transposed_jacobian_(num_constraints, dimension),
      products_(num_constraints + dimension, num_constraints + dimension),
      is_active_(2 * products_.rows()),
      factor_(Matrix::Zero(products_.rows() + 1, products_.rows() + 1)),
      least_pivots_(factor_.rows()),
      trial_duals_(factor_.rows()) {
  active_.reserve(factor_.rows());
}

void QuadraticProgram::Solve(const Matrix& h, const Vector& g, const Matrix& j, const Vector& c,
                             const Box& bounds) {
  const Index n = g.size(), m = c.size();
  free_step_.noalias() = -h * g;
  step_ = free_step_;
  lengths_ = j.colwise().norm();
  active_.clear();
  std::ranges::fill(is_active_, 0);
  for (Index round = 0; round < 4 * factor_.rows(); ++round) {
    const Index num_settled = std::ssize(active_);
    if (!ActivateViolated(j, c, bounds)) break;
    if (round == 0) MultiplyNormals(h, j);
    FactorizeFrom(num_settled);
    if (!SolveActive(num_settled)) break;
    step_ = free_step_;
    for (const Inequality& active : active_) {
      step_ -= active.sign * active.dual * products_.col(active.normal).tail(n);
    }
  }
  bounds.Clip(step_);

  multipliers_.setZero();
  curvature_ = -g;
  for (const Inequality& active : active_) {
    if (active.normal < m) {
      multipliers_[active.normal] = active.dual;
      curvature_ -= active.dual * j.col(active.normal);
    } else {
      curvature_[active.normal - m] -= active.sign * active.dual;
    }
  }
}

void QuadraticProgram::MultiplyNormals(const Matrix& h, const Matrix& j) {
  const Index n = j.rows(), m = j.cols();
  products_.bottomRightCorner(n, n) = h;
  if (m == 0) return;
  transposed_jacobian_ = j.transpose();
  small::Multiply(h, j, products_.bottomLeftCorner(n, m));
  small::Multiply(transposed_jacobian_, products_.bottomLeftCorner(n, m), products_.topLeftCorner(m, m));
  products_.topRightCorner(m, n) = products_.bottomLeftCorner(n, m).transpose();
}

// Takes on the most violated inequality, and the other violated ones while fewer are active than there are
// variables. The dual is strictly convex, so the order does not change the solution.
bool QuadraticProgram::ActivateViolated(const Matrix& j, const Vector& c, const Box& bounds) {
  const Index n = step_.size(), m = c.size(), first = std::ssize(active_);
  if (first == factor_.rows()) return false;
  double worst_distance = 0;
  const auto consider = [&](Index normal, double sign, double distance, auto excess) {
    if (!(distance > 1e-12) || IsActive(normal, sign)) return;
    Inequality inequality = {normal, sign, excess()};
    const bool is_first = std::ssize(active_) == first;
    if (!is_first && distance > worst_distance) std::swap(inequality, active_[first]);
    if (is_first || std::ssize(active_) < n) active_.push_back(inequality);
    worst_distance = std::max(worst_distance, distance);
  };
  for (Index k = 0; k < m; ++k) {
    if (!(lengths_[k] > 0)) continue;
    consider(k, 1, (c[k] + j.col(k).dot(step_)) / lengths_[k],
             [&] { return c[k] + j.col(k).dot(free_step_); });
  }
  for (Index i = 0; i < n; ++i) {
    consider(m + i, 1, step_[i] - bounds.upper[i], [&] { return free_step_[i] - bounds.upper[i]; });
    consider(m + i, -1, bounds.lower[i] - step_[i], [&] { return bounds.lower[i] - free_step_[i]; });
  }
  for (const Inequality& added : std::span(active_).subspan(first)) IsActive(added.normal, added.sign) = 1;
  return std::ssize(active_) > first;
}

void QuadraticProgram::FactorizeFrom(Index first) {
  // Lets dependent constraints be active together, at the price of missing each by this share of its excess.
  constexpr double kSoftness = 1e-11;
  const Index size = std::ssize(active_), rest = size - first;
  if (rest == 0) return;
  for (Index k = 0; k < size; ++k) {
    const double* products = products_.col(active_[k].normal).data();
    const double sign = active_[k].sign;
    double* column = factor_.col(k).data();
    for (Index i = std::max(k, first); i < size; ++i) {
      column[i] = sign * active_[i].sign * products[active_[i].normal];
    }
    if (k >= first) column[k] += least_pivots_[k] = kSoftness * column[k];
  }
  auto corner = factor_.block(first, first, rest, rest);
  if (first > 0) {
    auto rows = factor_.block(first, 0, rest, first);
    small::SolveRows(factor_.topLeftCorner(first, first), rows);
    small::SubtractSquare(rows, corner);
  }
  small::Cholesky(corner, corner, Entries(least_pivots_.segment(first, rest)));
}

// Moves the duals towards those that meet the active inequalities, releasing each that reaches 0 on the way.
// Returns false if they cannot move, because only rounding made those after the settled ones look violated.
bool QuadraticProgram::SolveActive(Index num_settled) {
  for (bool has_moved = false; has_moved || std::ssize(active_) > num_settled;) {
    const Index size = std::ssize(active_);
    auto target = trial_duals_.head(size);
    for (Index k = 0; k < size; ++k) target[k] = active_[k].excess;
    small::SolveCholesky(factor_.topLeftCorner(size, size), Entries(target));

    const auto reach = [&](Index k) {
      return target[k] < 0 ? active_[k].dual / (active_[k].dual - target[k]) : HUGE_VAL;
    };
    double share = 1;
    for (Index k = 0; k < size; ++k) share = std::min(share, reach(k));
    has_moved |= share > 0;
    Index num_kept = 0, first_released = size;
    for (Index k = 0; k < size; ++k) {
      if (reach(k) <= share) {
        IsActive(active_[k].normal, active_[k].sign) = 0;
        first_released = std::min(first_released, k);
      } else {
        active_[k].dual = std::max(active_[k].dual + share * (target[k] - active_[k].dual), 0.0);
        active_[num_kept++] = active_[k];
      }
    }
    if (num_kept == size) return true;
    has_moved |= first_released < num_settled;
    active_.resize(num_kept);
    FactorizeFrom(first_released);
  }
  return false;
}

}  // namespace sonde::solvers
