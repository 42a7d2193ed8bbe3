#pragma once

#include <map>
#include <memory>
#include <optional>

#include "sonde/gp/internal/warp.h"
#include "sonde/gp/surrogate.h"

namespace sonde::search {

// Beliefs about an output at some points, in the user's units.
struct Estimates {
  Vector median;
  // The ends of the 95% intervals.
  Vector lower;
  Vector upper;
  // That of the normal distribution whose interval is as wide.
  Vector deviation;
};

// The belief about one output y, held as a Gaussian belief about z = warp((y - offset) / scale). That has
// mean 0 and deviation 1 over the observations, so nothing downstream depends on the user's units. For the
// goal's output the scale's sign makes larger z better.
struct OutputModel {
  double ToModel(double y) const;
  // The same for a threshold or a limit of the goal.
  double LimitToModel(double limit) const;
  double ToUser(double z) const;
  Vector ToUser(const Vector& z) const;

  // The interval of z in which y lies between these limits. An unset limit is infinite.
  std::pair<double, double> RangeOf(std::optional<double> lower, std::optional<double> upper) const;

  // What users are told of these beliefs about z.
  Estimates Describe(const gp::Marginals& beliefs) const;
  Vector Medians(const Matrix& features) const;

  std::shared_ptr<const gp::Posterior> posterior;
  double offset = 0;
  double scale = 1;
  // Unset for a surrogate that the caller chose.
  std::optional<gp::Warp> warp;
  // Set for an output that is taken to be positive. Below this value, what users are told bends away from 0.
  std::optional<double> floor;
  // See MovedLimits.
  std::map<double, double> moved_limits;
};

}  // namespace sonde::search
