#include "engine.h"

#include <algorithm>

#include "sonde/solvers/internal/cma_es.h"
#include "sonde/solvers/internal/differential_evolution.h"
#include "sonde/solvers/internal/genetic_algorithm.h"

namespace sonde::go {
namespace {

// Table II.
Index PopulationSize(const Options& options, const Side& side) {
  const Index full = options.algorithm == Algorithm::kNblea  ? 100
                     : options.algorithm == Algorithm::kBide ? 30
                                                             : 50;
  return options.grouping.detection == Detection::kNone ? full : std::min(10 * side.size(), full);
}

Index StepsFor(double evaluations, const solvers::Evolution& evolution) {
  return static_cast<Index>(std::ceil(evaluations / static_cast<double>(evolution.brood_size())));
}

Engine CmaEsEngine(const solvers::Box& box, const Side& side, Rng& rng) {
  auto cma_es = std::make_unique<solvers::CmaEs>(box, rng);
  const Index steps = StepsFor(side.stagnation_window(), *cma_es);
  return {std::move(cma_es), Stagnation(steps, 0)};
}

// The best of these often survives a generation by chance, and their first population is no step.
template <typename Elitist, typename ItsOptions>
Engine ElitistEngine(const Run& run, const Side& side, ItsOptions options) {
  options.size = PopulationSize(run.options, side);
  auto evolution = std::make_unique<Elitist>(side.box(), options);
  const auto least = static_cast<double>(run.options.min_stagnant_generations * options.size);
  const Index steps = StepsFor(std::max(side.stagnation_window(), least), *evolution);
  return {std::move(evolution), Stagnation(steps, 1)};
}

Engine GeneticEngine(const Run& run, const Side& side, const solvers::GeneticAlgorithmOptions& options) {
  return ElitistEngine<solvers::GeneticAlgorithm>(run, side, options);
}

Engine DifferentialEngine(const Run& run, const Side& side) {
  solvers::DifferentialEvolutionOptions options;
  if (run.options.algorithm == Algorithm::kBide) options.scale = options.pull = 0.7;
  return ElitistEngine<solvers::DifferentialEvolution>(run, side, options);
}

Vector Stack(const Vector& top, const Vector& bottom) {
  return (Vector(top.size() + bottom.size()) << top, bottom).finished();
}

}  // namespace

Engine MakePlainEngine(const Run& run, const Side& side, Rng& rng) {
  switch (run.options.algorithm) {
    case Algorithm::kBlCmaEs:
      return CmaEsEngine(side.box(), side, rng);
    case Algorithm::kNblea:
    case Algorithm::kBleaq:
      return GeneticEngine(run, side, {});
    default:
      return DifferentialEngine(run, side);
  }
}

Engine MakeLeaderEngine(const Run& run, const Side& leader, const Side& follower, Rng& rng) {
  switch (run.options.algorithm) {
    case Algorithm::kBlCmaEs:
      return CmaEsEngine(
          {Stack(leader.box().lower, follower.box().lower), Stack(leader.box().upper, follower.box().upper)},
          leader, rng);
    case Algorithm::kNblea:
      return GeneticEngine(run, leader, {.difference_weight = std::nullopt});
    case Algorithm::kBleaq:
      return GeneticEngine(run, leader,
                           {.mutation_rate = 1 / static_cast<double>(leader.size()),
                            .difference_weight = std::nullopt,
                            .follows_champion = true});
    default:
      return DifferentialEngine(run, leader);
  }
}

}  // namespace sonde::go
