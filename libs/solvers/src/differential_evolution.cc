#include "sonde/solvers/internal/differential_evolution.h"

#include <fmt/format.h>

#include "distinct.h"
#include "draws.h"
#include "sonde/core/errors.h"
#include "sonde/core/internal/pack.h"

namespace sonde::solvers {

DifferentialEvolution::DifferentialEvolution(Box box, const DifferentialEvolutionOptions& options)
    : Evolution(std::move(box), options.size, options.size),
      options_(options),
      kept_(this->box().dimension()) {
  if (size() < 4) throw InputError(fmt::format("differential evolution needs 4 members, got {}", size()));
}

void DifferentialEvolution::Breed(Slots children, Rng& rng) {
  const Index n = box().dimension();
  const double *lower = box().lower.data(), *upper = box().upper.data();
  const double pull = options_.pull, scale = options_.scale;
  const Chance crosses(options_.crossover_rate);
  Rng local = rng;  // Stays in registers.
  for (Index i = 0; i < size(); ++i) {
    const auto others = DrawDistinct<3>(size(), local, i);
    const double *target = point(member(i)).data(), *base = point(member(others[0])).data();
    const double *from = point(member(others[1])).data(), *to = point(member(others[2])).data();
    double* trial = point(children[i]).data();
    ForEachPackAndDouble(n, [=]<typename Value>(Index j, Value) {
      const auto at = [j](const double* values) { return LoadFrom<Value>(values + j); };
      const Value x = at(target) + pull * (at(base) - at(target)) + scale * (at(to) - at(from));
      StoreTo(trial + j, Clamped(x, at(lower), at(upper)));
    });

    // Listing the coordinates first spares a branch that nothing could predict.
    const auto [forced] = DrawDistinct<1>(n, local);
    Index* end = kept_.data();
#pragma GCC unroll 4
    for (Index j = 0; j < n - 1; ++j) {
      *end = j;
      end += crosses(local) ? 0 : 1;
    }
    for (const Index drawn : std::span(kept_.data(), end)) {
      const Index j = drawn + (drawn >= forced ? 1 : 0);
      trial[j] = target[j];
    }
  }
  rng = local;
}

void DifferentialEvolution::Select(Rng& /*rng*/) {
  for (Index i = 0; i < size(); ++i) {
    if (fitness(member(i)) < fitness(child(i))) continue;
    std::swap(member(i), child(i));
    NoteSurvivor(member(i));
  }
}

}  // namespace sonde::solvers
