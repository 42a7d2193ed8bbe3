// The choice among models with an additive term.

#include <algorithm>
#include <array>
#include <cmath>

#include "selection.h"
#include "warp_choices.h"

namespace sonde::gp {
namespace {

// The fits that one call makes, and hands to the next as starts.
enum Slot { kUnwarped, kWarped, kSmooth, kSlotCount };

struct WarmStarts {
  // The numbers may come from a file. FitSum ignores a start that does not suit.
  static WarmStarts Read(const std::vector<double>& stored) {
    WarmStarts read;
    const Index each = (std::ssize(stored) - 1) / kSlotCount;
    if (each < 1) return read;
    read.size_at_cold_start = stored[0];
    for (Index slot = 0; slot < kSlotCount; ++slot)
      read.logs[slot] = Vector::Map(&stored[1 + slot * each], each);
    return read;
  }

  std::vector<double> Write() const {
    std::vector<double> stored = {size_at_cold_start};
    for (const Vector& each : logs) stored.insert(stored.end(), each.begin(), each.end());
    return stored;
  }

  double size_at_cold_start = 0;
  std::array<Vector, kSlotCount> logs;
};

struct Entrant {
  std::size_t form = 0;
  // To the rows on which models are compared.
  SumFit fit;
  double log_evidence = -HUGE_VAL;
};

}  // namespace

Refinement Refine(const Matrix& points, const Vector& values, const AdaptiveOptions& options,
                  const AdaptiveFit& plain, const std::vector<double>& warm_start) {
  const std::vector<Index> kept = RowsOtherThan(plain.suspects, values.size());
  const Matrix kept_points = points(kept, Eigen::all);
  const Vector kept_values = values(kept);
  const WarpChoices warps(kept_points, kept_values, options);

  WarmStarts starts = WarmStarts::Read(warm_start);
  const auto size = static_cast<double>(values.size());
  const bool is_cold = IsTimeForColdStart(size, starts.size_at_cold_start);
  if (is_cold) starts.size_at_cold_start = size;
  const auto enter = [&](Slot slot, std::size_t form, Kernel kernel) {
    const AdaptiveFit posed = warps.Pose(form);
    SumOptions sum = {.fit = posed.options, .has_additive_term = points.cols() > 1};
    sum.fit.model.kernel = kernel;
    sum.fit.tolerance = 1e-5;
    // A few more observations among many hardly move the hyperparameters.
    if (warps.is_sample() && !is_cold && starts.logs[slot].size() > 0) sum.fit.max_iterations = 0;
    const Observations compared = posed.latent.Rows(warps.rows());
    SumFit fit = FitSum(compared, sum, starts.logs[slot]);
    if (starts.logs[slot].size() > 0 && (is_cold || (!warps.is_sample() && fit.objective < kPoorObjective))) {
      SumFit cold = FitSum(compared, sum);
      if (cold.objective > fit.objective) fit = std::move(cold);
    }
    starts.logs[slot] = fit.logs;
    const double log_evidence = static_cast<double>(compared.size()) * fit.objective +
                                warps[form]->log_jacobian + LogPriorOf(WarpForms()[form]);
    return Entrant{form, std::move(fit), log_evidence};
  };

  // A sum of simple effects is often skewed, so the plain model prefers a warp that hides the sum.
  Entrant matern = enter(kUnwarped, 0, Kernel::kMatern52);
  const std::size_t form = std::ranges::find(WarpForms(), plain.warp.form()) - WarpForms().begin();
  if (form > 0 && warps[form]) {
    Entrant warped = enter(kWarped, form, Kernel::kMatern52);
    if (warped.log_evidence > matern.log_evidence) matern = std::move(warped);
  } else {
    starts.logs[kWarped] = matern.fit.logs;
  }
  Entrant smooth = enter(kSmooth, matern.form, Kernel::kRbf);
  const Entrant& winner = smooth.log_evidence > matern.log_evidence ? smooth : matern;

  // With a slight lead the sum is often the worse model: it carries a bump along whole axes.
  constexpr double kLeastLead = 4;
  Refinement refinement = {.warm_start = starts.Write()};
  if (!std::isfinite(matern.log_evidence) || !(winner.log_evidence > plain.log_evidence + kLeastLead))
    return refinement;
  matern.fit.observations = smooth.fit.observations = warps.Pose(matern.form).latent;
  refinement.fit = {warps[matern.form]->warp, winner.fit.MakeProcess(), matern.fit};
  return refinement;
}

}  // namespace sonde::gp
