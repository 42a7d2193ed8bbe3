#pragma once

#include <cstdint>
#include <functional>
#include <limits>

#include "sonde/solvers/internal/evolution.h"
#include "sonde/solvers/internal/quadratic_program.h"

namespace sonde::solvers {

// Returns the objective and overwrites the constraints, which hold if they are at most 0.
using ConstrainedFunction = std::function<double(const Vector& x, Vector& constraints)>;

// Sequential quadratic programming on forward differences: damped BFGS from the identity, and backtracking
// on an l1 merit function. It aims 1e-8 inside each constraint, since the feasibility rule forgives nothing.
// It evaluates only within the box, and allocates nothing once built.
class Sqp {
 public:
  // `precision` is the relative error of the function's values, which sets the differences' step.
  Sqp(Box box, Index num_constraints, double precision = std::numeric_limits<double>::epsilon());

  // Moves `x` to the best point found and returns its fitness. The start is always evaluated.
  Fitness Minimize(const ConstrainedFunction& function, PointView x, std::int64_t max_evaluations);

 private:
  struct Iterate {
    Vector x;
    Vector constraints;
    double objective = 0;
  };

  bool Evaluate(Iterate& iterate);
  void Differentiate();
  void UpdateCurvature();
  bool Advance();
  double Merit(const Iterate& iterate) const;

  Box box_;
  double precision_;
  QuadraticProgram program_;
  Box step_bounds_;

  const ConstrainedFunction* function_ = nullptr;
  std::int64_t evaluations_left_ = 0;
  Iterate current_, trial_;
  Vector best_x_;
  Fitness best_;

  Vector gradient_;
  Matrix jacobian_;  // A column for each constraint.
  Matrix inverse_hessian_;
  // While the linearised constraints conflict, a step only seeks to lower their violation.
  bool is_restoring_ = false;
  Vector penalties_;
  // The share of the program's step that was taken.
  double step_length_ = 0;
  Vector gradient_change_, scratch_;
};

}  // namespace sonde::solvers
