#pragma once

#include <memory>
#include <vector>

#include "sonde/bljes/bljes.h"
#include "sonde/gp/internal/path.h"

namespace sonde::bljes {

// The coordinates that each level can move. They lie in [0, 1].
struct Movable {
  std::vector<Index> leader;
  std::vector<Index> follower;
};

// How the follower's reply moves with the leader's choice, by the implicit function theorem: J = -H⁻¹ C,
// where H and C are the second derivatives of its objective in its own coordinates, and across the levels.
//
// A coordinate that presses against a bound stays there. So does a direction in which the curvature of -H is
// below kFlat times the largest, or times 1 if that is more.
class ImplicitGradients {
 public:
  static constexpr double kFlat = 1e-8;

  virtual ~ImplicitGradients() = default;

  // At a point where the follower maximises `sign` times the path. A row for each of its movable
  // coordinates, and a column for each of the leader's.
  virtual Matrix ReplyJacobian(const gp::Path& path, double sign, const Vector& point,
                               const Movable& movable) const = 0;
};

// From the path's own second derivatives.
std::shared_ptr<const ImplicitGradients> ClosedFormGradients();

// MakeBljes, which takes the closed form, with these gradients in its place.
std::unique_ptr<search::Strategy> MakeBljesWith(std::shared_ptr<const ImplicitGradients> gradients,
                                                const search::Task& task,
                                                const search::StrategyOptions& strategy_options,
                                                const BljesOptions& options);

// The local maximum of `sign` times the path that projected Newton steps reach from `point`, to a gradient of
// 1e-9, moving only these coordinates. Returns the value there.
double ClimbToReply(const gp::Path& path, double sign, const std::vector<Index>& coordinates, Vector& point);

}  // namespace sonde::bljes
