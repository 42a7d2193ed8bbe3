#include <cmath>

#include <fmt/format.h>

#include "sonde/core/errors.h"
#include "sonde/gp/fit.h"
#include "sonde/gp/internal/data.h"
#include "sonde/gp/internal/observations.h"

namespace sonde::gp {
namespace {

struct WarmStart {
  // Checks everything, since the numbers may come from a file.
  static std::optional<WarmStart> Read(const std::vector<double>& stored, Index dimension) {
    const auto numbers = Vector::Map(stored.data(), std::ssize(stored));
    if (numbers.size() != dimension + 3 || !numbers.allFinite() || numbers.minCoeff() <= 0)
      return std::nullopt;
    return WarmStart{.hyperparameters = {.length_scales = numbers.head(dimension),
                                         .output_scale = numbers[dimension],
                                         .noise_variance = numbers[dimension + 1]},
                     .size_at_cold_start = numbers[dimension + 2]};
  }

  std::vector<double> Write() const {
    std::vector<double> stored(hyperparameters.length_scales.begin(), hyperparameters.length_scales.end());
    stored.insert(stored.end(),
                  {hyperparameters.output_scale, hyperparameters.noise_variance, size_at_cold_start});
    return stored;
  }

  Hyperparameters hyperparameters;
  double size_at_cold_start = 0;
};

class GpSurrogate final : public Surrogate {
 public:
  explicit GpSurrogate(const FitOptions& options) : options_(options) {}

  FittedModel Fit(const Matrix& points, const Vector& values, const FitRequest& request) const override {
    CheckData(points, values);
    const Standardization standardization =
        options_.model.standardize ? Standardization::Of(values) : Standardization();
    // The fit may see only some of the values, and must not standardise those by themselves.
    FitOptions options = options_;
    options.model.standardize = false;
    if (request.noise_variance) {
      const double floor = std::min(options.noise_variance.lower, 1e-6);
      const double variance = *request.noise_variance / standardization.scale / standardization.scale;
      options.noise_variance = Parameter::Fixed(std::clamp(variance, floor, options.noise_variance.upper));
    }
    const std::vector<Index> rows = RowsToFit(values.size(), options_.max_fit_points);
    const Matrix fit_points = points(rows, Eigen::all);
    const Vector fit_values = standardization.Apply(values(rows));

    const auto size = static_cast<double>(values.size());
    const std::optional<WarmStart> warm =
        options.cold_start_growth > 1 ? WarmStart::Read(request.warm_start, points.cols()) : std::nullopt;
    FitSummary best;
    if (warm) best = FitHyperparameters(fit_points, fit_values, options, warm->hyperparameters);
    // With few observations the optimum jumps about, and a fit costs next to nothing.
    const bool is_cold =
        !best.succeeded || size <= 20 || size >= options.cold_start_growth * warm->size_at_cold_start;
    if (is_cold) {
      FitSummary cold = FitHyperparameters(fit_points, fit_values, options);
      if (!best.succeeded || cold.objective > best.objective) best = std::move(cold);
    }

    FittedModel fitted = {
        .posterior = std::make_shared<GaussianProcess>(points, values, best.hyperparameters, options_.model),
        .warm_start = WarmStart{best.hyperparameters, is_cold ? size : warm->size_at_cold_start}.Write(),
        .log_evidence = size * (best.objective - std::log(standardization.scale))};
    if (!best.succeeded) fitted.remark = "the model could not be fitted, so it uses default hyperparameters";
    return fitted;
  }

 private:
  FitOptions options_;
};

}  // namespace

std::shared_ptr<const Surrogate> MakeSurrogate(const FitOptions& options) {
  if (options.max_fit_points < 1) {
    throw InputError(fmt::format("max_fit_points must be at least 1, got {}", options.max_fit_points));
  }
  return std::make_shared<GpSurrogate>(options);
}

}  // namespace sonde::gp
