#include "default_model.h"

#include <cmath>
#include <numbers>

#include "sonde/core/internal/statistics.h"
#include "sonde/gp/fit.h"

namespace sonde::search {

std::shared_ptr<const gp::Surrogate> DefaultSurrogate(const Task& task) {
  const auto env = [](const char* name, double fallback) {
    const char* v = std::getenv(name);
    return v ? std::atof(v) : fallback;
  };
  if (env("GAMMA", 0) > 0) return gp::MakeSurrogate(gp::GammaPreset());
  const double length =
      env("LEN", 0.3) * std::sqrt(static_cast<double>(std::max<Index>(1, task.space.feature_count())));
  const double spread = env("SPREAD", 1);
  return gp::MakeSurrogate(
      {.model = {.kernel = gp::Kernel::kMatern52, .standardize = true},
       .length_scale = {.start = length,
                        .prior = gp::Prior::LogNormal(std::log(length) + spread * spread, spread),
                        .lower = 0.005,
                        .upper = 1e3},
       .output_scale =
           {.start = 1, .prior = gp::Prior::Gamma(2, env("RATE", 0.15)), .lower = 0.01, .upper = 1e4},
       .noise_variance = {.start = 1e-2,
                          .prior = gp::Prior::Gamma(env("NSHAPE", 1.0), env("NRATE", 1)),
                          .lower = env("FLOOR", 1e-8),
                          .upper = 1e4},
       .mean = env("MEAN0", 0) > 0 ? std::optional(0.0) : std::nullopt,
       .tolerance = 1e-6,
       .max_iterations = 100});
}

std::optional<Warp> CompressBadValues(const Vector& values) {
  const Eigen::ArrayXd gaps = values.maxCoeff() - values.array();
  const char* q = std::getenv("KNEE");
  const double knee = Quantile({gaps.begin(), gaps.end()}, q ? std::atof(q) : 0.25);
  if (!(knee > 0)) return std::nullopt;
  const Vector warped = -(knee + gaps).log();
  return Warp{.values = warped, .log_jacobian = warped.sum()};
}

}  // namespace sonde::search
