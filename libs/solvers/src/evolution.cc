#include "sonde/solvers/internal/evolution.h"

#include <algorithm>
#include <numeric>

#include <fmt/format.h>

#include "sonde/core/errors.h"

namespace sonde::solvers {

void DrawUniformly(const Box& box, PointView point, Rng& rng) {
  Rng local = rng;  // Stays in registers.
  for (Index i = 0; i < point.size(); ++i) {
    point[i] = box.lower[i] + local.Uniform() * (box.upper[i] - box.lower[i]);
  }
  rng = local;
}

Evolution::Evolution(Box box, Index size, Index brood_size) : box_(std::move(box)), size_(size) {
  if (box_.dimension() < 1 || size < 1) {
    throw InputError(
        fmt::format("a population needs a member and a variable, got {} and {}", size, box_.dimension()));
  }
  points_.setZero(box_.dimension(), size + brood_size);
  fitness_.resize(points_.cols());
  slots_.resize(points_.cols());
  Restart();
}

void Evolution::Restart() {
  std::iota(slots_.begin(), slots_.end(), 0);
  best_ = num_seeds_ = generations_ = 0;
}

void Evolution::Seed(ConstPointView point) {
  if (num_seeds_ < size_) points_.col(slots_[num_seeds_++]) = point;
}

Evolution::Slots Evolution::Ask(Rng& rng) {
  if (generations_ == 0) {
    Start(members().subspan(num_seeds_), rng);
    return members();
  }
  Breed(children(), rng);
  return children();
}

void Evolution::Tell(Rng& rng) {
  if (generations_++ == 0) {
    Learn(members());
    FindBest();
  } else {
    Learn(children());
    Select(rng);
  }
}

void Evolution::Select(Rng& /*rng*/) {
  Rank(slots_);
  best_ = slots_[0];
}

void Evolution::DrawUniformly(Slots slots, Rng& rng) {
  for (const Index slot : slots) solvers::DrawUniformly(box_, point(slot), rng);
}

// By insertion: the lists are short, and std::stable_sort allocates.
void Evolution::Rank(std::span<Index> slots) const {
  for (std::size_t i = 1; i < slots.size(); ++i) {
    const Index slot = slots[i];
    const Fitness key = fitness_[slot];
    std::size_t place = i;
    for (; place > 0 && key < fitness_[slots[place - 1]]; --place) slots[place] = slots[place - 1];
    slots[place] = slot;
  }
}

void Evolution::FindBest() {
  best_ = std::ranges::min(members(), {}, [&](Index slot) { return fitness_[slot]; });
}

}  // namespace sonde::solvers
