#include "sonde/bax/info_bax.h"

#include <algorithm>
#include <numbers>

#include <fmt/format.h>

#include "information_gain.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/sampling.h"
#include "sonde/search/internal/maximize.h"
#include "target.h"

namespace sonde::bax {
namespace {

// The points that are scored, and the drawn target sets as rows of them.
struct Pool {
  Matrix points;
  Eigen::ArrayX<bool> is_open;
  std::vector<std::vector<Index>> sets;
  double share = 1;  // Of each set's members that were kept.
};

class InfoBaxRule final : public search::Rule {
 public:
  InfoBaxRule(std::shared_ptr<const Target> target, InfoBaxOptions options)
      : target_(std::move(target)), options_(std::move(options)) {}

  void Choose(const search::Evidence& evidence, search::Batch& batch, search::Memory& /*memory*/,
              Rng& rng) const override {
    const search::Space& space = evidence.space;
    const search::OutputModel model = evidence.models.Of(0);
    if (space.has_candidates())
      return TakeBest(space, model, CandidatePool(evidence, model, batch, rng), batch);

    Matrix maximizers(0, space.dimension());
    for (Index draw = 0; draw < options_.samples; ++draw) {
      const auto point =
          search::Maximize(*model.posterior->Sample(rng), space, search::LocalOptimization(space), rng);
      if (point) AppendRows(maximizers, point->transpose());
    }
    if (!options_.refine) return TakeBest(space, model, UniformPool(space, maximizers, batch, rng), batch);

    search::MaximizeOptions search = search::LocalOptimization(space);
    search.batch = &batch;
    for (Index left = batch.missing(); left > 0; --left) {
      const auto posterior = search::Believing(model.posterior, batch.awaited());
      const PointInformationGain gain(*posterior, space.Encode(maximizers), Noises(model, 1));
      if (const auto point = search::Maximize(gain, space, search, rng)) batch.Take(*point);
    }
  }

 private:
  GainOptions Noises(const search::OutputModel& model, double share) const {
    const double noise = model.posterior->noise_variance();
    return {.set_noise = share * noise, .entropy_noise = options_.noise_in_entropy ? noise : 0};
  }

  Pool CandidatePool(const search::Evidence& evidence, const search::OutputModel& model, search::Batch& batch,
                     Rng& rng) const {
    const Index size = evidence.space.candidates().rows();
    const Matrix draws =
        model.posterior->SampleValues(evidence.space.candidate_features(), options_.samples, rng);
    Pool pool;
    Eigen::ArrayXd holders = Eigen::ArrayXd::Zero(size);
    for (const Vector draw : draws.colwise()) {
      for (const Index row : pool.sets.emplace_back(target_->NonEmpty(draw, model, evidence))) ++holders[row];
    }
    // The second bound, on the union of the sets, is the one that limits the memory.
    pool.share = std::min({1.0, options_.max_set_size * static_cast<double>(options_.samples) / holders.sum(),
                           8 * options_.max_set_size / static_cast<double>((holders > 0).count())});
    const double scored_share =
        std::min(pool.share, static_cast<double>(options_.max_scored) / static_cast<double>(size));

    // Steps of the golden ratio spread the kept rows evenly over a grid.
    const double offset = rng.Uniform();
    std::vector<Index> kept;
    std::vector<std::optional<Index>> position(size);
    for (Index row = 0; row < size; ++row) {
      const double phase = std::fmod(offset + std::numbers::phi * static_cast<double>(row), 1.0);
      if (phase >= (holders[row] > 0 ? pool.share : scored_share)) continue;
      position[row] = std::ssize(kept);
      kept.push_back(row);
    }
    for (std::vector<Index>& set : pool.sets) {
      std::erase_if(set, [&](Index row) { return !position[row]; });
      for (Index& row : set) row = *position[row];
    }
    pool.points = evidence.space.candidates()(kept, Eigen::all);
    pool.is_open = batch.open_candidates()(kept);
    return pool;
  }

  static Pool UniformPool(const search::Space& space, const Matrix& maximizers, const search::Batch& batch,
                          Rng& rng) {
    Pool pool = {.points = maximizers};
    AppendRows(pool.points, space.FromUniform(UniformMatrix(1000 * std::min<Index>(space.dimension(), 20),
                                                            space.dimension(), rng)));
    pool.is_open = batch.AreSafe(space.Encode(pool.points));
    pool.is_open.head(maximizers.rows()) = false;
    for (Index row = 0; row < maximizers.rows(); ++row) pool.sets.push_back({row});
    return pool;
  }

  void TakeBest(const search::Space& space, const search::OutputModel& model, Pool pool,
                search::Batch& batch) const {
    const auto posterior = search::Believing(model.posterior, batch.awaited());
    const Matrix features = space.Encode(pool.points);
    GainOptions options = Noises(model, pool.share);
    options.will_pick = batch.missing() > 1;
    InformationGain gain(*posterior, features, pool.sets, options);
    while (batch.missing() > 0 && pool.is_open.any()) {
      const Index best = TopK(pool.is_open.select(gain.Values(), -HUGE_VAL), 1).front();
      if (!std::exchange(pool.is_open[best], false)) return;  // No open point has a value.
      if (!batch.IsNew(pool.points.row(best))) continue;
      batch.Take(pool.points.row(best));
      if (batch.missing() > 0) gain.Pick(best);
    }
  }

  std::shared_ptr<const Target> target_;
  InfoBaxOptions options_;
};

}  // namespace

std::unique_ptr<search::Strategy> MakeInfoBax(const search::Task& task,
                                              const search::StrategyOptions& strategy_options,
                                              const InfoBaxOptions& options) {
  if (options.samples < 1 || options.samples > 1000) {
    throw InputError(fmt::format("INFO-BAX needs from 1 to 1000 samples, got {}", options.samples));
  }
  if (!(options.max_set_size >= 1) || options.max_scored < 1) {
    throw InputError(fmt::format("max_set_size and max_scored must be at least 1, got {} and {}",
                                 options.max_set_size, options.max_scored));
  }
  const auto target = std::make_shared<Target>(options.algorithm);
  return MakeTargetStrategy(task, strategy_options, std::make_unique<InfoBaxRule>(target, options), target);
}

}  // namespace sonde::bax
