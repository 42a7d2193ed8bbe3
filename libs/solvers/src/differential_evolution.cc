#include "sonde/solvers/internal/differential_evolution.h"

#include <fmt/format.h>

#include "distinct.h"
#include "sonde/core/errors.h"

namespace sonde::solvers {

DifferentialEvolution::DifferentialEvolution(Box box, const DifferentialEvolutionOptions& options)
    : Evolution(std::move(box), options.size, options.size), options_(options) {
  if (size() < 4) throw InputError(fmt::format("differential evolution needs 4 members, got {}", size()));
}

void DifferentialEvolution::Breed(Slots children, Rng& rng) {
  const Index n = box().dimension();
  for (Index i = 0; i < size(); ++i) {
    const auto [base, from, to] = DrawDistinct<3>(size(), rng, i);
    const auto target = point(member(i));
    auto trial = point(children[i]);
    trial = target + options_.pull * (point(member(base)) - target) +
            options_.scale * (point(member(to)) - point(member(from)));
    box().Clip(trial);
    const auto [forced] = DrawDistinct<1>(n, rng);
    for (Index j = 0; j < n; ++j) {
      if (j != forced && rng.Uniform() >= options_.crossover_rate) trial[j] = target[j];
    }
  }
}

void DifferentialEvolution::Select(Rng& /*rng*/) {
  for (Index i = 0; i < size(); ++i) {
    if (fitness(member(i)) < fitness(child(i))) continue;
    std::swap(member(i), child(i));
    NoteSurvivor(member(i));
  }
}

}  // namespace sonde::solvers
