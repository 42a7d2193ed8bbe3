// A reconstruction of the memetic algorithm of Islam, Singh and Ray (2017) from its outline: differential
// evolution and local search at both levels, in phases. The shares of the budgets are ours.

#include <algorithm>

#include "nested.h"

namespace sonde::go {
namespace {

class Blma : public NestedSearch {
 public:
  Blma(Run& run, const Group& group, Rng rng)
      : NestedSearch(run, group, rng),
        follower_sqp_(follower_.box(), follower_.constraints().size()),
        // The leader's values are only as precise as the responses under them.
        leader_sqp_(leader_.box(), leader_.constraints().size(), /*precision=*/1e-10),
        trial_choice_(leader_.size()),
        trial_response_(responses_[0]) {}

  bool Step() override {
    if (!is_first_generation() && (has_converged_ || HasSpent(0.95))) {
      PolishBest();
      return false;
    }
    if (!is_late_ && HasSpent(0.8)) EnterLatePhase();
    AdvanceLeaders();
    ReviewBest();
    SetBest(choice(leaders().best()), responses_[leaders().best()]);
    if (leader_engine_.HasConverged(leader_.size())) {
      has_converged_ = is_late_;
      EnterLatePhase();
    }
    return true;
  }

 private:
  bool HasSpent(double share) const {
    return static_cast<double>(leader_.spent()) >= share * static_cast<double>(run_.budget.total.leader);
  }

  void EnterLatePhase() {
    is_late_ = true;
    leader_engine_.stagnation.Clear();
  }

  void Respond(Index slot) override {
    Response& response = responses_[slot];
    if (is_first_generation()) {
      solvers::DrawUniformly(follower_.box(), response.point, rng_);
    } else {
      response.point = responses_[Nearest(leaders().members(), slot)].point;
    }
    is_late_ ? SearchGlobally(response) : SearchLocally(response, Deadline());
  }

  // Both start from the response's point.
  void SearchLocally(Response& response, std::int64_t deadline) {
    response.fitness =
        follower_sqp_.Minimize(follower_.function(), response.point, deadline - follower_.spent());
  }

  void SearchGlobally(Response& response) {
    const std::int64_t deadline = Deadline();
    follower_engine_.Restart();
    followers().Seed(response.point);
    Evolve(Deadline(0.8), response);
    SearchLocally(response, deadline);
  }

  void ReviewBest() {
    const Index best = leaders().best();
    leader_.Place(choice(best));
    trial_response_ = responses_[best];
    SearchGlobally(trial_response_);
    if (responses_[best].fitness <= trial_response_.fitness) return;
    responses_[best] = trial_response_;
    const Fitness revised = Judge(trial_response_);
    leaders().Rescore([&](Index slot) { return slot == best ? revised : leaders().fitness(slot); });
  }

  // A local search for the leader, under which the response follows by local searches of its own.
  void PolishBest() {
    const auto nested = [this](const Vector& leader_variables, Vector& constraints) {
      leader_.Place(leader_variables);
      trial_response_.point = responses_[leaders().best()].point;
      SearchLocally(trial_response_, Deadline());
      const Fitness fitness = Judge(trial_response_);
      constraints = leader_.constraints();
      return fitness.objective;
    };
    const Index best = leaders().best();
    trial_choice_ = choice(best);
    leader_sqp_.Minimize(nested, trial_choice_,
                         std::min(100 * leader_.size(), run_.budget.total.leader - leader_.spent()));
    leader_.Place(trial_choice_);
    trial_response_.point = responses_[best].point;
    SearchGlobally(trial_response_);
    if (Judge(trial_response_) < leaders().fitness(best)) SetBest(trial_choice_, trial_response_);
  }

  solvers::Sqp follower_sqp_, leader_sqp_;
  Vector trial_choice_;
  Response trial_response_;
  bool is_late_ = false;
  bool has_converged_ = false;
};

}  // namespace

std::unique_ptr<Search> MakeBlma(Run& run, const Group& group, Rng rng) {
  return std::make_unique<Blma>(run, group, rng);
}

}  // namespace sonde::go
