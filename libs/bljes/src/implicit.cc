#include "sonde/bljes/internal/implicit.h"

#include <algorithm>

#include <Eigen/Eigenvalues>

namespace sonde::bljes {
namespace {

gp::Expansion SignedExpansion(const gp::Path& path, double sign, const Vector& point) {
  gp::Expansion expansion = path.Expand(point);
  expansion.value *= sign;
  expansion.gradient *= sign;
  expansion.hessian *= sign;
  return expansion;
}

bool IsHeld(double coordinate, double slope) {
  return (coordinate <= 0 && slope <= 0) || (coordinate >= 1 && slope >= 0);
}

// -H on the coordinates that no bound holds.
struct Curvature {
  Curvature(const gp::Expansion& here, const Vector& point, const std::vector<Index>& coordinates)
      : free(coordinates) {
    std::erase_if(free, [&](Index j) { return IsHeld(point[j], here.gradient[j]); });
    if (free.empty()) return;
    const Eigen::SelfAdjointEigenSolver<Matrix> solver(Matrix(-here.hessian(free, free)));
    directions = solver.eigenvectors();
    values = solver.eigenvalues();
    flat = ImplicitGradients::kFlat * std::max(1.0, values.maxCoeff());
  }

  // V diag(factors) Vᵀ right
  Matrix Apply(const Vector& factors, const Matrix& right) const {
    return directions.lazyProduct(Matrix(factors.asDiagonal() * directions.transpose().lazyProduct(right)));
  }

  std::vector<Index> free;
  Matrix directions;
  Eigen::ArrayXd values;
  double flat = 0;
};

class ClosedForm final : public ImplicitGradients {
 public:
  Matrix ReplyJacobian(const gp::Path& path, double sign, const Vector& point,
                       const Movable& movable) const override {
    const gp::Expansion here = SignedExpansion(path, sign, point);
    const Curvature curvature(here, point, movable.follower);
    Matrix jacobian = Matrix::Zero(point.size(), std::ssize(movable.leader));
    if (!curvature.free.empty()) {
      jacobian(curvature.free, Eigen::all) =
          curvature.Apply((curvature.values > curvature.flat).select(curvature.values.inverse(), 0),
                          here.hessian(curvature.free, movable.leader));
    }
    return jacobian(movable.follower, Eigen::all);
  }
};

}  // namespace

std::shared_ptr<const ImplicitGradients> ClosedFormGradients() { return std::make_shared<ClosedForm>(); }

double ClimbToReply(const gp::Path& path, double sign, const std::vector<Index>& coordinates, Vector& point) {
  constexpr int kMostSteps = 40;
  constexpr double kLongestStep = 0.2;
  gp::Expansion here = SignedExpansion(path, sign, point);
  for (int steps = 0; steps < kMostSteps; ++steps) {
    const Curvature curvature(here, point, coordinates);
    const Vector slope = here.gradient(curvature.free);
    if (!(slope.norm() > 1e-9)) break;
    // With the curvatures' sizes in their place, the step leads uphill from a saddle too.
    Vector step = curvature.Apply(curvature.values.abs().max(curvature.flat).inverse(), slope);
    for (step *= std::min(1.0, kLongestStep / step.norm());; step /= 4) {
      if (!(step.norm() > 1e-12)) return here.value;
      Vector next = point;
      next(curvature.free) = (point(curvature.free) + step).cwiseMax(0).cwiseMin(1);
      gp::Expansion there = SignedExpansion(path, sign, next);
      // The last steps gain less than rounding hides.
      if (there.value < here.value &&
          (step.norm() > 1e-5 || there.gradient(curvature.free).norm() >= slope.norm()))
        continue;
      point = std::move(next);
      here = std::move(there);
      break;
    }
  }
  return here.value;
}

}  // namespace sonde::bljes
