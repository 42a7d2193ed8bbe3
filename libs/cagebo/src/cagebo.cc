#include "sonde/cagebo/cagebo.h"

#include <cmath>

#include "latent_chooser.h"
#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/sampling.h"

namespace sonde::cagebo {
namespace {

class CageBo final : public LatentChooser {
 public:
  using LatentChooser::LatentChooser;

  void Choose(const Setting& setting, Round& round) override {
    constexpr int kMostAttempts = 5;
    if (!setting.has_check()) return ChooseExamples(setting, round);
    for (int attempt = 0; attempt < kMostAttempts && round.missing() > 0; ++attempt) {
      ChooseDecoded(setting, round);
      round.TakeExamplesByBound(options().beta);
    }
  }

 private:
  // The model works in the latent space, where it learns each result at the encoding of its point.
  void ChooseExamples(const Setting& setting, Round& round) {
    if (!round.open_examples().any()) return;
    const LatentSpace& latent = Latent(setting);
    const Matrix draws = LatentSpace::Draw(EncodedExamples(setting), options().posterior_draws, round.rng());
    const auto take = [&](Index row) {
      const std::vector<Index> nearest = round.NearestOpen(latent.Decode(draws.row(row)).transpose(), 1);
      return !nearest.empty() && round.Offer(setting.pool.candidates().row(nearest[0]));
    };
    round.TakeByBound(latent.Encode(round.history().points).mean, latent.Encode(round.Awaited()).mean, draws,
                      options().beta, take);
  }

  // The autoencoder proposes, and a model of the points themselves ranks its proposals for the check.
  void ChooseDecoded(const Setting& setting, Round& round) {
    const LatentSpace& latent = Latent(setting);
    const Index multiple = (round.missing() + 9) / 10;
    Index row = 0;
    round.Losses().minCoeff(&row);
    const Matrix best = round.history().points.row(row);
    const Matrix origin = latent.Encode(best).mean;
    Matrix steps = options().local_deviation *
                   NormalMatrix(multiple * options().local_draws, latent.dimension(), round.rng());
    for (auto step : steps.rowwise()) step *= std::exp2(1 - 4 * round.rng().Uniform());
    Matrix points = latent.DecodeAround(steps.rowwise() + origin.row(0), origin, best);
    AppendRows(points, latent.Decode(
                           NormalMatrix(multiple * options().prior_draws, latent.dimension(), round.rng())));
    round.TakePointsByBound(points, setting.pool.Encode(points), options().beta);
  }
};

}  // namespace

std::unique_ptr<search::Strategy> MakeCageBo(const search::Task& task,
                                             const search::StrategyOptions& strategy_options,
                                             const CageOptions& options) {
  return MakeChoosingStrategy({task, strategy_options, kFewestExamples}, std::make_unique<CageBo>(options));
}

}  // namespace sonde::cagebo
