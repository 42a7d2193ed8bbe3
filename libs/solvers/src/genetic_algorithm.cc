#include "sonde/solvers/internal/genetic_algorithm.h"

#include <tuple>

#include <fmt/format.h>

#include "distinct.h"
#include "sonde/core/errors.h"

namespace sonde::solvers {

GeneticAlgorithm::GeneticAlgorithm(Box box, const GeneticAlgorithmOptions& options)
    : Evolution(std::move(box), options.size, options.follows_champion ? 2 : 3),
      options_(options),
      is_doubtful_(num_slots()) {
  if (size() < 3) throw InputError(fmt::format("the genetic algorithm needs 3 members, got {}", size()));
}

Index GeneticAlgorithm::Winner(Index a, Index b) const {
  return std::tie(is_doubtful_[b], fitness(b)) < std::tie(is_doubtful_[a], fitness(a)) ? b : a;
}

Index GeneticAlgorithm::Champion() const {
  Index champion = best();
  if (!is_doubtful_[champion]) return champion;
  for (const Index slot : members()) champion = Winner(champion, slot);
  return champion;
}

void GeneticAlgorithm::Breed(Slots children, Rng& rng) {
  for (Index& parent : parents_) {
    const auto [a, b] = DrawDistinct<2>(size(), rng);
    parent = Winner(member(a), member(b));
  }
  if (options_.follows_champion) parents_[0] = Champion();
  for (Index i = 0; i < std::ssize(children); ++i) {
    auto child = point(children[i]);
    Cross(options_.follows_champion ? 0 : i, child, rng);
    Mutate(child, rng);
    box().Clip(child);
  }
}

void GeneticAlgorithm::Cross(Index index_parent, PointView child, Rng& rng) const {
  constexpr double kCrossoverRate = 0.9;
  const auto x = point(parents_[index_parent]);
  const auto p1 = point(parents_[(index_parent + 1) % 3]);
  const auto p2 = point(parents_[(index_parent + 2) % 3]);
  if (rng.Uniform() >= kCrossoverRate) {
    child = x;
    return;
  }
  const auto from_centroid = (2 * x - p1 - p2) * (1.0 / 3);
  double omega = options_.difference_weight.value_or(0);
  if (!options_.difference_weight) {
    const double distance = from_centroid.cwiseAbs().mean();
    if (distance > 1e-10) omega = 1 / distance;
  }
  const double along = 0.1 * rng.Normal();
  const double across = omega * rng.Normal() / 2;
  child = x + along * from_centroid + across * (p2 - p1);
}

// The step is not scaled by the range, as in the authors' code.
void GeneticAlgorithm::Mutate(PointView child, Rng& rng) const {
  constexpr double kPower = 1.0 / 21;
  for (double& x : child) {
    if (rng.Uniform() >= options_.mutation_rate) continue;
    const double u = 2 * rng.Uniform();
    x += u < 1 ? std::pow(u, kPower) - 1 : 1 - std::pow(2 - u, kPower);
  }
}

void GeneticAlgorithm::Select(Rng& rng) {
  const Index spared =
      options_.follows_champion ? std::ranges::find(members(), Champion()) - members().begin() : -1;
  const auto [first, second] = DrawDistinct<2>(size(), rng, spared);
  std::array<Index, 5> storage = {member(first), member(second)};
  const std::span pool = std::span(storage).first(2 + brood_size());
  for (Index i = 0; i < brood_size(); ++i) pool[2 + i] = child(i);
  Rank(pool);
  NoteSurvivor(member(first) = pool[0]);
  NoteSurvivor(member(second) = pool[1]);
  for (Index i = 0; i < brood_size(); ++i) child(i) = pool[2 + i];
}

}  // namespace sonde::solvers
