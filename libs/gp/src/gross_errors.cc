// The search for readings that only a gross error explains, around the choice of a model.

#include <algorithm>
#include <cmath>
#include <utility>

#include "inquiry_memory.h"
#include "large_process.h"
#include "selection.h"
#include "sonde/core/internal/statistics.h"
#include "sonde/core/internal/vector_math.h"
#include "sonde/solvers/internal/starts.h"
#include "state.h"

namespace sonde::gp {
namespace {

// A suspect is at least this far from what the others predict: in deviations of that prediction, and in
// deviations of the other readings.
constexpr double kLeastSurprise = 5;
constexpr double kLeastError = 0.75;
// The log evidence that setting a reading aside has to gain.
constexpr double kPriceOfSuspect = 10;

// The rows worth a refit without them, in order. With the hyperparameters fixed, it leaves out the most
// surprising reading again and again, as relevance pursuit does (Ament et al. 2024), and keeps the number
// that gains most. Several gross errors hide each other, so a step that gains nothing is no reason to stop.
std::vector<Index> Nominate(const GaussianProcess::State& state) {
  constexpr Index kShortlist = 128;
  const Index size = state.weights.size();
  const std::vector<Index> rows = solvers::Largest(state.weights.cwiseAbs(), std::min(size, kShortlist));
  const Index count = std::ssize(rows);
  Matrix whitened = Matrix::Zero(count, size);
  for (Index i = 0; i < count; ++i) whitened(i, rows[i]) = 1;
  SolveRowsInPlace(state.factor, whitened);
  Matrix precision(count, count);
  MultiplyByTranspose(whitened, whitened, precision);

  Vector weights = state.weights(rows);
  const double whole_misfit = state.weights.dot(state.residuals);
  const double price = 1 + std::log(static_cast<double>(size));
  double misfit = whole_misfit;
  Eigen::ArrayX<bool> remains = Eigen::ArrayX<bool>::Constant(count, true);
  std::vector<Index> picks;
  std::vector<Index> best;
  double best_gain = 0;
  while (std::ssize(picks) < std::min((size + 2) / 8, kShortlist / 2)) {
    // A reading's leave-one-out error is its weight over its precision. The latent values have deviation 1.
    const Eigen::ArrayXd errors = weights.array() / precision.diagonal().array();
    const double least = picks.empty() ? kLeastError : kLeastError / 4;
    Index pick = 0;
    const double surprise =
        (remains && errors.abs() > least).select(errors * weights.array(), 0).maxCoeff(&pick);
    if (!(surprise > 0)) break;
    remains[pick] = false;
    picks.push_back(rows[pick]);
    const Vector column = precision.col(pick);
    weights -= errors[pick] * column;
    precision.noalias() -= column * column.transpose() / column[pick];
    misfit = std::max(misfit - surprise, 1e-12 * whole_misfit);
    const auto left_out = static_cast<double>(picks.size());
    const double gain =
        0.5 * (static_cast<double>(size) - left_out) * std::log(whole_misfit / misfit) - price * left_out;
    if (gain > best_gain) std::tie(best, best_gain) = std::pair(picks, gain);
  }
  std::ranges::sort(best);
  return best;
}

// A large process has no joint precision, so there it is the readings that are most surprising one by one.
// Those that only stand beside a gross error are cleared by the refit. It looks around the new readings and
// the last nominees.
std::vector<Index> NominateSingly(const AdaptiveFit& fit, const LargeProcess& process,
                                  InquiryMemory& memory) {
  constexpr Index kMostNominees = 256;
  std::vector<Index> watched = memory.nominees;
  for (Index row = memory.screened; row < fit.latent.size(); ++row) watched.push_back(row);
  const auto [mean, variance] = process.LeaveOneOutAround(fit.latent.points(watched, Eigen::all));
  const Eigen::ArrayXd errors = (fit.latent.values - mean).cwiseAbs();
  const Vector surprises =
      (errors > kLeastError)
          .select(errors / (variance + process.noise_variance() * fit.latent.NoiseFactors()).array().sqrt(),
                  0);
  memory.screened = fit.latent.size();
  memory.nominees =
      solvers::Largest(surprises, std::min(kMostNominees, (surprises.array() > kLeastSurprise).count()));
  std::ranges::sort(memory.nominees);
  return memory.nominees;
}

std::vector<Index> Nominate(const AdaptiveFit& fit, InquiryMemory& memory) {
  if (const GaussianProcess::State* exact = GaussianProcess::State::Find(*fit.process))
    return Nominate(*exact);
  return NominateSingly(fit, dynamic_cast<const LargeProcess&>(*fit.process), memory);
}

class Inquiry {
 public:
  Inquiry(const Matrix& points, const Vector& values, const AdaptiveOptions& options)
      : points_(points), values_(values), options_(options) {}

  Selection Without(const std::vector<Index>& suspects, const std::vector<double>& warm_start) const {
    const std::vector<Index> kept = RowsOtherThan(suspects, values_.size());
    Selection selection = SelectModel(points_(kept, Eigen::all), values_(kept), options_, warm_start);
    selection.fit.suspects = suspects;
    return selection;
  }

  // The fit's suspects that are far from its prediction, and that no other reading bears out.
  std::vector<Index> Upheld(const AdaptiveFit& fit) const {
    std::vector<Index> upheld;
    const auto [mean, variance] = fit.process->Predict(points_(fit.suspects, Eigen::all));
    for (Index i = 0; i < mean.size(); ++i) {
      const Index row = fit.suspects[i];
      const double error = fit.warp.Latent(values_[row]) - mean[i];
      const double noise =
          options_.noise_deviation
              ? std::pow(*options_.noise_deviation * fit.warp.Slope(fit.warp.Value(mean[i])), 2)
              : fit.process->noise_variance();
      const double least = std::max(kLeastError, kLeastSurprise * std::sqrt(variance[i] + noise));
      // Where the reading is an ordinary one and the prediction is beyond all the others, the model is at
      // fault.
      const auto is_ordinary = [&](double latent) {
        return latent >= fit.latent.values.minCoeff() && latent <= fit.latent.values.maxCoeff();
      };
      if (is_ordinary(mean[i] + error) && !is_ordinary(mean[i])) continue;
      if (std::abs(error) > least && !IsBorneOut(fit, mean, row, error)) upheld.push_back(row);
    }
    return upheld;
  }

  // The log density of the suspects as gross errors, which may be of any size, less their price.
  double LogDensity(const std::vector<Index>& suspects) const {
    const Vector kept = values_(RowsOtherThan(suspects, values_.size()));
    const auto [center, spread] = Standardization::Of(kept);
    double density = 0;
    for (const Index row : suspects)
      density -= kPriceOfSuspect + std::log(spread + std::abs(values_[row] - center));
    return density;
  }

 private:
  // Two errors seldom agree. So a reading is believed if one close by departs from the model in the same
  // way, as on a narrow peak, or if others are the very same, as with a penalty or a flag.
  // `means` are the fit's at its suspects.
  bool IsBorneOut(const AdaptiveFit& fit, const Vector& means, Index row, double error) const {
    constexpr double kCloseShare = 0.05;
    constexpr Index kFewestOnPlateau = 4;
    if ((values_.array() == values_[row]).count() >= kFewestOnPlateau) return true;
    const double close = kCloseShare * kCloseShare * static_cast<double>(std::min<Index>(points_.cols(), 20));
    for (Index i = 0; i < means.size(); ++i) {
      const Index other = fit.suspects[i];
      if (other == row) continue;
      if (values_[other] == values_[row]) return true;
      const double its_error = fit.warp.Latent(values_[other]) - means[i];
      if ((points_.row(other) - points_.row(row)).squaredNorm() <= close && its_error / error > 0.25)
        return true;
    }
    return false;
  }

  const Matrix& points_;
  const Vector& values_;
  const AdaptiveOptions& options_;
};

}  // namespace

AdaptiveFit FitAdaptively(const Matrix& points, const Vector& values, const AdaptiveOptions& options,
                          const std::vector<double>& warm_start) {
  CheckData(points, values);
  InquiryMemory memory = InquiryMemory::Read(warm_start, values.size());
  Selection trusting = SelectModel(points, values, options, memory.trusting);
  // New hyperparameters judge every reading anew.
  if (std::exchange(memory.trusting, trusting.fit.warm_start) != trusting.fit.warm_start) memory.screened = 0;
  if (!options.may_set_aside) return std::move(trusting.fit);

  const Inquiry inquiry(points, values, options);
  for (std::vector<Index> suspects = Nominate(trusting.fit, memory); !suspects.empty();) {
    Selection wary = inquiry.Without(suspects, memory.wary);
    // Few observations are fitted afresh, which costs little.
    memory.wary = wary.log_evidence ? std::vector<double>() : wary.fit.warm_start;
    // Where most readings are equal, the few that differ are all that there is to learn from.
    const Vector& trusted = wary.fit.latent.values;
    if (!HasSpread(Entries(trusted)) ||
        2 * (trusted.array() == Median({trusted.begin(), trusted.end()})).count() > trusted.size())
      break;
    suspects = inquiry.Upheld(wary.fit);
    if (suspects != wary.fit.suspects) continue;
    if (wary.log_evidence && trusting.log_evidence &&
        !(*wary.log_evidence + inquiry.LogDensity(suspects) > *trusting.log_evidence)) {
      break;
    }
    wary.fit.warm_start = memory.Write();
    return std::move(wary.fit);
  }
  trusting.fit.warm_start = memory.Write();
  return std::move(trusting.fit);
}

}  // namespace sonde::gp
