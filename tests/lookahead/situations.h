#pragma once

#include "sonde/core/sampling.h"
#include "sonde/gp/gaussian_process.h"
#include "sonde/lookahead/internal/planner.h"
#include "sonde/problems/test_functions.h"

namespace sonde::lookahead {

inline constexpr SearchOptions kPrecise = {.tolerance = 1e-12, .max_iterations = 100, .max_probes = 20};

// The toy function after the six observations of the authors' rate experiments, with their fit.
inline Situation Toy(const Region& now, const Region& later) {
  const Vector points{{6.529557443043437, 1.6912253565605262, 2.282197323442521, -1.9559984110922723,
                       7.726489956980743, -2.31077215816436}};
  const Vector values =
      points.unaryExpr([](double x) { return problems::MakeTestFunction("toy1d").value(Vector{{x}}); });
  const gp::Hyperparameters fit = {.length_scales = Vector{{0.609418}},
                                   .output_scale = 0.205911,
                                   .noise_variance = 1e-4,
                                   .mean = 0.831081};
  return {std::make_shared<gp::GaussianProcess>(points, values, fit), values.maxCoeff(), now, later};
}

// Where both the first and the second step have a single peak.
inline Situation SinglePeak() { return Toy(Region::Line(2.3, 3.3, 9), Region::Line(1.7, 2.3, 16)); }

inline Region UnitCube(Index dimension, Rng& rng) {
  return {{Vector::Zero(dimension), Vector::Ones(dimension)},
          SobolPoints(128, dimension, rng),
          Eigen::ArrayX<bool>::Constant(dimension, true)};
}

// Noisy and standardised, so that neither the noise nor the units can be forgotten.
inline Situation Waves(Rng& rng) {
  const Matrix points = UniformMatrix(7, 2, rng);
  const Vector values = 10 + 3 * (5 * points.col(0) - 3 * points.col(1)).array().sin();
  const Region region = UnitCube(2, rng);
  return {
      std::make_shared<gp::GaussianProcess>(
          points, values, gp::Hyperparameters{.length_scales = Vector{{0.3, 0.5}}, .noise_variance = 0.05},
          gp::ModelOptions{.standardize = true}),
      values.mean(), region, region};
}

}  // namespace sonde::lookahead
