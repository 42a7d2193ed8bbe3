#include "selection.h"

#include <algorithm>
#include <cmath>

#include "settled.h"
#include "sonde/gp/internal/large_process.h"
#include "state.h"
#include "warp_choices.h"

namespace sonde::gp {
namespace {

// The forms from which one contender chooses.
enum class Family { kIdentity, kAllWarps, kKeepingHighValues, kOtherWarps };

bool Holds(Family family, const WarpForm& form) {
  const bool keeps_high_values = !form.pulls_in_high && form.shape != WarpForm::Shape::kLogarithm;
  return family == Family::kAllWarps || keeps_high_values == (family == Family::kKeepingHighValues);
}

// One model in the contest: the best warp of a family, with its hyperparameters.
struct Contender {
  // A position in WarpForms().
  std::size_t form = 0;
  Hyperparameters hyperparameters;
  double log_evidence = -HUGE_VAL;
  // The log density of the latent values, for each observation. Pure noise would get -1.42.
  double objective = -HUGE_VAL;
};

struct Contest {
  // Checks everything, since the numbers may come from a file.
  static std::optional<Contest> Read(const std::vector<double>& stored, Index dimension, Index count) {
    const Index each = dimension + 3;
    const auto numbers = Vector::Map(stored.data(), std::ssize(stored));
    if (numbers.size() != 1 + count * each || !numbers.allFinite() || numbers.minCoeff() <= 0) return {};
    Contest contest = {.size_at_cold_start = numbers[0]};
    for (Index first = 1; first < numbers.size(); first += each) {
      if (numbers[first] < 1 || numbers[first] > static_cast<double>(WarpForms().size())) return {};
      contest.contenders.push_back(
          {.form = static_cast<std::size_t>(numbers[first] - 1),
           .hyperparameters = {.length_scales = numbers.segment(first + 3, dimension),
                               .output_scale = numbers[first + 1],
                               .noise_variance = numbers[first + 2]}});
    }
    return contest;
  }

  std::vector<double> Write() const {
    std::vector<double> stored = {size_at_cold_start};
    for (const auto& [form, h, log_evidence, objective] : contenders) {
      stored.insert(stored.end(), {static_cast<double>(form + 1), h.output_scale, h.noise_variance});
      stored.insert(stored.end(), h.length_scales.begin(), h.length_scales.end());
    }
    return stored;
  }

  std::vector<Contender> contenders;
  double size_at_cold_start = 0;
};

class Selector {
 public:
  Selector(const Matrix& points, const Vector& values, const AdaptiveOptions& options)
      : points_(points),
        values_(values),
        options_(options),
        warps_(points, values, options),
        rows_(warps_.rows()) {}

  bool is_sample() const { return warps_.is_sample(); }

  // Alternates between the best warp for the hyperparameters and the best hyperparameters for the warp.
  Contender Contend(Family family, const std::optional<Hyperparameters>& start, int rounds) const {
    if (family == Family::kIdentity) return Fit(0, start);
    Contender best = {.hyperparameters = start.value_or(StartValues())};
    for (int round = 0; round < rounds; ++round) {
      const std::size_t form = BestForm(family, best.hyperparameters);
      if (form == best.form) break;
      Contender next = Fit(form, round == 0 ? start : best.hyperparameters);
      if (!(next.log_evidence > best.log_evidence)) break;
      best = std::move(next);
    }
    return best;
  }

  // Whether the challenger has more evidence, not counting precision finer than the incumbent's least noise.
  // Near an optimum of 0 a logarithm gains without limit from such precision, while it predicts poorly
  // elsewhere.
  bool Beats(const Contender& challenger, const Contender& incumbent) const {
    double lead = challenger.log_evidence - incumbent.log_evidence;
    if (!(lead > 0) || std::isinf(lead)) return lead > 0;
    const AdaptiveFit posed = warps_.Pose(challenger.form);
    const GaussianProcess process =
        MakeProcess(posed.latent.Rows(rows_), challenger.hyperparameters, posed.options.model);
    // The factor's diagonal holds each observation's deviation, given those before it.
    const Matrix& factor = GaussianProcess::State::Of(process)->factor;
    for (Index i = 0; i < std::ssize(rows_); ++i) {
      const double value = values_[rows_[i]];
      const double finest =
          std::sqrt(options_.fit.noise_variance.lower) / warps_[incumbent.form]->warp.Slope(value);
      lead -= std::max(0.0, std::log(finest * posed.warp.Slope(value) / factor(i, i)));
    }
    return lead > 0;
  }

  // The contender's hyperparameters for all the data.
  Settled::Model Settle(const Contender& contender) const {
    if (!is_sample()) return {contender.form, contender.hyperparameters, contender.log_evidence};
    const AdaptiveFit posed = warps_.Pose(contender.form);
    const Observations fitted = posed.latent.Rows(RowsToFit(values_.size(), options_.fit.max_fit_points));
    return {contender.form,
            FitHyperparameters(fitted, posed.options, contender.hyperparameters).hyperparameters,
            contender.log_evidence};
  }

  bool Suits(const Settled& settled) const {
    return std::ranges::all_of(settled.models,
                               [&](const Settled::Model& model) { return warps_[model.form].has_value(); });
  }

  AdaptiveFit Finish(const Settled& settled) const {
    AdaptiveFit fit = Finish(settled.models.front());
    if (settled.models.size() > 1)
      fit.for_maximizing = std::make_shared<AdaptiveFit>(Finish(settled.models.back()));
    return fit;
  }

 private:
  AdaptiveFit Finish(const Settled::Model& model) const {
    AdaptiveFit fit = warps_.Pose(model.form);
    fit.hyperparameters = model.hyperparameters;
    // A declared noise follows the warp, which moves a little with every reading.
    if (is_sample() && fit.options.noise_variance.is_fixed)
      fit.hyperparameters.noise_variance = fit.options.noise_variance.start;
    fit.process = MakeProcessOfAnySize(fit.latent, fit.hyperparameters, fit.options.model);
    fit.log_evidence = model.log_evidence;
    fit.succeeded = std::isfinite(model.log_evidence);
    return fit;
  }

  Hyperparameters StartValues() const {
    const FitOptions& fit = options_.fit;
    Vector lengths = Vector::Constant(points_.cols(), fit.length_scale.start);
    for (const auto& [input, parameter] : fit.own_length_scales) lengths[input] = parameter.start;
    return {lengths, fit.output_scale.start, fit.noise_variance.start};
  }

  Contender Fit(std::size_t form, const std::optional<Hyperparameters>& start) const {
    const AdaptiveFit posed = warps_.Pose(form);
    const FitSummary summary = FitHyperparameters(posed.latent.Rows(rows_), posed.options, start);
    return {form, summary.hyperparameters,
            static_cast<double>(rows_.size()) * summary.objective + warps_[form]->log_jacobian +
                LogPriorOf(WarpForms()[form]),
            summary.objective};
  }

  // With the correlations fixed, the most likely mean and scale have closed forms, so one factorisation
  // scores every warp (Box and Cox 1964). Returns the identity only if no other form suits the data.
  std::size_t BestForm(Family family, const Hyperparameters& hyperparameters) const {
    const auto size = std::ssize(rows_);
    const GaussianProcess process(points_(rows_, Eigen::all), Vector::Zero(size), hyperparameters,
                                  {.kernel = options_.fit.model.kernel});
    // Row 0, the identity's, stays a row of ones, which stands for the mean.
    Matrix whitened = Matrix::Ones(std::ssize(WarpForms()), size);
    for (std::size_t form = 1; form < WarpForms().size(); ++form) {
      if (warps_[form]) whitened.row(form) = warps_[form]->latent(rows_);
    }
    SolveRowsInPlace(GaussianProcess::State::Of(process)->factor, whitened);
    const Vector constant = whitened.row(0).normalized();
    std::size_t best = 0;
    double best_score = -HUGE_VAL;
    for (std::size_t form = 1; form < WarpForms().size(); ++form) {
      if (!warps_[form] || !Holds(family, WarpForms()[form])) continue;
      const Vector row = whitened.row(form);
      const double misfit = (row - row.dot(constant) * constant).squaredNorm();
      const double score = -0.5 * static_cast<double>(size) * std::log(misfit) + warps_[form]->log_jacobian +
                           LogPriorOf(WarpForms()[form]);
      if (score > best_score) std::tie(best, best_score) = std::pair(form, score);
    }
    return best;
  }

  const Matrix& points_;
  const Vector& values_;
  const AdaptiveOptions& options_;
  WarpChoices warps_;
  const std::vector<Index>& rows_;
};

}  // namespace

Selection SelectModel(const Matrix& points, const Vector& values, const AdaptiveOptions& options,
                      const std::vector<double>& warm_start) {
  const Selector selector(points, values, options);
  const std::vector<Family> families =
      options.is_maximized ? std::vector{Family::kIdentity, Family::kKeepingHighValues, Family::kOtherWarps}
                           : std::vector{Family::kIdentity, Family::kAllWarps};
  // The contest comes first in the warm start, and then, for many observations, what it settled on.
  const auto contest_end =
      warm_start.begin() +
      std::min<Index>(std::ssize(warm_start), 1 + std::ssize(families) * (points.cols() + 3));
  const std::optional<Contest> earlier =
      Contest::Read({warm_start.begin(), contest_end}, points.cols(), std::ssize(families));
  const auto size = static_cast<double>(values.size());
  if (const std::optional<Settled> settled = Settled::Read({contest_end, warm_start.end()}, points.cols());
      earlier && settled && selector.is_sample() && settled->HoldsFor(size) && selector.Suits(*settled)) {
    Selection selection = {selector.Finish(*settled)};
    selection.fit.warm_start = warm_start;
    return selection;
  }
  const bool is_cold = !earlier || IsTimeForColdStart(size, earlier->size_at_cold_start);

  Contest contest = {.size_at_cold_start = is_cold ? size : earlier->size_at_cold_start};
  for (const Family family : families) {
    Contender best;
    if (earlier)
      best = selector.Contend(family, earlier->contenders[contest.contenders.size()].hyperparameters, 1);
    // A search for the maximum gains nothing from finding a better fit sooner.
    const bool may_be_stuck =
        best.objective < kPoorObjective && !selector.is_sample() && !options.is_maximized;
    if (is_cold || may_be_stuck || !std::isfinite(best.log_evidence)) {
      Contender cold = selector.Contend(family, std::nullopt, earlier ? 2 : 4);
      if (!earlier || !(best.log_evidence >= cold.log_evidence)) best = std::move(cold);
    }
    contest.contenders.push_back(std::move(best));
  }
  const std::vector<Contender>& all = contest.contenders;
  const Contender* winner = all.data();
  for (const Contender& challenger : all) {
    if (selector.Beats(challenger, *winner)) winner = &challenger;
  }
  Settled settled = {size, {selector.Settle(*winner)}};
  const Contender* searcher = &all[all[1].log_evidence > all[0].log_evidence ? 1 : 0];
  if (options.is_maximized && searcher != winner) settled.models.push_back(selector.Settle(*searcher));
  Selection selection = {selector.Finish(settled)};
  selection.fit.warm_start = contest.Write();
  if (selector.is_sample()) settled.AppendTo(selection.fit.warm_start);
  if (!selector.is_sample()) selection.log_evidence = winner->log_evidence;
  return selection;
}

}  // namespace sonde::gp
