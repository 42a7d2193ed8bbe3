#include "sonde/search/internal/models.h"

#include <algorithm>
#include <array>
#include <cmath>

#include <fmt/format.h>

#include "formula_posterior.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/statistics.h"
#include "sonde/core/internal/stopwatch.h"
#include "sonde/core/internal/vector_math.h"
#include "sonde/gp/internal/data.h"
#include "sonde/search/internal/default_model.h"
#include "sonde/search/internal/goal.h"
#include "sonde/search/internal/row_index.h"

namespace sonde::search {
namespace {

bool AreEqual(const Matrix& a, const Matrix& b) {
  return a.rows() == b.rows() && a.cols() == b.cols() &&
         (a.array() == b.array() || (a.array().isNaN() && b.array().isNaN())).all();
}

// The sign that makes more better, for the goal's first objective. The models of other outputs keep their
// sign.
double SignOf(const Goal& goal, Index output) {
  const std::vector<Objective> objectives = TraitsOf(goal).objectives;
  return !objectives.empty() && output == objectives[0].output && objectives[0].minimize ? -1 : 1;
}

// Whether the goal rejects a very high value of the output. If not, it rejects a very low one.
bool IsHighBad(const Goal& goal, Index output) {
  if (const std::optional<Objective> objective = ObjectiveOn(goal, output)) return objective->minimize;
  return std::ranges::any_of(goal.constraints, [&](const Constraint& constraint) {
    return constraint.output == output && constraint.upper;
  });
}

// Whether two of the readings were taken at one point and differ by more than rounding.
bool HaveDisagreeingReplicates(const Matrix& features, const Vector& values) {
  const RowIndex index(features);
  return std::ranges::any_of(index.repeats(), [&](Index row) {
    return HasSpread(std::array{values[row], values[*index.Find(features.row(row))]});
  });
}

// Noise leaves no plateau. A flag, a count or a clipped output has one, and its steps only look like noise.
bool HasPlateau(const Vector& values) {
  std::map<double, Index> counts;
  return std::ranges::any_of(
      values, [&](double value) { return ++counts[value] >= std::max<Index>(3, values.size() / 4); });
}

// The step between readings that take few distinct values, such as whole numbers. 0 if no two are equal.
double StepOf(Vector values) {
  std::ranges::sort(values);
  const Eigen::ArrayXd gaps = values.tail(values.size() - 1) - values.head(values.size() - 1);
  return (gaps == 0).any() && (gaps > 0).any() ? (gaps > 0).select(gaps, HUGE_VAL).minCoeff() : 0;
}

}  // namespace

Index MostObservations(const Task& task, const StrategyOptions& options) {
  constexpr Index kMostIfExact = 5000;
  constexpr Index kMost = 100'000;
  constexpr Index kMostNumbers = 4'000'000;
  if (options.surrogate || !options.standardize_outputs || task.examples) return kMostIfExact;
  // Each output's models hold their own copies of the features.
  const Index numbers = (task.space.feature_count() + 4) * task.outputs;
  return std::clamp(kMostNumbers / numbers, kMostIfExact, kMost);
}

Models::Models(Task task, StrategyOptions options, std::string prefix)
    : task_(std::move(task)), options_(std::move(options)), prefix_(std::move(prefix)) {
  if (!options_.surrogate && !options_.standardize_outputs)
    options_.surrogate = gp::MakeSurrogate(DefaultFitOptions(task_.space.feature_count()));
}

void Models::Prepare(const History& history, const Memory& memory) {
  Matrix features = task_.space.Encode(history.points);
  if (!AreEqual(features, features_) || !AreEqual(history.outputs, outputs_)) {
    features_ = std::move(features);
    outputs_ = history.outputs;
    entries_.clear();
  }
  for (auto& [name, entry] : entries_) entry.is_used = false;
  memory_ = &memory;
  seconds_spent_ = 0;
}

OutputModel Models::Of(Index output) { return EntryOf(output).fit.model; }

std::shared_ptr<const gp::Posterior> Models::Objective() {
  const Fit& plain = EntryOf(0).fit;
  if (plain.adaptive)
    return plain.adaptive->for_maximizing ? plain.adaptive->for_maximizing->process : plain.model.posterior;
  // Declared noise is constant only on the user's own scale.
  if (!options_.warp_objective || !plain.fitted.log_evidence || DeclaredNoise(0) > 0.0)
    return plain.model.posterior;
  // Not centred: one huge value would round away the differences among the rest.
  const std::vector<Index> rows = RowsOf(0);
  const Vector values = outputs_(rows, 0) / plain.model.scale;
  Vector sorted = values;
  std::ranges::sort(sorted);
  const auto applied = gp::Warp::Apply({.shape = gp::WarpForm::Shape::kShiftedLogarithm}, values, sorted);
  if (!applied) return plain.model.posterior;
  const auto make = [&](const std::vector<double>& warm_start) {
    return Fit{.fitted = options_.surrogate->Fit(features_(rows, Eigen::all), applied->latent,
                                                 {DeclaredNoise(0), warm_start})};
  };
  const gp::FittedModel& warped = Kept("warped model", make).fit.fitted;
  return warped.log_evidence > *plain.fitted.log_evidence - applied->log_jacobian ? warped.posterior
                                                                                  : plain.model.posterior;
}

const gp::Ensemble& Models::EnsembleOf(Index output) {
  Entry& entry = EntryOf(output);
  const Fit& fit = entry.fit;
  if (!entry.ensemble) {
    entry.ensemble = fit.refined    ? gp::Ensemble(*fit.refined)
                     : fit.adaptive ? gp::Ensemble(*fit.adaptive)
                                    : gp::Ensemble(fit.model.posterior);
  }
  return *entry.ensemble;
}

std::pair<OutputModel, gp::Ensemble> Models::ForGain() {
  const Fit& fit = EntryOf(0).fit;
  if (!fit.adaptive || !fit.adaptive->for_maximizing || !fit.adaptive->warp.pulls_in_high())
    return {fit.model, EnsembleOf(0)};
  const gp::AdaptiveFit& other = *fit.adaptive->for_maximizing;
  OutputModel model = fit.model;
  model.posterior = other.process;
  model.warp = other.warp;
  return {model, gp::Ensemble(other)};
}

Estimates Models::HeldOut(Index output) {
  const OutputModel model = Of(output);
  const std::vector<Index> rows = RowsOf(output);
  const std::vector<Index> suspects = SuspectsOf(output);
  std::vector<Index> fitted;
  std::vector<Index> set_aside;
  for (Index i = 0; i < std::ssize(rows); ++i)
    (std::ranges::binary_search(suspects, rows[i]) ? set_aside : fitted).push_back(i);
  gp::Marginals beliefs = {Vector(rows.size()), Vector(rows.size())};
  const auto place = [&](const std::vector<Index>& positions, const gp::Marginals& part) {
    beliefs.mean(positions) = part.mean;
    beliefs.variance(positions) = part.variance + NoiseVariances(output, part.mean);
  };
  place(fitted, model.posterior->LeaveOneOut());
  if (!suspects.empty()) place(set_aside, model.posterior->Predict(features_(suspects, Eigen::all)));
  return model.Describe(beliefs);
}

Vector Models::NoiseVariances(Index output, const Vector& means) {
  const Fit& fit = EntryOf(output).fit;
  const double declared = DeclaredNoise(output).value_or(0) / std::abs(fit.model.scale);
  if (!fit.adaptive || declared == 0)
    return Vector::Constant(means.size(), fit.model.posterior->noise_variance());
  const gp::Warp& warp = *fit.model.warp;
  return means.unaryExpr([&](double z) { return std::pow(declared * warp.Slope(warp.Value(z)), 2); });
}

bool Models::IsNoisy(Index output) {
  if (!is_affordable()) return false;
  if (const std::optional<double> declared = DeclaredNoise(output)) return *declared > 0;
  // With a surrogate this needs no fit, and without one it is asked many times for each.
  if (options_.surrogate) return FindsNoise(output);
  if (RowsOf(output).empty()) return false;
  Entry& entry = EntryOf(output);
  if (!entry.is_noisy) entry.is_noisy = FindsNoise(output);
  return *entry.is_noisy;
}

const Vector& Models::MediansOf(Index output) {
  Entry& entry = EntryOf(output);
  if (entry.medians.size() == 0) entry.medians = entry.fit.model.Medians(features_);
  return entry.medians;
}

bool Models::FindsNoise(Index output) {
  std::vector<Index> rows = RowsOf(output);
  const std::vector<Index> suspects = SuspectsOf(output);
  std::erase_if(rows, [&](Index row) { return std::ranges::binary_search(suspects, row); });
  const Vector values = outputs_(rows, output);
  if (HaveDisagreeingReplicates(features_(rows, Eigen::all), values)) return true;
  if (options_.surrogate || HasPlateau(values)) return false;
  const Entry& entry = EntryOf(output);
  // Noise of a step or two cannot be told from the kinks of a function that is exact.
  const OutputModel& model = entry.fit.model;
  const double deviation = std::sqrt(model.posterior->noise_variance());
  if (std::abs(model.ToUser(deviation / 2) - model.ToUser(-deviation / 2)) < 2 * StepOf(values)) return false;
  return gp::ShowsNoise(*entry.fit.adaptive);
}

std::vector<Index> Models::SuspectsOf(Index output) {
  const std::vector<Index> rows = RowsOf(output);
  if (options_.surrogate || rows.empty() || !MayDoubt(output)) return {};
  std::vector<Index> suspects = EntryOf(output).fit.adaptive->suspects;
  for (Index& suspect : suspects) suspect = rows[suspect];
  return suspects;
}

void Models::Report(Memory& memory, Suggestion& suggestion) const {
  for (const auto& [name, entry] : entries_) {
    if (!entry.is_used) continue;
    const gp::FittedModel& fitted = entry.fit.fitted;
    memory[prefix_ + name] = fitted.warm_start;
    suggestion.fit_seconds += entry.seconds;
    if (fitted.remark && std::ranges::count(suggestion.remarks, *fitted.remark) == 0)
      suggestion.remarks.push_back(*fitted.remark);
  }
}

Models::Entry& Models::Kept(const std::string& name,
                            const std::function<Fit(const std::vector<double>&)>& make) {
  const auto remembered = memory_->find(prefix_ + name);
  const std::vector<double> warm_start =
      remembered == memory_->end() ? std::vector<double>() : remembered->second;
  Entry& entry = entries_[name];
  if (!entry.fit.fitted.posterior || entry.warm_start != warm_start) {
    const CpuStopwatch stopwatch;
    entry = {.warm_start = warm_start, .fit = make(warm_start), .seconds = stopwatch.Seconds()};
    seconds_spent_ += entry.seconds;
    entries_.erase("refined " + name);  // It was built on the fit that this one replaces.
  }
  entry.is_used = true;
  return entry;
}

Models::Entry& Models::EntryOf(Index output) {
  if (RowsOf(output).empty()) throw InputError("there is no model yet, since nothing has been observed");
  Entry& plain = Kept(fmt::format("model {}", output), [&](const std::vector<double>& warm_start) {
    if (TraitsOfOutput(output).formula) return FitFormula(output);
    return options_.surrogate ? FitSurrogate(output, warm_start) : FitDefault(output, warm_start);
  });
  if (!plain.fit.adaptive || !NeedsRefinedModel(task_)) return plain;
  // The additive term would carry the edge of a plateau or a jump along whole axes.
  if (!plain.suits_refinement) {
    const Vector values = outputs_(RowsOf(output), output);
    plain.suits_refinement = !HasPlateau(values) && !JumpsAcrossLimit(task_.goal, output, values);
  }
  if (!*plain.suits_refinement) return plain;
  return Kept(fmt::format("refined model {}", output),
              [&](const std::vector<double>& warm_start) { return Refine(output, plain.fit, warm_start); });
}

Models::Fit Models::FitDefault(Index output, const std::vector<double>& warm_start) const {
  const std::vector<Index> rows = RowsOf(output);
  const Vector values = outputs_(rows, output);
  // A power of two changes no digit, and keeps squares of the values in range.
  const double largest = values.cwiseAbs().maxCoeff();
  const double unit = largest > 0 ? std::ldexp(1.0, std::ilogb(largest)) : 1;
  const double scale = SignOf(task_.goal, output) * unit;

  gp::AdaptiveFit fit = gp::FitAdaptively(features_(rows, Eigen::all), values / scale,
                                          OptionsOf(output, values, scale), warm_start);

  gp::FittedModel fitted = {.posterior = fit.process, .warm_start = fit.warm_start};
  if (!fit.succeeded) fitted.remark = "the model could not be fitted, so it uses default hyperparameters";
  return {.model = {.posterior = fit.process,
                    .scale = scale,
                    .warp = fit.warp,
                    .floor = FloorOf(task_.goal, output, values),
                    .moved_limits = MovedLimits(task_.goal, output, values)},
          .fitted = std::move(fitted),
          .adaptive = std::move(fit)};
}

Models::Fit Models::Refine(Index output, Fit plain, const std::vector<double>& warm_start) const {
  const std::vector<Index> rows = RowsOf(output);
  const Vector values = outputs_(rows, output);
  Fit fit = std::move(plain);
  gp::Refinement refinement =
      gp::Refine(features_(rows, Eigen::all), values / fit.model.scale,
                 OptionsOf(output, values, fit.model.scale), *fit.adaptive, warm_start);
  fit.fitted.warm_start = std::move(refinement.warm_start);
  fit.refined = std::move(refinement.fit);
  if (fit.refined) {
    fit.fitted.posterior = fit.model.posterior = fit.refined->process;
    fit.model.warp = fit.refined->warp;
  }
  return fit;
}

gp::AdaptiveOptions Models::OptionsOf(Index output, const Vector& readings, double scale) const {
  gp::AdaptiveOptions options = DefaultModelOptions(task_, output, readings);
  options.is_maximized = ObjectiveOn(task_.goal, output) && SeeksExtreme(task_.goal);
  options.may_warp &= options_.warp_objective || !options.is_maximized;
  if (const std::optional<double> declared = DeclaredNoise(output))
    options.noise_deviation = *declared / std::abs(scale);
  options.may_set_aside = MayDoubt(output);
  options.is_logarithmic = TraitsOfOutput(output).log && readings.minCoeff() > 0;
  return options;
}

Models::Fit Models::FitSurrogate(Index output, const std::vector<double>& warm_start) const {
  const std::vector<Index> rows = RowsOf(output);
  Vector values = outputs_(rows, output);
  auto [offset, scale] =
      options_.standardize_outputs ? gp::Standardization::Of(values) : gp::Standardization();
  // Equal values give no scale but their own size.
  if (!HasSpread(Entries(values)) && offset != 0) scale = std::abs(offset);
  OutputModel model = {.offset = offset, .scale = SignOf(task_.goal, output) * scale};
  for (double& value : values) value = model.ToModel(value);
  gp::FitRequest request = {.warm_start = warm_start};
  if (const std::optional<double> declared = DeclaredNoise(output))
    request.noise_variance = (*declared / scale) * (*declared / scale);
  gp::FittedModel fitted = options_.surrogate->Fit(features_(rows, Eigen::all), values, request);
  model.posterior = fitted.posterior;
  return {std::move(model), std::move(fitted)};
}

Models::Fit Models::FitFormula(Index output) const {
  const auto [offset, scale] = gp::Standardization::Of(outputs_(RowsOf(output), output));
  OutputModel model = {.offset = offset, .scale = SignOf(task_.goal, output) * scale};
  // A point at which the formula has no value is to look far worse than any other.
  const double hopeless = (IsHighBad(task_.goal, output) == (model.scale > 0) ? 1 : -1) * 1e3;
  model.posterior =
      MakeFormulaPosterior(task_.space, TraitsOfOutput(output).formula, model.offset, model.scale, hopeless,
                           features_(RowsOf(output), Eigen::all), outputs_(RowsOf(output), output));
  return {.model = model, .fitted = {.posterior = model.posterior}};
}

OutputTraits Models::TraitsOfOutput(Index output) const {
  return task_.output_traits.empty() ? OutputTraits() : task_.output_traits[output];
}

std::vector<Index> Models::RowsOf(Index output) const {
  std::vector<Index> rows;
  for (Index row = 0; row < outputs_.rows(); ++row) {
    if (!std::isnan(outputs_(row, output))) rows.push_back(row);
  }
  return rows;
}

std::optional<double> Models::DeclaredNoise(Index output) const {
  const OutputTraits traits = TraitsOfOutput(output);
  if (traits.formula) return 0;
  if (traits.noise_deviation || traits.learns_noise) return traits.noise_deviation;
  const bool is_goals_own = ObjectiveOn(task_.goal, output) || TraitsOf(task_.goal).objectives.empty();
  return is_goals_own || options_.noise_deviation == 0.0 ? options_.noise_deviation : std::nullopt;
}

std::shared_ptr<const gp::Posterior> ConditionOnMean(std::shared_ptr<const gp::Posterior> posterior,
                                                     const Matrix& features, bool with_noise) {
  if (features.rows() == 0) return posterior;
  const Vector means = posterior->Mean(features);
  return with_noise ? posterior->Condition(features, means)
                    : gp::ConditionExactly(*posterior, features, means);
}

}  // namespace sonde::search
