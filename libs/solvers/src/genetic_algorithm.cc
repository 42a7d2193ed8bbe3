#include "sonde/solvers/internal/genetic_algorithm.h"

#include <algorithm>
#include <tuple>

#include <fmt/format.h>

#include "distinct.h"
#include "draws.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/pack.h"

namespace sonde::solvers {

GeneticAlgorithm::GeneticAlgorithm(Box box, const GeneticAlgorithmOptions& options)
    : Evolution(std::move(box), options.size, options.follows_champion ? 2 : 3),
      options_(options),
      is_doubtful_(num_slots()),
      mutated_(brood_size() * this->box().dimension()),
      draws_(Eigen::ArrayXd::Ones(PaddedToPacks(std::ssize(mutated_)))),
      powers_(draws_.size()) {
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
    Cross(options_.follows_champion ? 0 : i, point(children[i]).data(), rng);
    DrawMutations(point(children[i]).data(), rng);
  }
  Mutate();
  const double *lower = box().lower.data(), *upper = box().upper.data();
  for (const Index slot : children) {
    ForEachPackAndDouble(box().dimension(), [=, child = point(slot).data()]<typename Value>(Index j, Value) {
      const auto at = [j](const double* values) { return LoadFrom<Value>(values + j); };
      StoreTo(child + j, Clamped(at(child), at(lower), at(upper)));
    });
  }
}

void GeneticAlgorithm::Cross(Index index_parent, double* child, Rng& rng) const {
  constexpr double kCrossoverRate = 0.9;
  const auto x = point(parents_[index_parent]);
  const auto p1 = point(parents_[(index_parent + 1) % 3]);
  const auto p2 = point(parents_[(index_parent + 2) % 3]);
  if (rng.Uniform() >= kCrossoverRate) {
    std::ranges::copy(x, child);
    return;
  }
  double omega = options_.difference_weight.value_or(0);
  if (!options_.difference_weight) {
    const double distance = (2 * x - p1 - p2).cwiseAbs().mean() / 3;
    if (distance > 1e-10) omega = 1 / distance;
  }
  std::array<double, 2> normals{};
  DrawNormals(normals, rng);
  const double along = 0.1 * normals[0], across = omega * normals[1] / 2;
  ForEachPackAndDouble(x.size(), [=]<typename Value>(Index j, Value) {
    const auto at = [j](const auto& parent) { return LoadFrom<Value>(parent.data() + j); };
    const Value from_centroid = (2 * at(x) - at(p1) - at(p2)) * (1.0 / 3);
    StoreTo(child + j, at(x) + along * from_centroid + across * (at(p2) - at(p1)));
  });
}

void GeneticAlgorithm::DrawMutations(double* child, Rng& rng) {
  const Chance mutates(options_.mutation_rate);
  Rng local = rng;  // Stays in registers.
  Index count = num_mutations_;
#pragma GCC unroll 2
  for (double& x : std::span(child, box().dimension())) {
    if (!mutates(local)) [[likely]]
      continue;
    mutated_[count] = &x;
    draws_[count++] = 2 * local.Uniform();
  }
  num_mutations_ = count;
  rng = local;
}

// The step is not scaled by the range, as in the authors' code.
void GeneticAlgorithm::Mutate() {
  constexpr double kPower = 1.0 / 21;
  const auto u = draws_.head(PaddedToPacks(num_mutations_));
  auto powers = powers_.head(u.size());
  powers = kPower * u.min(2 - u).log();
  powers = powers.exp();
  for (Index k = 0; k < num_mutations_; ++k) *mutated_[k] += std::copysign(1 - powers[k], u[k] - 1);
  num_mutations_ = 0;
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
