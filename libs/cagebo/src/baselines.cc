#include "sonde/cagebo/baselines.h"

#include <algorithm>
#include <cmath>

#include <fmt/format.h>

#include "chooser.h"
#include "sonde/core/errors.h"

namespace sonde::cagebo {
namespace {

class PoolLcb final : public Chooser {
 public:
  explicit PoolLcb(double beta) : beta_(beta) {}

  void Choose(const Setting& /*setting*/, Round& round) override { round.TakeExamplesByBound(beta_); }

 private:
  double beta_;
};

class Annealing final : public Chooser {
 public:
  explicit Annealing(const AnnealingOptions& options) : options_(options) {}

  void Choose(const Setting& setting, Round& round) override {
    constexpr Index kMostDrawsForAPoint = 1000;
    const Vector current = round.history().points.row(CurrentRow(setting, round));
    const auto& move = setting.task.examples->random_move;
    for (Index draws = kMostDrawsForAPoint * round.missing();
         move && setting.has_check() && draws > 0 && round.missing() > 0; --draws) {
      round.Offer(move(current, round.rng()));
    }
    for (Index missing = round.missing(); missing > 0; --missing) {
      const std::vector<Index> nearest = round.NearestOpen(current, options_.neighbors);
      if (nearest.empty()) return;
      round.Offer(setting.pool.candidates().row(nearest[round.rng().Below(std::ssize(nearest))]));
    }
  }

 private:
  // The chain is replayed from the history, so there is nothing to remember.
  Index CurrentRow(const Setting& setting, const Round& round) const {
    const Vector losses = round.Losses();
    const Index start = std::clamp<Index>(setting.initial_points(), 1, losses.size());
    Index current = 0;
    losses.head(start).minCoeff(&current);
    Rng rng = round.run_rng().Stream("acceptance");
    double temperature = options_.temperature;
    for (Index row = start; row < losses.size(); ++row) {
      // u < exp(-Δ/C), in a form that holds when C has run down to 0.
      if (losses[row] - losses[current] <= -temperature * std::log1p(-rng.Uniform())) current = row;
      temperature *= options_.cooling;
    }
    return current;
  }

  AnnealingOptions options_;
};

}  // namespace

std::unique_ptr<search::Strategy> MakeRandom(const search::Task& task,
                                             const search::StrategyOptions& options) {
  return MakeChoosingStrategy({task, options, 1}, nullptr);
}

std::unique_ptr<search::Strategy> MakePoolLcb(const search::Task& task,
                                              const search::StrategyOptions& strategy_options,
                                              const PoolLcbOptions& options) {
  RequireAtLeast("beta", options.beta, 0);
  return MakeChoosingStrategy({task, strategy_options, 1}, std::make_unique<PoolLcb>(options.beta));
}

std::unique_ptr<search::Strategy> MakeAnnealing(const search::Task& task,
                                                const search::StrategyOptions& strategy_options,
                                                const AnnealingOptions& options) {
  RequireAtLeast("temperature", options.temperature, 0);
  RequireAtLeast("neighbors", options.neighbors, 1);
  if (!(options.cooling >= 0 && options.cooling <= 1))
    throw InputError(fmt::format("cooling must be in [0, 1], got {}", options.cooling));
  return MakeChoosingStrategy({task, strategy_options, 1}, std::make_unique<Annealing>(options));
}

}  // namespace sonde::cagebo
