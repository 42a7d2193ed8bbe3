#include "sonde/search/internal/default_model.h"

#include <cmath>

#include "sonde/core/internal/statistics.h"
#include "sonde/solvers/internal/starts.h"

namespace sonde::search {

gp::FitOptions DefaultFitOptions(Index features) {
  // Distances in the unit cube grow with the root of its dimension, and so does the prior's mode (Hvarfner
  // et al. 2024). The low noise floor lets a noise-free optimum be located to many digits.
  const double length = 0.2 * std::sqrt(static_cast<double>(std::max<Index>(1, features)));
  return {.model = {.kernel = gp::Kernel::kMatern52, .standardize = true},
          .length_scale = {.start = length,
                           .prior = gp::Prior::LogNormal(std::log(length) + 1, 1),
                           .lower = 0.005,
                           .upper = 1e3},
          .output_scale = {.start = 1, .prior = gp::Prior::Gamma(2, 0.15), .lower = 0.01, .upper = 1e4},
          .noise_variance = {.start = 0.01, .prior = gp::Prior::Gamma(1, 1), .lower = 1e-8, .upper = 1e4},
          .tolerance = 1e-6,
          .max_iterations = 100};
}

std::optional<Warp> CompressBadValues(const Vector& values) {
  constexpr double kWidestVoid = 2;
  const Eigen::ArrayXd gaps = values.maxCoeff() - values.array();
  const double knee = Median({gaps.begin(), gaps.end()});
  if (!(knee > 0)) return std::nullopt;
  const Vector logs = -(knee + gaps).log();
  Warp warp = {.values = logs, .log_jacobian = logs.sum()};
  // Narrowing a void between two values changes the slope at neither.
  const std::vector<Index> order = solvers::Largest(logs, logs.size());
  for (std::size_t i = 1; i < order.size(); ++i) {
    const double step = std::min(logs[order[i - 1]] - logs[order[i]], kWidestVoid);
    warp.values[order[i]] = warp.values[order[i - 1]] - step;
  }
  return warp;
}

}  // namespace sonde::search
