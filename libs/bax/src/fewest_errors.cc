#include "sonde/bax/fewest_errors.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "error_count.h"
#include "sonde/core/errors.h"
#include "target.h"

namespace sonde::bax {
namespace {

// The top k are a level set, whose threshold lies halfway between the k-th mean and the next.
double ThresholdOfTop(Vector means, Index k) {
  if (k >= means.size()) return means.minCoeff();
  std::nth_element(means.begin(), means.begin() + k, means.end(), std::greater());
  return (means.head(k).minCoeff() + means[k]) / 2;
}

Eigen::ArrayXd Margins(const gp::Marginals& belief, double threshold, double caution) {
  // Beyond this, the chance of an error would underflow, and the point could never be drawn.
  constexpr double kWidest = 1e20;
  const Eigen::ArrayX<bool> is_above = belief.mean.array() > threshold;
  const auto above = static_cast<double>(is_above.count());
  const auto below = static_cast<double>(is_above.size()) - above;
  const double widening = std::min(caution, std::sqrt(std::max(above, below) / std::min(above, below)));
  const Eigen::ArrayXd margins = (belief.mean.array() - threshold).abs() / belief.variance.array().sqrt();
  return (is_above == (above < below)).select(margins / widening, margins).min(kWidest);
}

class FewestErrorsRule final : public search::Rule {
 public:
  explicit FewestErrorsRule(const FewestErrorsOptions& options) : options_(options) {}

  void Choose(const search::Evidence& evidence, search::Batch& batch, search::Memory& /*memory*/,
              Rng& rng) const override {
    const search::OutputModel model = evidence.models.Of(0);
    const Matrix& features = evidence.space.candidate_features().points();
    std::optional<gp::Marginals> belief;
    if (batch.awaited().rows() > 0) belief = model.posterior->Predict(features);

    // A large batch takes several rounds, each with new samples.
    while (batch.missing() > 0 && batch.open_candidates().any()) {
      const auto believed = search::Believing(model.posterior, batch.awaited());
      const gp::Joint joint(*believed, features);
      if (!belief) belief = {joint.mean(), joint.variance()};
      const double threshold = evidence.goal.kind == search::Goal::Kind::kTopK
                                   ? ThresholdOfTop(belief->mean, evidence.goal.k)
                                   : model.ToModel(evidence.goal.threshold);
      TakeRound(Margins(*belief, threshold, options_.caution), belief->variance, joint,
                model.posterior->noise_variance(), batch, rng);
    }
  }

 private:
  // Takes at least one point. Both samples favour the points that may still be on the wrong side.
  void TakeRound(const Eigen::ArrayXd& margins, const Vector& variances, const gp::Joint& joint,
                 double noise_variance, search::Batch& batch, Rng& rng) const {
    constexpr Index kMostPicks = 128;
    constexpr Index kScoredPerPick = 4;
    const Index picks = std::min(batch.missing(), kMostPicks);
    const Eigen::ArrayXd doubts = ErrorChances(margins) * joint.variance().array() / variances.array();
    if (!doubts.allFinite()) throw NumericalError("its predictions are not finite");
    const WeightedRows witnesses = DrawBySize(doubts, options_.sample_size, rng);
    const std::vector<Index> shortlist =
        DrawBySize(batch.open_candidates().select(doubts, 0),
                   std::max(options_.sample_size / 2, kScoredPerPick * picks), rng)
            .rows;
    if (shortlist.empty()) throw NumericalError("it is certain of every candidate");

    ErrorCount count(margins, variances, joint, noise_variance, witnesses, shortlist);
    Vector penalty = Vector::Zero(std::ssize(shortlist));
    for (Index left = std::min(picks, penalty.size()); left > 0; --left) {
      const Index pick = TopK(count.Gains() - penalty, 1).front();
      batch.TakeCandidate(shortlist[pick]);
      penalty[pick] = HUGE_VAL;
      if (left > 1) count.Await(pick);
    }
  }

  FewestErrorsOptions options_;
};

}  // namespace

std::unique_ptr<search::Strategy> MakeFewestErrors(const search::Task& task,
                                                   const search::StrategyOptions& strategy_options,
                                                   const FewestErrorsOptions& options) {
  constexpr Index kLargestSample = 10000;
  if (task.goal.kind != search::Goal::Kind::kLevelSet && task.goal.kind != search::Goal::Kind::kTopK)
    throw InputError("the goal of fewest-errors must be a level set or the top k");
  if (options.sample_size < 1 || options.sample_size > kLargestSample || !(options.caution >= 1)) {
    throw InputError(
        fmt::format("fewest-errors needs a sample_size from 1 to {} and caution >= 1, got {} and {}",
                    kLargestSample, options.sample_size, options.caution));
  }
  return MakeTargetStrategy(task, strategy_options, std::make_unique<FewestErrorsRule>(options),
                            std::make_shared<Target>());
}

}  // namespace sonde::bax
