#include "sonde/neural/deep_kernel.h"

#include <algorithm>
#include <bit>
#include <cmath>

#include <fmt/format.h>
#include <fmt/ranges.h>

#include "adam.h"
#include "feature_posterior.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/vector_math.h"

namespace sonde::neural {
namespace {

// If the loss stops being finite, it returns false and leaves the last parameters at which it was.
bool Train(const DeepKernelProblem& problem, int steps, double learning_rate, Vector& parameters) {
  const Backend& backend = LoadBackend();
  Vector gradient(parameters.size());
  Vector previous = parameters;
  Adam<double> adam(parameters.size(), learning_rate);
  for (int step = 1; step <= steps; ++step) {
    if (!std::isfinite(backend.deep_kernel_loss(problem, Entries(parameters), Entries(gradient)) +
                       gradient.sum())) {
      parameters = previous;
      return false;
    }
    previous = parameters;
    adam.Step(gradient, parameters);
  }
  return true;
}

// A fit may depend only on its arguments, so the data is the seed.
Rng StreamFor(const Vector& values) {
  Rng rng(0);
  for (const double value : values) rng = rng.Stream("value", std::bit_cast<std::uint64_t>(value));
  return rng;
}

class DeepKernel final : public gp::Surrogate {
 public:
  explicit DeepKernel(DeepKernelOptions options) : options_(std::move(options)) {}

  gp::FittedModel Fit(const Matrix& points, const Vector& values,
                      const gp::FitRequest& request) const override {
    gp::CheckData(points, values);
    if (values.size() == 0) throw InputError("a fit needs at least one observation");
    const auto standardization = gp::Standardization::Of(values);
    const Vector standardized = standardization.Apply(values);
    std::optional<double> noise = request.noise_variance;
    if (noise) noise = std::max(kNoiseFloor, *noise / standardization.scale / standardization.scale);

    std::vector<std::int64_t> widths = {points.cols()};
    widths.insert(widths.end(), options_.layers.begin(), options_.layers.end());
    Rng rng = StreamFor(standardized);
    auto network = std::make_shared<Network>(Network::Random(std::move(widths), rng));
    const auto previous = Vector::Map(request.warm_start.data(), std::ssize(request.warm_start));
    const bool is_warm =
        options_.warm_steps && previous.size() == network->parameters.size() && previous.allFinite();
    if (is_warm) {
      network->parameters = options_.retained * previous +
                            std::sqrt(1 - options_.retained * options_.retained) * network->parameters;
      network->parameters.tail(kScalarCount) = previous.tail(kScalarCount);
    }
    const bool finished =
        Train({network->widths, Entries(points), Entries(standardized), noise},
              is_warm ? *options_.warm_steps : options_.steps, options_.learning_rate, network->parameters);

    gp::FittedModel fitted = {
        .posterior = FeaturePosterior(network, noise.value_or(network->learned_noise()), standardization)
                         .Condition(points, values)};
    if (options_.warm_steps && finished)
      fitted.warm_start.assign(network->parameters.begin(), network->parameters.end());
    if (!finished) fitted.remark = "the deep kernel's training diverged and was stopped early";
    return fitted;
  }

 private:
  DeepKernelOptions options_;
};

}  // namespace

std::shared_ptr<const gp::Surrogate> MakeDeepKernel(const DeepKernelOptions& options) {
  RequireTorch();
  if (options.layers.empty() || std::ranges::min(options.layers) < 1) {
    throw InputError(fmt::format("a deep kernel needs layers of positive width, got [{}]",
                                 fmt::join(options.layers, ", ")));
  }
  if (options.steps < 0 || options.warm_steps.value_or(0) < 0 || !(options.learning_rate > 0)) {
    throw InputError("a deep kernel needs steps and warm_steps of at least 0, and a positive learning_rate");
  }
  if (!(options.retained >= 0 && options.retained <= 1)) {
    throw InputError(fmt::format("retained must be in [0, 1], got {}", options.retained));
  }
  return std::make_shared<DeepKernel>(options);
}

}  // namespace sonde::neural
