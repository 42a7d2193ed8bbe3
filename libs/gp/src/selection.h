#pragma once

#include "sonde/gp/internal/adaptive.h"

namespace sonde::gp {

// A fit from the start values frees a warm-started one that is stuck. It is made whenever the data have grown
// by a fifth, and always while they are so few that the optimum jumps about and a fit costs next to nothing.
inline bool IsTimeForColdStart(double size, double size_at_cold_start) {
  return size <= 20 || !(size < 1.2 * size_at_cold_start);
}

// A fit whose objective is below this explains little, and is the kind that sticks: it has taken structure
// for noise, or the reverse, and a better optimum may appear with any observation.
inline constexpr double kPoorObjective = -1;

struct Selection {
  // Without suspects.
  AdaptiveFit fit;
  // The log density of the values under the chosen model, priors included. Unset if the data were too many
  // for all of them to take part in the choice.
  std::optional<double> log_evidence;
};

// The warp and the hyperparameters with the most evidence, if every observation is believed.
Selection SelectModel(const Matrix& points, const Vector& values, const AdaptiveOptions& options,
                      const std::vector<double>& warm_start);

}  // namespace sonde::gp
