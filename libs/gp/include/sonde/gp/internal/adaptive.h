#pragma once

#include <memory>
#include <optional>
#include <vector>

#include "sonde/gp/internal/sum_process.h"
#include "sonde/gp/internal/warp.h"

// A Gaussian process for real data. The data choose its warp, and gross errors are set aside.
// docs/methods/model.md describes the method.
namespace sonde::gp {

struct AdaptiveOptions {
  // The priors and limits of every fit.
  FitOptions fit;
  bool may_warp = true;
  // If not, the plain logarithm is ruled out: under it, values never change their sign.
  bool may_keep_sign = true;
  // In the values' units. Unset means that the noise is learned.
  std::optional<double> noise_deviation;
  // Whether to provide AdaptiveFit::for_maximizing.
  bool is_maximized = false;
  // If not, every reading is trusted.
  bool may_set_aside = true;
  // Whether the plain logarithm is the only warp, provided that it suits the values.
  bool is_logarithmic = false;
};

struct AdaptiveFit {
  Warp warp;
  // On the latent scale, and without the suspects.
  Observations latent;
  // A GaussianProcess, unless the observations are too many for an exact one.
  std::shared_ptr<const Posterior> process;
  Hyperparameters hyperparameters;
  // What its hyperparameters were fitted with.
  FitOptions options;
  // The rows that only a gross error explains, in order.
  std::vector<Index> suspects;
  std::vector<double> warm_start;
  // The log density of the values, or of a sample of many, with the priors and the warp's Jacobian.
  double log_evidence = -HUGE_VAL;
  // If false, the hyperparameters are the start values.
  bool succeeded = false;
  // The fit by which to search for the maximum, if that is another. A search is slowed by a warp that pulls
  // in the high values, or whose pole may lie at the maximum, and is helped by one that magnifies the best
  // values.
  std::shared_ptr<const AdaptiveFit> for_maximizing;
};

// `warm_start` is from the fit to an earlier part of the same data; one that does not suit is ignored.
AdaptiveFit FitAdaptively(const Matrix& points, const Vector& values, const AdaptiveOptions& options,
                          const std::vector<double>& warm_start = {});

struct RefinedFit {
  Warp warp;
  std::shared_ptr<const Posterior> process;
  // The fit with the Matérn kernel under that warp, whichever kernel `process` has.
  SumFit cautious;
};

struct Refinement {
  // Empty unless it has clearly more evidence than the plain fit.
  std::optional<RefinedFit> fit;
  std::vector<double> warm_start;
};

// A richer model, for a goal that needs the output's shape everywhere. It has an additive term, and the data
// choose between the Matérn and the RBF kernel, and between the warp of `plain` and none. `plain` is the fit
// to the same arguments, and its suspects stay out.
Refinement Refine(const Matrix& points, const Vector& values, const AdaptiveOptions& options,
                  const AdaptiveFit& plain, const std::vector<double>& warm_start = {});

// Whether the fitted noise is real. If not, it stands in for fine detail of a function without noise.
bool ShowsNoise(const AdaptiveFit& fit);

}  // namespace sonde::gp
