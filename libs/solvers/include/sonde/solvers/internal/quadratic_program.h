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
  // An inequality sign aᵀd + constant ≤ 0. The normal a is numbered among the constraints' gradients and then
  // the axes, so a bound needs no vector of its own.
  struct Inequality {
    Index normal;
    double sign;
    double excess;  // Its value at the free step.
    double dual = 0;
  };

  void MultiplyNormals(const Matrix& h, const Matrix& j);
  bool ActivateViolated(const Matrix& j, const Vector& c, const Box& bounds);
  void FactorizeFrom(Index first);
  bool SolveActive(Index num_settled);
  char& IsActive(Index normal, double sign) { return is_active_[2 * normal + (sign > 0 ? 1 : 0)]; }

  Vector free_step_, step_, multipliers_, curvature_;
  Vector lengths_;  // Of the constraints' gradients.
  Matrix transposed_jacobian_;
  Matrix products_;  // aᵀH b for any two normals. The rows of the axes thus hold H b.
  std::vector<Inequality> active_;
  std::vector<char> is_active_;
  Matrix factor_;  // Lower triangular: the Cholesky factor of the active inequalities' products.
  Vector least_pivots_, trial_duals_;
};

}  // namespace sonde::solvers
