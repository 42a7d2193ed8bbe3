#include "selection.h"

#include <algorithm>
#include <cmath>
#include <map>

#include "sonde/core/internal/statistics.h"
#include "state.h"

namespace sonde::gp {
namespace {

// More observations would slow the choice of a warp, and seldom change it.
constexpr Index kMostForSelection = 300;
constexpr Index kFewestToWarp = 5;

// The identity comes first.
const std::vector<WarpForm>& Forms() {
  static const std::vector<WarpForm> forms = [] {
    using enum WarpForm::Shape;
    std::vector<WarpForm> all = {{kIdentity}, {kLogarithm}};
    for (const bool high : {false, true}) {
      for (int rung = -5; rung <= 4; ++rung) all.push_back({kShiftedLogarithm, high, rung});
      for (int rung = 1; rung <= 5; ++rung) all.push_back({kExponential, high, rung});
    }
    return all;
  }();
  return forms;
}

// The log prior odds of a form against the identity. A form pays for being one of many, and for a sharp bend.
double LogPriorOf(const WarpForm& form) {
  switch (form.shape) {
    case WarpForm::Shape::kIdentity:
      return 0;
    case WarpForm::Shape::kLogarithm:
      return -1;
    case WarpForm::Shape::kShiftedLogarithm:
      return -1 - 0.5 * std::max(0, -form.rung);
    case WarpForm::Shape::kExponential:
      break;
  }
  return -1 - form.rung;
}

// The forms from which one contender chooses.
enum class Family { kIdentity, kAllWarps, kKeepingHighValues, kOtherWarps };

bool Holds(Family family, const WarpForm& form) {
  const bool keeps_high_values = !form.pulls_in_high && form.shape != WarpForm::Shape::kLogarithm;
  return family == Family::kAllWarps || keeps_high_values == (family == Family::kKeepingHighValues);
}

// One model in the contest: the best warp of a family, with its hyperparameters.
struct Contender {
  // A position in Forms().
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
      if (numbers[first] < 1 || numbers[first] > static_cast<double>(Forms().size())) return {};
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

// For each value that several readings share, the distinct values next to it. At an end, one is the value
// itself.
using Ties = std::map<double, std::pair<double, double>>;

Ties TiesOf(const Vector& sorted) {
  constexpr Index kFewestTied = 3;
  Ties ties;
  for (auto first = sorted.begin(); first != sorted.end() && sorted[0] < sorted[sorted.size() - 1];) {
    const auto end = std::upper_bound(first, sorted.end(), *first);
    if (end - first >= kFewestTied)
      ties[*first] = {first == sorted.begin() ? *first : first[-1], end == sorted.end() ? *first : *end};
    first = end;
  }
  return ties;
}

class Selector {
 public:
  Selector(const Matrix& points, const Vector& values, const AdaptiveOptions& options)
      : points_(points),
        values_(values),
        options_(options),
        rows_(RowsToFit(values.size(), kMostForSelection)) {
    Vector sorted = values;
    std::ranges::sort(sorted);
    const Ties ties = TiesOf(sorted);
    for (const WarpForm& form : Forms()) {
      const bool is_allowed =
          warps_.empty() || (options.may_warp && values.size() >= kFewestToWarp &&
                             (options.may_keep_sign || form.shape != WarpForm::Shape::kLogarithm));
      std::optional<Warp::Applied>& applied =
          warps_.emplace_back(is_allowed ? Warp::Apply(form, values, sorted) : std::nullopt);
      // A declared noise is carried over by the warp's slope, which must then be nearly constant across it.
      if (applied && applied->warp.DistanceToPole() < 3 * options.noise_deviation.value_or(0))
        applied.reset();
      if (applied && (is_sample() || !ties.empty())) applied->log_jacobian = LogJacobian(applied->warp, ties);
    }
  }

  bool is_sample() const { return std::ssize(rows_) < values_.size(); }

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
    const AdaptiveFit posed = Pose(challenger.form);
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

  // The contender on all the data.
  AdaptiveFit Finish(const Contender& contender) const {
    AdaptiveFit fit = Pose(contender.form);
    Hyperparameters hyperparameters = contender.hyperparameters;
    if (is_sample()) {
      const Observations fitted = fit.latent.Rows(RowsToFit(values_.size(), options_.fit.max_fit_points));
      hyperparameters = FitHyperparameters(fitted, fit.options, hyperparameters).hyperparameters;
    }
    fit.process =
        std::make_shared<GaussianProcess>(MakeProcess(fit.latent, hyperparameters, fit.options.model));
    fit.succeeded = std::isfinite(contender.log_evidence);
    return fit;
  }

 private:
  // Of the rows that take part. A tied value, such as a flag or a yield of 0, gets the mean slope between its
  // neighbours. Otherwise a warp would gain by being steep at that one value.
  double LogJacobian(const Warp& warp, const Ties& ties) const {
    double sum = 0;
    for (const Index row : rows_) {
      const auto tie = ties.find(values_[row]);
      if (tie == ties.end()) {
        sum += std::log(warp.Slope(values_[row]));
      } else {
        const auto [below, above] = tie->second;
        const double secant = (warp.Latent(above) - warp.Latent(below)) / (above - below);
        sum += std::log(secant > 0 ? std::min(secant, warp.Slope(values_[row])) : warp.Slope(values_[row]));
      }
    }
    return sum;
  }

  Hyperparameters StartValues() const {
    const FitOptions& fit = options_.fit;
    return {Vector::Constant(points_.cols(), fit.length_scale.start), fit.output_scale.start,
            fit.noise_variance.start};
  }

  // The latent data under a form, and the options with which they are fitted.
  AdaptiveFit Pose(std::size_t form) const {
    const Warp::Applied& applied = *warps_[form];
    AdaptiveFit posed = {.warp = applied.warp, .latent = {points_, applied.latent}, .options = options_.fit};
    posed.options.model.standardize = false;
    if (!options_.noise_deviation) return posed;

    // The noise is constant on the values' own scale. A further observation is taken to have the median's.
    const Parameter& limits = options_.fit.noise_variance;
    const Vector noises = values_.unaryExpr([&](double value) {
      return std::clamp(std::pow(*options_.noise_deviation * applied.warp.Slope(value), 2), limits.lower,
                        limits.upper);
    });
    const double typical = Median({noises.begin(), noises.end()});
    posed.options.noise_variance = Parameter::Fixed(typical);
    posed.latent.noise_factors = noises / typical;
    return posed;
  }

  Contender Fit(std::size_t form, const std::optional<Hyperparameters>& start) const {
    const AdaptiveFit posed = Pose(form);
    const FitSummary summary = FitHyperparameters(posed.latent.Rows(rows_), posed.options, start);
    return {form, summary.hyperparameters,
            static_cast<double>(rows_.size()) * summary.objective + warps_[form]->log_jacobian +
                LogPriorOf(Forms()[form]),
            summary.objective};
  }

  // With the correlations fixed, the most likely mean and scale have closed forms, so one factorisation
  // scores every warp (Box and Cox 1964). Returns the identity only if no other form suits the data.
  std::size_t BestForm(Family family, const Hyperparameters& hyperparameters) const {
    const auto size = std::ssize(rows_);
    const GaussianProcess process(points_(rows_, Eigen::all), Vector::Zero(size), hyperparameters,
                                  {.kernel = options_.fit.model.kernel});
    // Row 0, the identity's, stays a row of ones, which stands for the mean.
    Matrix whitened = Matrix::Ones(std::ssize(warps_), size);
    for (std::size_t form = 1; form < warps_.size(); ++form) {
      if (warps_[form]) whitened.row(form) = warps_[form]->latent(rows_);
    }
    SolveRowsInPlace(GaussianProcess::State::Of(process)->factor, whitened);
    const Vector constant = whitened.row(0).normalized();
    std::size_t best = 0;
    double best_score = -HUGE_VAL;
    for (std::size_t form = 1; form < warps_.size(); ++form) {
      if (!warps_[form] || !Holds(family, Forms()[form])) continue;
      const Vector row = whitened.row(form);
      const double misfit = (row - row.dot(constant) * constant).squaredNorm();
      const double score = -0.5 * static_cast<double>(size) * std::log(misfit) + warps_[form]->log_jacobian +
                           LogPriorOf(Forms()[form]);
      if (score > best_score) std::tie(best, best_score) = std::pair(form, score);
    }
    return best;
  }

  const Matrix& points_;
  const Vector& values_;
  const AdaptiveOptions& options_;
  std::vector<Index> rows_;
  // For each of Forms(), if it suits the data.
  std::vector<std::optional<Warp::Applied>> warps_;
};

}  // namespace

Selection SelectModel(const Matrix& points, const Vector& values, const AdaptiveOptions& options,
                      const std::vector<double>& warm_start) {
  const Selector selector(points, values, options);
  const std::vector<Family> families =
      options.is_maximized ? std::vector{Family::kIdentity, Family::kKeepingHighValues, Family::kOtherWarps}
                           : std::vector{Family::kIdentity, Family::kAllWarps};
  const std::optional<Contest> earlier = Contest::Read(warm_start, points.cols(), std::ssize(families));
  const auto size = static_cast<double>(values.size());
  // A fit from the start values frees a warm one that is stuck. With few observations the optimum jumps
  // about, and a fit costs next to nothing.
  const bool is_cold = !earlier || size <= 20 || size >= 1.2 * earlier->size_at_cold_start;

  Contest contest = {.size_at_cold_start = is_cold ? size : earlier->size_at_cold_start};
  for (const Family family : families) {
    Contender best;
    if (earlier)
      best = selector.Contend(family, earlier->contenders[contest.contenders.size()].hyperparameters, 1);
    // A fit that explains little is the kind that sticks: it has taken structure for noise, or the reverse,
    // and a better optimum may appear with any observation. A search for the maximum gains nothing from
    // finding it sooner.
    const bool may_be_stuck = best.objective < -1 && !selector.is_sample() && !options.is_maximized;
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
  Selection selection = {selector.Finish(*winner)};
  const Contender* searcher = &all[all[1].log_evidence > all[0].log_evidence ? 1 : 0];
  if (options.is_maximized && searcher != winner)
    selection.fit.for_maximizing = std::make_shared<AdaptiveFit>(selector.Finish(*searcher));
  selection.fit.warm_start = contest.Write();
  if (!selector.is_sample()) selection.log_evidence = winner->log_evidence;
  return selection;
}

}  // namespace sonde::gp
