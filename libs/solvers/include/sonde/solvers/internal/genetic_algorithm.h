#pragma once

#include <array>
#include <optional>

#include "sonde/solvers/internal/evolution.h"

namespace sonde::solvers {

struct GeneticAlgorithmOptions {
  // At least 3.
  Index size = 100;
  // For each coordinate.
  double mutation_rate = 0.1;
  // The weight ω of the difference between the other two parents. Unset, it is the reciprocal of the mean
  // distance from the index parent to the centroid, so that steps do not shrink with the population.
  std::optional<double> difference_weight = 0.1;
  // BLEAQ's form: two children, both around the champion, which is never replaced. Otherwise three, one
  // around each parent.
  bool follows_champion = false;
};

// The steady-state algorithm of Sinha, Malo and Deb: tournaments pick three parents, parent-centric crossover
// and polynomial mutation make the children, and these compete with two random members for their places.
class GeneticAlgorithm : public Evolution {
 public:
  GeneticAlgorithm(Box box, const GeneticAlgorithmOptions& options);

  // Of the latest children.
  Slots parents() const { return parents_; }

  // A trusted individual wins a tournament against any other. All are trusted until told otherwise.
  void SetTrusted(Index slot, bool is_trusted) { is_doubtful_[slot] = !is_trusted; }
  // The best trusted member, or the best of all if none is trusted.
  Index Champion() const;

 private:
  void Breed(Slots children, Rng& rng) override;
  void Select(Rng& rng) override;

  Index Winner(Index a, Index b) const;
  void Cross(Index index_parent, double* child, Rng& rng) const;
  void DrawMutations(double* child, Rng& rng);
  void Mutate();

  GeneticAlgorithmOptions options_;
  std::array<Index, 3> parents_{};
  std::vector<char> is_doubtful_;

  // The brood's mutations: the coordinate that each moves, its uniform draw from [0, 2), and its power.
  Index num_mutations_ = 0;
  std::vector<double*> mutated_;
  Eigen::ArrayXd draws_, powers_;
};

}  // namespace sonde::solvers
