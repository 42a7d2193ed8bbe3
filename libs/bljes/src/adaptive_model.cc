#include "sonde/bljes/internal/adaptive_model.h"

#include <algorithm>
#include <array>
#include <cmath>

#include "sonde/core/internal/statistics.h"
#include "sonde/core/internal/vector_math.h"
#include "sonde/gp/internal/data.h"
#include "sonde/search/internal/default_model.h"
#include "warp.h"

namespace sonde::bljes {
namespace {

// The bends that are tried form a ladder. Each unit of bend costs one of log evidence, as a prior.
constexpr double kRung = 0.75;
constexpr double kLargestBend = 10 * kRung;
constexpr Index kFewestToWarp = 8;

// The priors of sonde's default model, a little firmer on the length scales.
std::shared_ptr<const gp::Surrogate> ProcessWith(gp::Kernel kernel, Index dimension) {
  constexpr double kLogDeviation = 0.7;
  gp::FitOptions options = search::DefaultFitOptions(dimension);
  options.model.kernel = kernel;
  options.model.paths.features = 256;
  options.length_scale.prior = gp::Prior::LogNormal(options.length_scale.prior.first, kLogDeviation);
  options.tolerance = 1e-4;
  return gp::MakeSurrogate(options);
}

// Where the last search ended: its warp, and a warm start for each kernel.
struct Bookmark {
  // Checks everything, since the numbers may come from a file. The kernels check their own.
  static Bookmark Read(const std::vector<double>& stored, Index dimension) {
    const Index each = dimension + 3;
    if (std::ssize(stored) != 2 + 2 * each || !(std::abs(stored[1]) <= kLargestBend)) return {};
    const auto second = stored.end() - each;
    return {.warp = {stored[0] > 0 ? Warp::Shape::kLogarithm : Warp::Shape::kExponential,
                     kRung * std::round(stored[1] / kRung)},
            .warm_starts = {std::vector(second - each, second), std::vector(second, stored.end())}};
  }

  std::vector<double> Write() const {
    std::vector<double> stored = {warp.shape == Warp::Shape::kLogarithm ? 1.0 : 0.0, warp.bend};
    for (const std::vector<double>& start : warm_starts)
      stored.insert(stored.end(), start.begin(), start.end());
    return stored;
  }

  Warp warp;
  std::array<std::vector<double>, 2> warm_starts;
};

class AdaptiveModel final : public gp::Surrogate {
 public:
  explicit AdaptiveModel(Index dimension)
      : processes_{ProcessWith(gp::Kernel::kRbf, dimension), ProcessWith(gp::Kernel::kMatern52, dimension)} {}

  // The kernels compete under the last warp, and the winner then climbs the ladder while the evidence grows.
  gp::FittedModel Fit(const Matrix& points, const Vector& values,
                      const gp::FitRequest& request) const override {
    gp::CheckData(points, values);
    Bookmark mark = Bookmark::Read(request.warm_start, points.cols());
    const bool may_warp = values.size() >= kFewestToWarp && HasSpread(Entries(values)) &&
                          request.noise_variance.value_or(0) == 0;
    mark.warp =
        may_warp ? Warp{mark.warp.shape, mark.warp.bend, values.minCoeff(), values.maxCoeff()} : Warp();

    const auto fit = [&](std::size_t kernel, const Warp& warp) {
      gp::FittedModel fitted = processes_[kernel]->Fit(points, ValuesOf(warp, values),
                                                       {request.noise_variance, mark.warm_starts[kernel]});
      fitted.log_evidence = fitted.log_evidence.value_or(-HUGE_VAL) +
                            SlopesOf(warp, values).array().log().sum() - std::abs(warp.bend);
      return fitted;
    };
    const std::array fits = {fit(0, mark.warp), fit(1, mark.warp)};
    mark.warm_starts = {fits[0].warm_start, fits[1].warm_start};
    const std::size_t kernel = fits[1].log_evidence > fits[0].log_evidence ? 1 : 0;
    gp::FittedModel best = fits[kernel];

    const auto improves = [&](Warp::Shape shape, double bend) {
      if (!may_warp || std::abs(bend) > kLargestBend) return false;
      const Warp warp = {shape, bend, mark.warp.low, mark.warp.high};
      gp::FittedModel fitted = fit(kernel, warp);
      if (!(fitted.log_evidence > best.log_evidence)) return false;
      best = std::move(fitted);
      mark.warp = warp;
      mark.warm_starts[kernel] = best.warm_start;
      return true;
    };
    const auto climbs = [&](double step) {
      const double from = mark.warp.bend;
      while (improves(mark.warp.shape, mark.warp.bend + step)) continue;
      return mark.warp.bend != from;
    };
    do {
      if (!climbs(kRung)) climbs(-kRung);
    } while (mark.warp.bend != 0 && improves(mark.warp.Inverse().shape, mark.warp.bend));

    best.warm_start = mark.Write();
    if (mark.warp.bend != 0) {
      // The noise is constant on the latent scale. On the values' own, that of a middling observation stands.
      const Vector slopes = SlopesOf(mark.warp, values);
      const double noise =
          best.posterior->noise_variance() / std::pow(Median({slopes.begin(), slopes.end()}), 2);
      best.posterior = std::make_shared<WarpedPosterior>(best.posterior, mark.warp, noise);
    }
    return best;
  }

 private:
  std::array<std::shared_ptr<const gp::Surrogate>, 2> processes_;
};

}  // namespace

std::shared_ptr<const gp::Surrogate> MakeAdaptiveModel(Index dimension) {
  return std::make_shared<AdaptiveModel>(dimension);
}

}  // namespace sonde::bljes
