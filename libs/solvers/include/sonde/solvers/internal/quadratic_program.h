#pragma once

#include <vector>

#include "sonde/solvers/internal/box.h"

namespace sonde::solvers {

// Finds the step d that minimises gᵀd + dᵀH⁻¹d / 2 subject to c + Jᵀd ≤ 0 and to bounds, by an active-set
// method on the dual. If the constraints contradict each other, the step comes close to all of them.
// Allocates nothing once built.
class QuadraticProgram {
 public:
  QuadraticProgram(Index dimension, Index num_constraints);

  // H is positive definite, and J has a column for each constraint.
  void Solve(const Matrix& h, const Vector& g, const Matrix& j, const Vector& c, const Box& bounds);

  const Vector& step() const { return step_; }
  // Of the constraints, not of the bounds.
  const Vector& multipliers() const { return multipliers_; }
  // H⁻¹d.
  const Vector& curvature_along_step() const { return curvature_; }

 private:
  bool ActivateMostViolated(const Matrix& j, const Vector& c, const Box& bounds);
  void FactorizeFrom(Index first);
  void SolveActive();
  void Release(Index position);

  Vector free_step_, step_, multipliers_, curvature_;
  // The active constraints are numbered from 0, and then the upper and the lower bounds. For each, in order:
  std::vector<Index> active_;
  Matrix normals_, images_;  // Its gradient a, and H a.
  Matrix factor_;            // Upper triangular: the Cholesky factor of the products aᵀH a.
  Vector excess_;            // Its value at the free step.
  Vector duals_, trial_duals_;
};

}  // namespace sonde::solvers
