#include "nested.h"

#include <algorithm>

#include "sonde/solvers/internal/genetic_algorithm.h"

namespace sonde::go {
namespace {

// Angelo, Krempser and Barbosa (2013): every response comes from a fresh differential evolution.
class Bide : public NestedSearch {
 public:
  using NestedSearch::NestedSearch;

 private:
  void Respond(Index slot) override {
    follower_engine_.Restart();
    Evolve(Deadline(), responses_[slot]);
  }
};

// Sinha, Malo and Deb (2014): the follower's genetic algorithm inherits the nearest parent's response.
class Nblea : public NestedSearch {
 public:
  using NestedSearch::NestedSearch;

 private:
  void Respond(Index slot) override {
    follower_engine_.Restart();
    if (!is_first_generation()) {
      const auto parents = static_cast<solvers::GeneticAlgorithm&>(leaders()).parents();
      followers().Seed(responses_[Nearest(parents, slot)].point);
    }
    Evolve(Deadline(), responses_[slot]);
  }
};

}  // namespace

NestedSearch::NestedSearch(Run& run, const Group& group, Rng rng)
    : Search(run, group, rng),
      leader_engine_(MakeLeaderEngine(run, leader_, follower_, rng_)),
      follower_engine_(MakePlainEngine(run, follower_, rng_)),
      responses_(leaders().num_slots(), {follower_.box().lower}) {}

bool NestedSearch::Step() {
  AdvanceLeaders();
  SetBest(choice(leaders().best()), responses_[leaders().best()]);
  return !leader_engine_.HasConverged(leader_.size());
}

void NestedSearch::AdvanceLeaders() {
  leaders().Step([&](Index slot) { return Develop(slot); }, rng_);
}

Fitness NestedSearch::Develop(Index slot) {
  leader_.Place(choice(slot));
  Respond(slot);
  return Judge(responses_[slot]);
}

Fitness NestedSearch::Judge(const Response& response) {
  follower_.Place(response.point);
  Fitness fitness = leader_.Evaluate();
  fitness.violation += response.fitness.violation;
  return fitness.has_failed() ? Fitness() : fitness;
}

Index NestedSearch::Nearest(solvers::Evolution::Slots candidates, Index slot) const {
  return std::ranges::min(candidates, {},
                          [&](Index other) { return (choice(other) - choice(slot)).squaredNorm(); });
}

void NestedSearch::SetBest(ConstPointView leader_variables, const Response& response) {
  best_.head(leader_.size()) = leader_variables;
  best_.tail(follower_.size()) = response.point;
}

std::int64_t NestedSearch::Deadline(double share) const {
  return follower_.spent() + std::llround(share * static_cast<double>(run_.budget.per_response));
}

void NestedSearch::Evolve(std::int64_t deadline, Response& response) {
  Evolve(deadline, response, [&] { return follower_engine_.HasConverged(follower_.size()); });
}

std::unique_ptr<Search> MakeBide(Run& run, const Group& group, Rng rng) {
  return std::make_unique<Bide>(run, group, rng);
}

std::unique_ptr<Search> MakeNblea(Run& run, const Group& group, Rng rng) {
  return std::make_unique<Nblea>(run, group, rng);
}

}  // namespace sonde::go
