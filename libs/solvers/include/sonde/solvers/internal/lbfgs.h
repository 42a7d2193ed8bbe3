#pragma once

#include <functional>

#include "sonde/core/matrix.h"
#include "sonde/solvers/internal/box.h"

namespace sonde::solvers {

// Returns the value at x and overwrites `gradient`, which has the size of x. A value that is not finite
// makes the solver step back.
using Objective = std::function<double(const Vector& x, Vector& gradient)>;

// The tolerances are SciPy's defaults for L-BFGS-B.
struct LbfgsOptions {
  int max_iterations = 15000;
  int memory = 10;
  double gradient_tolerance = 1e-5;    // On the largest entry of the projected gradient.
  double progress_tolerance = 2.2e-9;  // On an iteration's gain, relative to max(1, |value|).
  // The length of the first trial step. A short one keeps the search in the basin where it starts.
  double first_step = 1;
  // Evaluations in one line search.
  int max_probes = 20;
  // If set, it gives a positive definite estimate of the objective's negated Hessian at the point of the
  // latest evaluation. Newton's steps by that then take the place of those of BFGS.
  std::function<Matrix()> curvature;
};

enum class Termination {
  kConverged,
  kIterationLimit,
  kStalled,   // No step along the gradient gains anything, which is usual at the limit of precision.
  kBadStart,  // The value or the gradient is not finite at the start.
};

struct LocalMaximum {
  Vector x;
  double value = 0;
  int evaluations = 0;
  Termination termination = Termination::kConverged;
};

// Limited-memory BFGS on the coordinates that no bound holds, with a Wolfe search along the projected path.
// It stands in for the Fortran L-BFGS-B, whose own cost per iteration exceeds that of most objectives here
// (see the benchmark `Lbfgs`) and which prints to standard output.
// Bounds may be infinite, and equal bounds hold a coordinate fixed.
LocalMaximum MaximizeInBox(const Objective& objective, const Vector& start, const Box& box,
                           const LbfgsOptions& options = {});

}  // namespace sonde::solvers
