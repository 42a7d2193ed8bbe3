#include <cmath>
#include <numbers>

#include "sonde/gp/fit.h"

namespace sonde::gp {

FitOptions GammaPreset() {
  return {.model = {.kernel = Kernel::kMatern52, .standardize = true},
          .length_scale = {.start = std::numbers::ln2, .prior = Prior::Gamma(3, 6)},
          .output_scale = {.start = std::numbers::ln2, .prior = Prior::Gamma(2, 0.15)},
          .noise_variance = {.start = 2, .prior = Prior::Gamma(1.1, 0.05), .lower = 1e-4}};
}

FitOptions LogNormalPreset(Index dimension) {
  const double log_length = std::numbers::sqrt2 + 0.5 * std::log(static_cast<double>(dimension));
  // Each start is the mode of its prior.
  return {.model = {.kernel = Kernel::kRbf, .standardize = true},
          .length_scale = {.start = std::exp(log_length - 3),
                           .prior = Prior::LogNormal(log_length, std::numbers::sqrt3),
                           .lower = 0.025},
          .output_scale = Parameter::Fixed(1),
          .noise_variance = {.start = std::exp(-5), .prior = Prior::LogNormal(-4, 1), .lower = 1e-4}};
}

}  // namespace sonde::gp
