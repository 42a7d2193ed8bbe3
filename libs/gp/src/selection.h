#pragma once

#include "sonde/gp/internal/adaptive.h"

namespace sonde::gp {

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
