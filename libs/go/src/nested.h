#pragma once

#include "engine.h"
#include "search.h"

namespace sonde::go {

// The follower's answer to one choice of the leader.
struct Response {
  Vector point;
  Fitness fitness;
  // Whether its search converged within the budget.
  bool is_settled = false;
};

// What the five algorithms share: a population of the leader's choices, each with a response from a search of
// its own. Unless a function takes the leader's choice, it works at the one that was last placed.
class NestedSearch : public Search {
 public:
  NestedSearch(Run& run, const Group& group, Rng rng);

  bool Step() override;

 protected:
  // Fills `responses_[slot]` for a new individual, whose choice has been placed.
  virtual void Respond(Index slot) = 0;

  solvers::Evolution& leaders() const { return *leader_engine_.evolution; }
  solvers::Evolution& followers() const { return *follower_engine_.evolution; }
  auto choice(Index slot) const { return leaders().point(slot).head(leader_.size()); }
  bool is_first_generation() const { return leaders().generations() == 0; }

  // By one generation.
  void AdvanceLeaders();
  // Finds the response to a new individual, and returns its fitness.
  Fitness Develop(Index slot);
  // The leader's fitness, in which the follower's violation counts too.
  Fitness Judge(const Response& response);
  // Of these slots, the one whose choice is nearest to that of `slot`.
  Index Nearest(solvers::Evolution::Slots candidates, Index slot) const;
  void SetBest(ConstPointView leader_variables, const Response& response);

  // The count of the follower's evaluations at which a search that starts now has used this share of its
  // budget.
  std::int64_t Deadline(double share = 1) const;

  // Advances the followers, which the caller has restarted, by at least one generation.
  template <typename Test>
  void Evolve(std::int64_t deadline, Response& response, Test has_converged) {
    solvers::Evolution& evolution = followers();
    do {
      evolution.Step([&](Index slot) { return follower_.Evaluate(evolution.point(slot)); }, rng_);
      response.is_settled = has_converged();
    } while (!response.is_settled && follower_.spent() < deadline);
    response.point = evolution.point(evolution.best());
    response.fitness = evolution.fitness(evolution.best());
  }
  void Evolve(std::int64_t deadline, Response& response);

  Engine leader_engine_, follower_engine_;
  // For each slot of the leaders.
  std::vector<Response> responses_;
};

}  // namespace sonde::go
