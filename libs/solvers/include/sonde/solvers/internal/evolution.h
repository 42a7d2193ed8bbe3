#pragma once

#include <span>
#include <vector>

#include "sonde/core/random.h"
#include "sonde/solvers/internal/box.h"
#include "sonde/solvers/internal/fitness.h"

namespace sonde::solvers {

using PointView = Eigen::Ref<Vector>;
using ConstPointView = const Eigen::Ref<const Vector>&;

// A population that minimises within a finite box, a generation at a time, and never allocates once built.
//
// Individuals live in numbered slots and selection only shuffles the numbers, so a caller can keep whatever
// else it knows of an individual in an array of `num_slots()` entries.
class Evolution {
 public:
  using Slots = std::span<const Index>;

  virtual ~Evolution() = default;

  // Forgets the population. The next one starts with the points given to Seed, as far as they fit.
  void Restart();
  void Seed(ConstPointView point);

  // The new individuals. The caller sets the fitness of each, may move their points, and then calls Tell.
  Slots Ask(Rng& rng);
  void Tell(Rng& rng);

  // One generation, with `evaluate` mapping a slot to its fitness.
  template <typename Evaluate>
  void Step(Evaluate evaluate, Rng& rng) {
    for (const Index slot : Ask(rng)) fitness_[slot] = evaluate(slot);
    Tell(rng);
  }

  // Replaces the fitness of every member.
  template <typename Evaluate>
  void Rescore(Evaluate evaluate) {
    for (const Index slot : members()) fitness_[slot] = evaluate(slot);
    FindBest();
  }

  Eigen::Map<Vector> point(Index slot) { return {&points_(0, slot), points_.rows()}; }
  Eigen::Map<const Vector> point(Index slot) const { return {&points_(0, slot), points_.rows()}; }
  Fitness& fitness(Index slot) { return fitness_[slot]; }
  const Fitness& fitness(Index slot) const { return fitness_[slot]; }

  // The survivors, which always include the best individual so far.
  Slots members() const { return Slots(slots_).first(size_); }
  Index best() const { return best_; }

  // Those that show where the search now stands, and the best of them. Unless overridden, the members.
  virtual Slots front() const { return members(); }
  virtual Index best_of_front() const { return best_; }
  // The deviation with which a coordinate is sampled, if the method samples from a distribution of its own.
  virtual double sampling_deviation(Index /*coordinate*/) const { return 0; }

  const Box& box() const { return box_; }
  Index size() const { return size_; }
  Index num_slots() const { return std::ssize(slots_); }
  // The number of individuals in each generation after the first.
  Index brood_size() const { return num_slots() - size_; }
  Index generations() const { return generations_; }

 protected:
  Evolution(Box box, Index size, Index brood_size);

  // Fill the slots of the first generation, and of a later one.
  virtual void Start(Slots slots, Rng& rng) { DrawUniformly(slots, rng); }
  virtual void Breed(Slots children, Rng& rng) = 0;
  // Sees every generation once it has its fitness.
  virtual void Learn(Slots /*generation*/) {}
  // Decides which children become members. Unless overridden, the best of members and children survive.
  virtual void Select(Rng& rng);

  void DrawUniformly(Slots slots, Rng& rng);
  // Best first; stable.
  void Rank(std::span<Index> slots) const;
  // To be exchanged with each other.
  Index& member(Index position) { return slots_[position]; }
  Index& child(Index position) { return slots_[size_ + position]; }
  // Select calls this for each individual that it keeps in place of another.
  void NoteSurvivor(Index slot) {
    if (fitness_[slot] <= fitness_[best_]) best_ = slot;
  }

 private:
  Slots children() const { return Slots(slots_).subspan(size_); }
  void FindBest();

  Box box_;
  Index size_;
  Matrix points_;  // A column for each slot.
  std::vector<Fitness> fitness_;
  std::vector<Index> slots_;  // The members, then the children.
  Index best_ = 0;
  Index num_seeds_ = 0;
  Index generations_ = 0;
};

// Each generation is drawn afresh. With an evaluation that moves the point downhill, such as Sqp::Minimize,
// this is a multi-start local search that keeps its best results.
class MultiStart : public Evolution {
 public:
  MultiStart(Box box, Index num_starts) : Evolution(std::move(box), num_starts, num_starts) {}

 private:
  void Breed(Slots children, Rng& rng) override { DrawUniformly(children, rng); }
};

void DrawUniformly(const Box& box, PointView point, Rng& rng);

}  // namespace sonde::solvers
