// Algorithms 5 and 6 of the paper.

#include <algorithm>
#include <optional>

#include "engine.h"
#include "search.h"

namespace sonde::go {
namespace {

constexpr std::int64_t kEvaluationsPerStart = 100;

// Equation 9, the logarithm of the distance from the best value seen. That is the best by the feasibility
// rule: measured from an infeasible point's objective, all feasible points would look alike.
class LogScale {
 public:
  void See(const Fitness& fitness) { best_ = std::min(best_, fitness); }

  Fitness operator()(const Fitness& fitness) const {
    if (fitness.has_failed()) return fitness;
    // The shift keeps any violation above the 0 of a feasible point.
    return {fitness.is_feasible() ? 0 : Log(fitness.violation - best_.violation) + 7,
            Log(std::abs(fitness.objective - best_.objective))};
  }

 private:
  static double Log(double distance) { return std::log10(distance + 1e-6); }

  Fitness best_;
};

class SingleLevelSearch : public Search {
 public:
  SingleLevelSearch(Run& run, const Group& group, Rng rng)
      : Search(run, group, rng),
        side_(follower_.size() > 0 ? follower_ : leader_),
        engine_(MakeEngine()),
        leader_stagnation_(engine_.stagnation),
        own_values_(engine_.evolution->num_slots()),
        leader_values_(own_values_),
        may_have_multiple_optima_(follower_.size() > 0 &&
                                  run.options.multiple_optima.rule != MultipleOptima::Rule::kIgnore) {}

  bool Step() override {
    solvers::Evolution& evolution = *engine_.evolution;
    const solvers::Evolution::Slots children = evolution.Ask(rng_);
    for (const Index slot : children) Develop(slot);
    if (has_multiple_optima_) RankByBothLevels();
    for (const Index slot : children) evolution.fitness(slot) = Score(slot);
    evolution.Tell(rng_);

    const bool has_just_noticed = may_have_multiple_optima_ && !has_multiple_optima_ && SeesMultipleOptima();
    if (has_just_noticed) StartConsultingLeader();
    if (to_beat_ && own_values_[evolution.best()] < *to_beat_) to_beat_.reset();
    if (!to_beat_) best_ = evolution.point(evolution.best());
    return has_just_noticed || !HasConverged() || StartCheck();
  }

  bool has_multiple_optima() const override { return has_multiple_optima_ || to_beat_; }

 private:
  Engine MakeEngine() {
    if (side_.size() > 1 || run_.options.num_starts == 0) return MakePlainEngine(run_, side_, rng_);
    sqp_.emplace(side_.box(), side_.constraints().size());
    return {std::make_unique<solvers::MultiStart>(side_.box(), run_.options.num_starts), Stagnation(1, 0)};
  }

  // Evaluates a new individual, after a local search if it has a single variable.
  void Develop(Index slot) {
    auto point = engine_.evolution->point(slot);
    if (sqp_ && has_multiple_optima_) {
      // Equation 10 is singular at its minimum, which also moves, so the local search takes the plain sum.
      const auto sum = [this](const Vector& x, Vector& constraints) {
        const double own = follower_.function()(x, constraints);
        return own + leader_.Evaluate().objective;
      };
      sqp_->Minimize(sum, point, kEvaluationsPerStart);
    }
    own_values_[slot] = sqp_ && !has_multiple_optima_
                            ? sqp_->Minimize(side_.function(), point, kEvaluationsPerStart)
                            : side_.Evaluate(point);
    own_scale_.See(own_values_[slot]);
    if (has_multiple_optima_) ConsultLeader(slot);
  }

  void ConsultLeader(Index slot) {
    follower_.Place(engine_.evolution->point(slot));
    leader_scale_.See(leader_values_[slot] = leader_.Evaluate());
  }

  // Equations 10 and 11, once they apply.
  Fitness Score(Index slot) const {
    if (!has_multiple_optima_) return own_values_[slot];
    const Fitness own = own_scale_(own_values_[slot]), leader = leader_scale_(leader_values_[slot]);
    // Where the levels conflict, their two best points tie exactly. The follower's must win.
    return {own.violation + leader.violation, 1.001 * own.objective + leader.objective};
  }

  void RankByBothLevels() {
    engine_.evolution->Rescore([&](Index slot) { return Score(slot); });
  }

  // Equation 7: the members are far apart, and yet their values are alike.
  bool SeesMultipleOptima() const {
    const solvers::Evolution& evolution = *engine_.evolution;
    const solvers::Box& box = side_.box();
    double spread = 0;
    for (Index i = 0; i < side_.size(); ++i) {
      spread += Deviation(evolution, evolution.members(), i) / (box.upper[i] - box.lower[i]);
    }
    const MultipleOptima& limits = run_.options.multiple_optima;
    if (spread <= limits.min_point_spread * static_cast<double>(side_.size())) return false;
    double sum = 0, squares = 0;
    for (const Index slot : evolution.members()) {
      const double value = own_scale_(own_values_[slot]).objective;
      sum += value;
      squares += value * value;
    }
    const auto n = static_cast<double>(evolution.size());
    return (squares - sum * sum / n) / (n - 1) < limits.max_value_spread * limits.max_value_spread;
  }

  void StartConsultingLeader() {
    for (const Index slot : engine_.evolution->members()) ConsultLeader(slot);
    has_multiple_optima_ = true;
    RankByBothLevels();
    engine_.stagnation.Clear();
  }

  bool HasConverged() {
    if (!has_multiple_optima_) return engine_.HasConverged(side_.size());
    const Index slot = engine_.evolution->best_of_front();
    const bool is_flat_for_follower = engine_.stagnation.Record(own_values_[slot]);
    const bool is_flat_for_leader = leader_stagnation_.Record(leader_values_[slot]);
    return (is_flat_for_follower && is_flat_for_leader) || HasContracted(*engine_.evolution, side_.size());
  }

  // Equation 7 also fires in a flat valley, and equation 10 may then lead to the leader's minimum instead. So
  // a second search, for the follower alone, tries to beat the result.
  bool StartCheck() {
    if (!has_multiple_optima_ || run_.options.multiple_optima.rule != MultipleOptima::Rule::kChecked) {
      return false;
    }
    to_beat_ = own_values_[engine_.evolution->best()];
    to_beat_->objective -= 1e-4;
    engine_ = MakeEngine();
    may_have_multiple_optima_ = has_multiple_optima_ = false;
    return true;
  }

  Side& side_;
  std::optional<solvers::Sqp> sqp_;
  Engine engine_;
  Stagnation leader_stagnation_;
  // For each slot, as evaluated. The leader's are only for a group with multiple optima.
  std::vector<Fitness> own_values_, leader_values_;
  LogScale own_scale_, leader_scale_;
  bool may_have_multiple_optima_;
  bool has_multiple_optima_ = false;
  // During the check, while the earlier result stands.
  std::optional<Fitness> to_beat_;
};

}  // namespace

std::unique_ptr<Search> MakeSingleLevelSearch(Run& run, const Group& group, Rng rng) {
  return std::make_unique<SingleLevelSearch>(run, group, rng);
}

}  // namespace sonde::go
