#include "sonde/solvers/internal/sqp.h"

#include <algorithm>

namespace sonde::solvers {
namespace {

constexpr double kConstraintMargin = 1e-8;
constexpr double kSqpTolerance = 1e-8;

double Excess(const Vector& constraints) { return constraints.cwiseMax(0).sum(); }

}  // namespace

Sqp::Sqp(Box box, Index num_constraints, double precision)
    : box_(std::move(box)),
      precision_(precision),
      program_(box_.dimension(), num_constraints),
      step_bounds_(box_),
      current_{box_.lower, Vector(num_constraints)},
      trial_(current_),
      best_x_(box_.dimension()),
      gradient_(box_.dimension()),
      jacobian_(box_.dimension(), num_constraints),
      inverse_hessian_(box_.dimension(), box_.dimension()),
      penalties_(num_constraints),
      gradient_change_(box_.dimension()),
      scratch_(box_.dimension()) {}

Fitness Sqp::Minimize(const ConstrainedFunction& function, PointView x, std::int64_t max_evaluations) {
  function_ = &function;
  evaluations_left_ = max_evaluations;
  box_.Clip(x);
  best_x_ = current_.x = x;
  best_ = {};
  inverse_hessian_.setIdentity();
  penalties_.setZero();
  step_length_ = 0;
  for (bool goes_on = Evaluate(current_); goes_on && evaluations_left_ > x.size(); goes_on = Advance()) {
    Differentiate();
  }
  x = best_x_;
  return best_;
}

// Whether it succeeded. The iterate gets the constraints with their margin.
bool Sqp::Evaluate(Iterate& iterate) {
  --evaluations_left_;
  iterate.objective = (*function_)(iterate.x, iterate.constraints);
  const Fitness fitness = Fitness::Of(iterate.objective, iterate.constraints);
  iterate.constraints.array() += kConstraintMargin;
  if (fitness < best_) {
    best_ = fitness;
    best_x_ = iterate.x;
  }
  return !fitness.has_failed();
}

void Sqp::Differentiate() {
  const bool learns = step_length_ > 0 && !is_restoring_;
  const auto add_lagrangian_gradient = [&](double sign) {
    gradient_change_ += sign * gradient_;
    gradient_change_.noalias() += sign * jacobian_ * program_.multipliers();
  };
  gradient_change_.setZero();
  if (learns) add_lagrangian_gradient(-1);

  // A large constant in the objective, which is usual in one part of a sum, calls for a longer step.
  const double relative_step = std::sqrt(precision_ * std::max(1.0, std::abs(current_.objective)));
  trial_.x = current_.x;
  for (Index i = 0; i < gradient_.size(); ++i) {
    const double x = current_.x[i];
    const double step =
        std::min(relative_step * std::max(1.0, std::abs(x)), 1e-4 * (box_.upper[i] - box_.lower[i]));
    trial_.x[i] = x + step <= box_.upper[i] ? x + step : x - step;
    const double moved = trial_.x[i] - x;
    if (moved != 0 && Evaluate(trial_)) {
      gradient_[i] = (trial_.objective - current_.objective) / moved;
      jacobian_.row(i) = (trial_.constraints - current_.constraints) * (1 / moved);
    } else {
      gradient_[i] = 0;
      jacobian_.row(i).setZero();
    }
    trial_.x[i] = x;
  }
  if (!learns) return;
  add_lagrangian_gradient(1);
  UpdateCurvature();
}

void Sqp::UpdateCurvature() {
  const auto s = step_length_ * program_.step();
  const auto bs = step_length_ * program_.curvature_along_step();
  Vector& y = gradient_change_;
  const double sbs = s.dot(bs);
  if (s.dot(y) < 0.2 * sbs) {  // Powell's damping.
    const double theta = 0.8 * sbs / (sbs - s.dot(y));
    y = theta * y + (1 - theta) * bs;
  }
  const double sy = s.dot(y);
  if (!(sy > 0)) return;
  Vector& u = scratch_;
  u.noalias() = inverse_hessian_ * y;
  u = ((1 + y.dot(u) / sy) / 2 * s - u) / sy;
  for (Index j = 0; j < u.size(); ++j) inverse_hessian_.col(j) += s[j] * u + u[j] * s;
}

double Sqp::Merit(const Iterate& iterate) const {
  if (is_restoring_) return Excess(iterate.constraints);
  return iterate.objective + penalties_.dot(iterate.constraints.cwiseMax(0));
}

// Takes a step, and says whether another is worth trying.
bool Sqp::Advance() {
  step_bounds_.lower = box_.lower - current_.x;
  step_bounds_.upper = box_.upper - current_.x;
  program_.Solve(inverse_hessian_, gradient_, jacobian_, current_.constraints, step_bounds_);
  const Vector& step = program_.step();
  if (!step.allFinite()) return false;

  // The merit that the linear model expects gives the slope.
  trial_.objective = current_.objective + gradient_.dot(step);
  trial_.constraints = current_.constraints;
  trial_.constraints.noalias() += jacobian_.transpose() * step;
  is_restoring_ = Excess(trial_.constraints) > 1e-6 + 1e-3 * Excess(current_.constraints);
  if (!is_restoring_) {
    penalties_ = (1.5 * program_.multipliers()).cwiseMax((penalties_ + program_.multipliers()) / 2);
  }
  const double merit = Merit(current_);
  const double slope = Merit(trial_) - merit;
  const double noise = 4 * precision_ * std::max(1.0, std::abs(merit));

  for (step_length_ = 1; evaluations_left_ > 0 && -slope * step_length_ > noise;) {
    trial_.x = current_.x + step_length_ * step;
    box_.Clip(trial_.x);
    const double change = Evaluate(trial_) ? Merit(trial_) - merit : HUGE_VAL;
    const double expected = slope * step_length_;
    if (change <= 1e-4 * expected) {
      std::swap(current_, trial_);
      return change < -kSqpTolerance || (current_.constraints.array() > kConstraintMargin).any();
    }
    step_length_ *= std::clamp(expected / (2 * (expected - change)), 0.1, 0.5);  // The parabola's minimum.
  }
  return false;
}

}  // namespace sonde::solvers
