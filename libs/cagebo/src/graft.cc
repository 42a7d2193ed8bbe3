#include "sonde/cagebo/graft.h"

#include <algorithm>

#include <fmt/format.h>

#include "chooser.h"
#include "fingerprint.h"
#include "grafter.h"
#include "scorer.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/linear_algebra.h"
#include "sonde/core/sampling.h"
#include "sonde/solvers/internal/starts.h"

namespace sonde::cagebo {
namespace {

constexpr Index kGenerations = 8;
// Of the evaluated points, and of those with the best scores.
constexpr Index kParents = 4;

// The search for one point. It keeps the open, feasible points with the best scores so far: the *leaders*.
class Climb {
 public:
  // Starts from a sample of the examples.
  Climb(const search::Space& pool, const Scorer& scorer, Round& round)
      : pool_(pool), scorer_(scorer), round_(round) {
    constexpr Index kSampled = 200;
    const Eigen::ArrayX<bool>& is_open = round.open_examples();
    std::vector<Index> rows = SampleWithoutReplacement(is_open.size(), is_open.size(), round.rng());
    std::erase_if(rows, [&](Index row) { return !is_open[row]; });
    rows.resize(std::min(kSampled, std::ssize(rows)));
    if (rows.empty()) return;
    const Vector scores = scorer.Scores(pool.candidate_features().points()(rows, Eigen::all));
    for (Index i = 0; i < scores.size(); ++i) Consider(pool.candidates().row(rows[i]), scores[i]);
  }

  // Scores `count` grafts onto the leaders and the `good` features, and checks those that would become
  // leaders, until the round has made `last_check` checks.
  void Breed(const Grafter& grafter, const Matrix& good, Index count, Index last_check) {
    Rng& rng = round_.rng();
    const Matrix stock = Stock(good);
    Matrix features(count, stock.cols());
    std::vector<Index> parents(count);
    for (Index i = 0; i < count; ++i) {
      parents[i] = rng.Below(stock.rows());
      features.row(i) = grafter.Propose(stock, parents[i], rng);
    }
    const Matrix points = pool_.Decode(features);
    features = pool_.Encode(points);
    const Vector scores = scorer_.Scores(features);
    // Rounding alone makes no new point.
    const Eigen::ArrayX<bool> has_moved =
        (features - stock(parents, Eigen::all)).rowwise().norm().array() > 1e-6;
    const auto consider = [&](Index row, Index last) {
      if (has_moved[row] && round_.checks() < last) Consider(points.row(row), scores[row]);
    };
    // Where a rule binds, the best scores all lie beyond it. So half of the checks go in random order.
    const Index half_way = (round_.checks() + last_check + 1) / 2;
    for (const Index row : solvers::Largest(scores, count)) consider(row, half_way);
    for (Index row = 0; row < count; ++row) consider(row, last_check);
  }

  std::optional<Vector> Best() const {
    return leaders_.empty() ? std::nullopt : std::optional(leaders_[0].point);
  }

 private:
  struct Leader {
    Vector point;
    double score = 0;
  };

  void Consider(const Vector& point, double score) {
    const auto place = std::ranges::upper_bound(leaders_, score, std::greater(), &Leader::score);
    if (place - leaders_.begin() == kParents || !seen_.insert(Fingerprint(point)).second) return;
    if (!round_.IsOpen(point) || !round_.IsFeasible(point)) return;
    leaders_.insert(place, {point, score});
    if (std::ssize(leaders_) > kParents) leaders_.pop_back();
  }

  // Random examples stand in for missing leaders.
  Matrix Stock(Matrix stock) const {
    for (const Leader& leader : leaders_) AppendRows(stock, pool_.Encode(leader.point.transpose()));
    const Matrix& examples = pool_.candidate_features().points();
    for (Index i = std::ssize(leaders_); i < kParents; ++i)
      AppendRows(stock, examples.row(round_.rng().Below(examples.rows())));
    return stock;
  }

  const search::Space& pool_;
  const Scorer& scorer_;
  Round& round_;
  std::vector<Leader> leaders_;  // The best first.
  std::unordered_set<double> seen_;
};

class Graft final : public Chooser {
 public:
  Graft(const Setting& setting, const GraftOptions& options) : options_(options), grafter_(setting.pool) {
    if (options.totals && !setting.options.surrogate) totals_ = Totals::Of(setting.pool);
  }

  void Choose(const Setting& setting, Round& round) override {
    round.DoubtSuspects();
    if (!setting.has_check()) return round.TakeExamplesByBound(1);
    const search::Space& pool = setting.pool;
    const search::History& history = round.history();
    const Matrix good = pool.Encode(history.points(
        solvers::Largest(-round.Losses(), std::min(kParents, history.observed())), Eigen::all));
    const std::unique_ptr<Scorer> scorer =
        totals_ ? FitTotalsBound(*totals_, setting, round) : FitImprovement(round);
    scorer->Believe(pool.Encode(round.Awaited()));
    for (Index missing = round.missing(); missing > 0; --missing) {
      Climb climb(pool, *scorer, round);
      const Index earlier_checks = round.checks();
      for (Index generation = 1; generation <= kGenerations; ++generation) {
        climb.Breed(grafter_, good, options_.proposals / kGenerations,
                    earlier_checks + options_.max_checks * generation / kGenerations);
      }
      const std::optional<Vector> best = climb.Best();
      if (best && round.Offer(*best) && missing > 1) scorer->Believe(pool.Encode(best->transpose()));
    }
  }

 private:
  GraftOptions options_;
  Grafter grafter_;
  std::optional<Totals> totals_;
};

}  // namespace

std::unique_ptr<search::Strategy> MakeGraft(const search::Task& task,
                                            const search::StrategyOptions& strategy_options,
                                            const GraftOptions& options) {
  const auto require = [](const char* name, Index value, Index least) {
    constexpr Index kMost = 20000;
    if (value < least || value > kMost)
      throw InputError(fmt::format("{} must be from {} to {}, got {}", name, least, kMost, value));
  };
  require("max_checks", options.max_checks, 0);
  require("proposals", options.proposals, kGenerations);
  Setting setting(task, strategy_options, 1);
  auto graft = std::make_unique<Graft>(setting, options);
  return MakeChoosingStrategy(std::move(setting), std::move(graft));
}

}  // namespace sonde::cagebo
