#pragma once

#include "sonde/solvers/internal/evolution.h"

namespace sonde::solvers {

// The normal distribution N(mean, step_size² covariance), and the way that it has lately moved.
struct SearchDistribution {
  // The identity, around the origin.
  explicit SearchDistribution(Index dimension);

  // Becomes the marginal of the last coordinates of `joint`, with a step size of 1.
  void SetToMarginal(const SearchDistribution& joint);
  // Brings `factor` up to date, keeping the condition number below about 1e14.
  void Factorize();

  Vector mean;
  double step_size = 1;
  Matrix covariance;  // Only its lower triangle is read, or kept up to date.
  Matrix factor;      // Lower triangular.
  Vector path;
};

// Hansen's CMA-ES in the form that BL-CMA-ES uses (He, Zhou and Chen 2019): default population and rates, no
// negative weights, and steps shortened so that the caller may move points. A coordinate that falls outside
// the box goes half way from the mean to the bound.
//
// In place of an eigendecomposition it uses the Cholesky factor (Krause, Arbonès and Igel 2016), which gives
// the same samples in distribution. The factor is renewed once the covariance may have changed by 1 / (2 n):
// in every generation up to 20 dimensions, and in every fifth at 100.
class CmaEs : public Evolution {
 public:
  // Starts at a uniform point, with a step size of 0.3 times the median range.
  CmaEs(const Box& box, Rng& rng);

  // `start` must be factorised. Many searches can thus share one decomposition.
  void RestartFrom(const SearchDistribution& start);

  const SearchDistribution& distribution() const { return distribution_; }

  // The latest generation. The members play no part in the search.
  Slots front() const override { return ranking_; }
  Index best_of_front() const override { return ranking_[0]; }
  double sampling_deviation(Index coordinate) const override {
    return distribution_.step_size * std::sqrt(distribution_.covariance(coordinate, coordinate));
  }

 private:
  // In the symbols of Hansen's tutorial.
  struct Rates {
    Rates(Index dimension, Index population);

    Vector weights;
    double mu_eff, c_c, c_sigma, d_sigma, c_1, c_mu, expected_length, max_length;
    Index factor_lifetime;
  };

  void Start(Slots slots, Rng& rng) override { Breed(slots, rng); }
  void Breed(Slots children, Rng& rng) override;
  void Learn(Slots generation) override;
  void Select(Rng& rng) override;

  void WhitenSteps(Slots generation);

  Rates rates_;
  SearchDistribution distribution_;
  Vector whitened_path_;
  Index factor_age_ = 0;
  std::vector<Index> ranking_, merged_;

  Matrix normals_, samples_;       // A column for each child, as drawn.
  Matrix steps_, whitened_steps_;  // A column for each parent; `steps_` has one more, for the path.
  Matrix moves_;                   // A row for each parent, and zeros to fill a pack.
  Vector shift_;
};

}  // namespace sonde::solvers
